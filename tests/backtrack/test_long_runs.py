"""Runs that are taken eight bytes at a time, by memchr, or in leaps end where `regex` ends them."""

import itertools
import random

from support import native, oracle
from support.compare import assert_same_items

PATTERNS = (
    *(r'"[^"]*"', r".*\n", r"[^;]+;;", r'(?s)""".*?"""', r"<.*?(?:>|é)", r"a[a-z ]*?z\b"),
    *(r"(?=.*?;)\w+", r"(?>.*?;);", r"(\w).*?\1\1", r"(?s).*?$", r".{20,}", r"[a-z]{9,30}"),
    *(r"[a-zé]{0,17};", r"(?:[A-Z][a-z]+\s*){3,5}", r"(?:[A-Z][a-z]*?){2,40}?", r"(?:a+é?){4,}"),
    *(r"<[^>]*>.*?;;", r"(?s)Zz.*;;|;;.*Zz"),
)
UNITS = (*'aaz;<>"é中 \n', '"""', "Abc ", "Zz", "the lazy dog ")


def text(seed):
    rng = random.Random(seed)
    units = [unit.encode() for unit in UNITS] + [b"\xff"]
    return b"".join(rng.choice(units) * rng.choice((1, 1, 1, 2, 7, 8, 17, 33)) for _ in range(40))


def test_long_runs():
    for splitter in native.build([native.spec(p, engine="backtrack") for p in PATTERNS]):
        matches = 0
        for data in map(text, range(60)):
            expected = oracle.expected(splitter.spec, data).findall
            assert_same_items(splitter.findall(data), expected, data, splitter)
            matches += len(expected)
        assert matches > 5, splitter


def test_runs_of_wide_letters_end_at_every_bad_sequence():
    """Most of these would be a letter, were only their low bits read."""
    (splitter,) = native.build([native.spec(r"\p{L}+", engine="backtrack")])
    bad = b"\xc1\xa1 \xd0 \xd00 \xd0\xf0 \xe0\x90\xb0 \xe4\xb8 \xe48\xad \xe4\xb8\xed \xed\xa0\x80"
    others = [*bad.split(), *map(str.encode, "×、ก한𐐀a")]
    for letter, other, tail in itertools.product("ж中", others, ("", "ж", "中中")):
        data = (letter * 3).encode() + other + tail.encode()
        expected = oracle.expected(splitter.spec, data).findall
        assert_same_items(splitter.findall(data), expected, data, splitter)
