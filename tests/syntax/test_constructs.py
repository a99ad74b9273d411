"""Each construct of the pcre dialect through compiled C++, against PCRE2 and `regex`."""

import pytest

from support import native, oracle, pcre2
from support.compare import assert_exact

TEXTS = [
    *("", "a", "\n", "aa bb abab abba aA", "ab\nAB\r\ncd\n\nef\n", "abc abd bc acd b1 a12 a123"),
    *("x\ty\u00a0z\u2003\x0b\x0c\x85\u2028\r\n\r", "\x00\x01\x07\x1b A8 a*b a.b axb # ]-^\\"),
    *(
        "Straße STRASSE ẞ kK\u212a sSſ σΣς ǄǅǆÉé",
        "αβγ где 中文、かなーカナ ٣4Ⅻ 😀©#",
        "(a) <b> (c 'd' \"e'",
    ),
    *("éÉ k\u212a ſs σς 中中", "1 12 1234 1234567"),
]

READ_ALIKE = [
    r"(?i)straße|k+|σ|ǆ",
    r"(?i:a)b|(?i)c(?-i:d)",
    r"(?i)[^k-s\W]+",
    r"(?m)^\w|\w$",
    r"(?s:b.)|d.",
    "(?x) a b+ # comment\n | [ ] \\#",
    r"(?is-m:B.A)|a(?#comment)a",
    r"(?<n>a)(?P<m>b)(?P=n)",
    r"(?<=a)b|(?<!\w)\d",
    r"(?<=ab|c|\d{3})\w",
    r"(?<=(?<!a)b).|(?<=^a).|(?<=b\b).",
    r"\Ba|b\B",
    r"\A.|.\Z|\n\z",
    r"\w+$",
    r"\G\w",
    r"\h+",
    r"\R",
    r"\0|\001|\101\070|\a|\x1b|\x{3b1}",
    r"[[:xdigit:]][[:lower:]]*|[[:cntrl:]]+",
    r"[[:^graph:]]+",
    r"[]^\\-]+",
    r"\pN|\p{^L}\PL",
    r"\p{sc=Hiragana}+|\p{scx=Katakana}+|\p{Greek}",
    r"\p{White_Space}+|\p{Extended_Pictographic}+|\p{Alphabetic}+|\p{Emoji}",
    r"(\w)\1",
    r"(?i)(\w)\1",
    r"(a)|\1b|(?:(b)|c)\2",
    r"(\()?\w(?(1)\))",
    r"(?(?=\d)\d{2}|[a-z])",
    r"(?(?<!a)b|\w\w)",
    r"a*+a|b++|(?>c|cd)\b",
    r"\w{2,3}?\b|\d+?",
    r"\d{1,3}(?=(?:\d{3})*\b)",
    # Empty matches
    r"",
    r"a*",
    r"|a|\b",
    r"(?:a|)*?b|(?:|a)+",
]
# A spelling that one oracle lacks, with one of the same meaning for it.
NOT_IN_REGEX = {
    r"""(?'q'['"])\w\k<q>|(b)\g{-1}""": r"""(['"])\w\1|(b)\2""",
    r"(?<o><)?\w(?(<o>)>|\))": r"(<)?\w(?(1)>|\))",
    r"\v+|\H\V": r"[\n-\r\x85\u2028]+|[^\t \xa0\u2003][^\n-\r\x85\u2028]",
    r"\p{L&}+": r"\p{LC}+",
    r"[[:alpha:]]+|[[:digit:]]": r"\p{L}+|\p{Nd}",
    r"(?s)\N{2}": r"[^\n]{2}",
    r"\e|\cA|\o{101}|\N{U+E9}": r"[\x1b\x01Aé]",
    r"\Qa*b\E|\Qa.\Eb|[\Q]-^\E]+": r"a\*b|a\.b|[\]\-^]+",
    r"(?U)\d+|[a-z]+?": r"\d+?|[a-z]+",
    r"[[:<:]].|.[[:>:]]": r"\m.|.\M",
    r"(?J)(?:(?<n>a)|(?<n>b))\k<n>": r"aa|bb",
    r"(?m)^": r"(?<![^\n])(?!(?<=\n)\Z)",
    r"([ab])b(?<=\1b)a": r"[ab]ba",
}
NOT_IN_PCRE2_10_42 = {
    r"(?<=a\d{1,2})\d|(?<!bb?)a": r"(?<=a\d|a\d\d)\d|(?<!b)a",
    r"\u00e9|\d{,2}4": r"é|\d{0,2}4",
    r"\p{Uppercase_Letter}+|\p{gc=Nd}": r"\p{Lu}+|\p{Nd}",
    r"\p{Han}+": r"\p{sc=Han}+",
}
PATTERNS = [*READ_ALIKE, *NOT_IN_REGEX, *NOT_IN_PCRE2_10_42]


@pytest.fixture(scope="module")
def splitters():
    engines = ("auto", "backtrack")
    built = iter(native.build(native.spec(p, engine=e) for p in PATTERNS for e in engines))
    return {pattern: [next(built) for _ in engines] for pattern in PATTERNS}


@pytest.mark.parametrize("pattern", PATTERNS)
def test_construct(splitters, pattern):
    expected = [
        oracle.expected(NOT_IN_PCRE2_10_42.get(pattern, pattern), text, pcre2.spans)
        for text in TEXTS
    ]
    assert any(results.findall for results in expected)
    assert expected == [oracle.expected(NOT_IN_REGEX.get(pattern, pattern), t) for t in TEXTS]
    assert_exact(splitters[pattern], TEXTS, expected)


def test_only_references_and_conditionals_need_the_backtracker(splitters):
    for pattern, (splitter, _) in splitters.items():
        if not any(token in pattern for token in (r"\1", r"\k", "(?P=", "(?(")):
            assert splitter.plan.engine_name != "backtrack", pattern
