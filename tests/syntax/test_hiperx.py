"""The hiperx dialect, beside regular expressions of the same meaning."""

import random

import pytest
import regex

from support import matchers, native, oracle, random_patterns, trees
from support.compare import assert_exact

# A pattern, a text, and what the pattern takes from the start of it.
EXAMPLES = [
    ("#+[.#+]", "3.25.1", "3.25"),
    ("#+[.#+]", "3.x", "3"),
    ('"~"', '"a"b"', '"a"'),
    ('"~"', '"a', None),
    ("#+#", "123", None),
    ("[a]a", "a", None),
    ("([ab]+)a", "ababa", "ababa"),
    ("[a]+", "b", ""),
    ("(ab)+", "ababa", "abab"),
    ("/*~(*/)", "/* * \n*/ */", "/* * \n*/"),
    ("(~a)b", "acab", None),
    ("~#+", "ab12c", "ab12"),
    ("{a-c}+", "abcd", "abc"),
    ("{^abc}+", "xé\na", "xé\n"),
    ("{^}+", "^^a", "^^"),
    ("{#@\\[(~+-}+", "#@\\[(~+-1", "#@\\[(~+-"),
    ("<a-c>+", "aé中d", "aé中"),
    ("@+", "aZé", "aZ"),
    ("#+", "12٣", "12"),
    ("^+", "a\u00a0b\tc", "a\u00a0b"),
    ("__", "\n😀a", "\n😀"),
    ("$+", "é中a", "é中"),
    ("$", "é中", "é"),
    ("+a|.*?}>\\", "+a|.*?}>\\", "+a|.*?}>\\"),
]
ATOMS = {
    **{letter: letter for letter in "abé"},
    "#": "[0-9]",
    "@": "[A-Za-z]",
    "^": r"[^ \t-\r]",
    "_": "(?s:.)",
    "$": r"[^\0-\x7f]",
    "{a-c}": "[a-c]",
    "{^a }": "[^a ]",
    "<b1>": r"[b1\x80-\U0010ffff]",
}


@pytest.fixture(scope="module")
def terminals():
    patterns = list(dict.fromkeys(pattern for pattern, _, _ in EXAMPLES))
    return dict(zip(patterns, matchers.build(patterns, dialect="hiperx"), strict=True))


@pytest.mark.parametrize(("pattern", "text", "taken"), EXAMPLES)
def test_what_a_terminal_takes(terminals, pattern, text, taken):
    expected = None if taken is None else [(0, len(taken))]
    assert terminals[pattern].find("match", text) == expected


def random_terms(rng, depth):
    """In both notations."""
    terms = []
    for _ in range(rng.randint(1, 3)):
        ours, theirs = rng.choice(list(ATOMS.items()))
        if depth and rng.random() < 0.4:
            inner, theirs = random_terms(rng, depth - 1)
            ours = rng.choice(("({})", "[{}]")).format(inner)
        if rng.random() < 0.4:
            ours, theirs = f"{ours}+", f"(?:{theirs})+"
        theirs = f"(?>(?:{theirs}){'?' * ours.startswith('[')})"
        terms.append(
            (f"~{ours}", f"(?>(?s:.)*?{theirs})") if rng.random() < 0.15 else (ours, theirs)
        )
    return tuple(map("".join, zip(*terms, strict=True)))


def test_random_patterns():
    rng, texts = random.Random(0), random_patterns.texts(0, 20)
    pairs = [random_terms(rng, 2) for _ in range(300)]
    for ours, theirs in pairs:
        parsed = trees.parse(ours, "hiperx")
        for text in texts:
            expected = [match.span() for match in regex.finditer(theirs, text)]
            assert trees.spans(parsed, text) == expected, (ours, text)

    pairs, engines = [pair for pair in pairs if 6 < len(pair[0]) < 14][:10], ("auto", "backtrack")
    specs = (native.spec(ours, dialect="hiperx", engine=e) for ours, _ in pairs for e in engines)
    built = iter(native.build(specs))
    for _, theirs in pairs:
        expected = [oracle.expected(theirs, text) for text in texts]
        assert_exact([next(built) for _ in engines], texts, expected)
