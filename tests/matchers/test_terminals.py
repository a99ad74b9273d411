"""`match` as a parser uses it: no heap, and no look at the text beyond the terminal."""

import sys
from pathlib import Path

import pytest

from support import matchers, native, random_patterns

N = 20_000
PADDING = "\0" * 8
"""A run is read eight bytes at a time."""

IN_PCRE = {
    "#+[.#+]": r"[0-9]++(?:\.[0-9]++)?+",
    '"~"': r'"(?>(?s:.)*?")',
    "#+#": "[0-9]++[0-9]",
    "@[<a-z0-9_>]+": r"[A-Za-z][a-z0-9_\x{80}-\x{10FFFF}]*+",
    "(a[.]#)+.": r"(?:a\.?+[0-9])++\.",
    "[[a.][a1][$]]+": r"(?:(?:a\.)?+(?:a1)?+[^\x00-\x7F]?+)*+",
    "~(a#+.)^": r"(?>(?s:.)*?a[0-9]++\.)[^ \t-\r]",
    '({^"}~{."})+_': r'(?:[^"](?>(?s:.)*?[."]))++(?s:.)',
}
TERMINALS = [
    # The dialect, the pattern, what it takes (None if it fails), and what follows.
    ("hiperx", "#+[.#+]", "3.25", ".1"),
    ("hiperx", "#+[.#+]", "3" * N, ".x"),
    ("hiperx", '"~"', '"' + "aé" * N + '"', 'b"'),
    ("hiperx", "#+#", None, "1" * N),
    ("hiperx", "(a[.]#)+.", "a1a.2" * N + ".", ""),
    ("hiperx", "[[a.][a1][$]]+", "a1a.é" * N, "a"),
    ("hiperx", "~(a#+.)^", "a123 é" * N + "a1.é", ""),
    ("hiperx", '({^"}~{."})+_', "ab." * N + '"', ""),
    ("pcre", r"[\p{L}_]\w*", "é_1" * N, " "),
    ("pcre", r'"(?:[^"\\]|\\.)*"', '"' + 'a\\"' * N + '"', '"'),
    ("pcre", r'"(?:[^"\\]|\\.)*"', None, "no quote"),
    ("pcre", r"(?s)/\*.*?\*/", "/*" + "* /" * N + "*/", "*/"),
    ("pcre", r"\w+(?:\.\w+)*", "a." * N + "a", ". "),
    ("pcre", r"(?:\d{1,3}(?:,\d\d){2,40};)+!", "1,22,33;" * N + "!", ""),
    ("pcre", r"(?:(?!-->).)*+-->", "a--" * N + "-->", "-->"),
    ("pcre", r"(?:if|in|int)\b", "int", " x"),
]
GOES_BACK = ("pcre", "(?:ab)*ac", "ab" * N + "ac", "")


@pytest.fixture(scope="module")
def match():
    if sys.platform != "linux":
        pytest.skip("needs the linker's --wrap")
    keys = list(dict.fromkeys(case[:2] for case in (*TERMINALS, GOES_BACK)))
    program = native.build_program(
        Path(__file__).with_name("terminal.cpp"),
        specs=[native.spec(p, dialect=d, engine="backtrack", captures=True) for d, p in keys],
        link_flags=["-Wl,--wrap=malloc,--wrap=realloc"],
    )

    def match(dialect, pattern, taken, rest):
        """The number of allocations."""
        data = ((taken or "") + rest + PADDING).encode()
        end, allocations = map(int, program.run(keys.index((dialect, pattern)), stdin=data).split())
        assert end == (-1 if taken is None else len(taken.encode()))
        return allocations

    return match


@pytest.mark.parametrize("case", TERMINALS, ids=[case[1] for case in TERMINALS])
def test_a_terminal_needs_no_heap_and_no_later_text(match, case):
    assert match(*case) == 0


def test_allocations_are_seen(match):
    assert match(*GOES_BACK) > 0


def test_hiperx_never_gives_back():
    texts = ["3.25.1", "3.x", '"a"b"', "a1a.2.", "a12.é", 'ab.c""']
    texts += random_patterns.texts(1, 80, alphabet='aa11..é" ')
    for matcher in matchers.build(IN_PCRE, dialect="hiperx"):
        matcher.pattern = IN_PCRE[matcher.pattern]
        tally = matchers.assert_follows_pcre2(matcher, texts, ask_regex=False)
        assert tally["compared"] > len(texts)
