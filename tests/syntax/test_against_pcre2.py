"""The pcre front end beside PCRE2 itself, on rare spellings and on the members of each set."""

import re

import pytest

from pcre_cpp_gen import PatternError
from pcre_cpp_gen.unicode import database
from support import pcre2, random_patterns, trees

# Releases of PCRE2 read these differently.
CHANGED_SINCE_10_42 = re.compile(r"\{,2|\{1, |\(\?i.*(?:\{L[ul]|upper|lower)", re.DOTALL)
# It mismeasures a conditional of one branch in a lookbehind, and repeats half of [[:<:]].
QUIRKS = re.compile(r"\(\?<[=!].*\(\?\(|\[\[:<:", re.DOTALL)
WE_ARE_LENIENT = "lookbehind assertion|invalid range"

TEXTS = [
    *random_patterns.texts(0, 10, longest=7, alphabet=random_patterns.ODD_ALPHABET),
    *("aab ss\nAB-]&1\n", "ßSſké\u212a#{,}\r\n_8\x01\t"),
]


def test_odd_patterns_are_accepted_and_read_alike():
    compared = 0
    for pattern in random_patterns.odd_patterns(0, 3000):
        if CHANGED_SINCE_10_42.search(pattern) or QUIRKS.search(pattern):
            continue
        try:
            ours = trees.parse(pattern)
        except PatternError:
            with pytest.raises(pcre2.Pcre2Error):
                pcre2.Pattern(pattern)
            continue
        try:
            theirs = pcre2.Pattern(pattern)
        except pcre2.Pcre2Error as error:
            assert re.match(WE_ARE_LENIENT, str(error))
            continue
        compared += 1
        for text in TEXTS:
            assert list(trees.finditer(ours, text)) == list(theirs.finditer(text)), (pattern, text)
    assert compared > 1000


# Characters whose properties are older than any PCRE2 in use, with every category among them.
SETTLED = [
    *range(0x250),
    *range(0x2000, 0x2065),
    *range(0x2066, 0x2070),
    *map(ord, "ʰ\u0301\u0488\u061c٣\u0903\u1680\u180eⅫ\u3000中\ue000\ufeff\ufffe😀\U0010ffff"),
]
POSIX = "alnum alpha ascii blank cntrl digit graph lower print punct space upper xdigit"


@pytest.mark.parametrize(
    "pattern",
    [
        *(f"[[:{name}:]]" for name in POSIX.split()),
        *(rf"\p{{{name}}}" for name in ("Any", "L&", "Xan", "Xps", "Xsp", "Xuc")),
        *(r"\p{bc=AN}", r"\p{Bidi_Class:WS}", r"\P{bidi class = L}"),
        *(r"\d", r"\h", r"\H", r"\v", r"\V", r"\N", r"(?i)[a-zà-ÿǆ]", r"(?i)[^k\x{17F}]"),
    ],
)
def test_members_of_a_set(pattern):
    members, theirs = trees.parse(pattern).root.members, pcre2.Pattern(pattern)
    assert [c for c in SETTLED if (c in members) != bool(theirs.search(chr(c)))] == []


def test_every_name_of_a_property_is_accepted():
    for name in database("18.0").names():
        assert trees.parse(rf"\p{{{name}}}").root.members, name
