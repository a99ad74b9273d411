"""What only the backtracker serves, on every short text over a few characters."""

import itertools

import pytest

from support import native, oracle, pcre2
from support.compare import assert_exact

READ_ALIKE = {
    r"(\w)\1": "abé ",
    r"(a*)b\1": "ab",
    r"(a|ab)(b?)\1\2": "ab",
    r"(?P<quote>['\"]).*?(?P=quote)": "a'\"",
    r"\b(\w+) \1\b": "a中 ",
    r"(?i)(.)\1": "kK\u212aéÉ",
    r"(.)(?i:\1)\1": "aAb",
    r"(a)?b\1": "ab",
    r"(?:(a)|b)+\1": "ab",
    r"(?:\2|(a)(b))+": "ab",
    r"(?=(a+))\1b": "ab",
    r"(?!(a)b)\w\1?": "ab",
    r"(?>(a+)|(b))\2?a": "ab",
    r"(a?)\1{30}b": "ab",
    r"(a*?)\1": "ab",
    r"(<)?a+(?(1)>)": "<a>",
    r"(?:(a)|b)(?(1)b|a)": "ab",
    r"(?:(?(1)b|a)(c)?)+": "abc",
    r"(?(?=a)ab|.)": "abé",
    r"(?(?<!a)b+|\w)": "abé",
    r"(?(?=.*b)a|.a)+": "abé",
    r"(.)(?<=\1\1)": "aé😀",
    r"(?<=(a)|(é.))(?(1)a|é)": "aé😀",
    r"(?<=(?=(.)\1)..)a": "abé",
}
ONLY_IN_PCRE2 = {
    r"(a|b\1)+": "ab",
    r"(a)(b)\g{-2}\g2": "ab",
    r"(?J)(?:(?<n>a)|(?<n>b))\k<n>": "ab",
}
ONLY_IN_REGEX = {
    # Before 10.43, PCRE2 wants each alternative of a lookbehind to have one length.
    r"(?<=a.{0,4})b": "abé",
    r"(?<!a{2,3}|b.?b)\w": "ab😀",
    r"(?<=(?:a|éb){1,2}(?<!éb?))b": "abé",
    r"(?<=^a{0,3}|\bé?b)\w": "abé ",
    r"(?<=a(?=.?b).{1,2}?)é": "abé",
}
LONG_LOOKBEHINDS = [r"(?<=a.{40})b", r"(?<!a.{20}b.{20})."]
PATTERNS = [*READ_ALIKE, *ONLY_IN_PCRE2, *ONLY_IN_REGEX]


@pytest.fixture(scope="module")
def splitters():
    specs = [native.spec(pattern, engine="backtrack") for pattern in PATTERNS]
    specs += map(native.spec, LONG_LOOKBEHINDS)
    return dict(zip(PATTERNS + LONG_LOOKBEHINDS, native.build(specs), strict=True))


def short_texts(alphabet):
    every = (itertools.product(alphabet, repeat=length) for length in itertools.count())
    return ["".join(text) for text in itertools.islice(itertools.chain.from_iterable(every), 600)]


def check(splitter, texts, matcher):
    expected = [oracle.expected(splitter.spec, text, matcher) for text in texts]
    assert any(results.findall for results in expected)
    assert_exact([splitter], texts, expected)


@pytest.mark.parametrize(("pattern", "alphabet"), (READ_ALIKE | ONLY_IN_PCRE2).items())
def test_against_pcre2(splitters, pattern, alphabet):
    check(splitters[pattern], short_texts(alphabet), pcre2.spans)


@pytest.mark.parametrize(("pattern", "alphabet"), (READ_ALIKE | ONLY_IN_REGEX).items())
def test_against_regex(splitters, pattern, alphabet):
    check(splitters[pattern], short_texts(alphabet), oracle.regex_spans)


@pytest.mark.parametrize("pattern", LONG_LOOKBEHINDS)
def test_a_lookbehind_that_no_automaton_can_hold(splitters, pattern):
    assert splitters[pattern].plan.engine_name == "backtrack"
    for matcher in (pcre2.spans, oracle.regex_spans):
        check(splitters[pattern], ["".join(short_texts("abé😀"))], matcher)


def test_a_backreference_reads_every_bad_byte_as_the_same_character(splitters):
    texts = [b"\xff\xfe", b"\xff\xef\xbf\xbd", b"\xc3\xc3\xa9", b"\xe4\xb8\xe4\xb8\xad\xad"]
    check(splitters[r"(?i)(.)\1"], texts, pcre2.spans)
