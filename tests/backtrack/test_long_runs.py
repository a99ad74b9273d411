"""Runs that are taken eight bytes at a time, by memchr, or in leaps end where `regex` ends them."""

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
