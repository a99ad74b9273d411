"""Seeded patterns from two corners of the language, through compiled C++ on both engines.

For a longer campaign, name more seeds: PCRE_TO_CPP_SEEDS=100-199 pytest <this file>
"""

import os
import random

import pytest

from support import native, oracle, pcre2, random_patterns, trees
from support.compare import assert_exact

FIRST_SEED, LAST_SEED = map(int, os.environ.get("PCRE_TO_CPP_SEEDS", "0-0").split("-"))
pytestmark = pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))

COUNT = 20
# The ends of each length of UTF-8, and characters whose other cases have another length.
FAMILIES = ("\0\x7f\x80", "\xff\u0100\u0178", "\u07ff\u0800a", "\ufffd\uffff\U00010000\U0010ffff")
FAMILIES += ("kK\u212a", "sS\u017f", "\xdf\u1e9es", "\u023a\u2c65", "σςΣ", "ǄǅǆD", "𐐀𐐨")


def check(patterns, texts, matcher):
    engines = ("auto", "backtrack")
    built = iter(native.build(native.spec(p, engine=e) for p in patterns for e in engines))
    for pattern in patterns:
        expected = [oracle.expected(pattern, text, matcher) for text in texts]
        assert_exact([next(built) for _ in engines], texts, expected)


def test_characters_of_every_length_and_case(seed):
    rng = random.Random(seed)
    shapes = ("C", "C", "[^C]", "[CC]", "[^CC]", "[\\0-C]", ".", "(?<=C)", "(?<!C.)", "(C|CC)")
    counts = ("", "", "*", "+", "?", "{2}", "{1,3}", "*?", "{2,}?", "++")
    patterns, texts = [], []
    for _ in range(COUNT):
        alphabet = rng.choice(FAMILIES) + rng.choice(FAMILIES)[0]
        items = [rng.choice(shapes) + rng.choice(counts) for _ in range(rng.randint(1, 3))]
        items += [rng.choice(("(.)\\g{-1}+", "(.+)\\g{-1}", "", "", ""))]
        parts = (f"\\x{{{ord(rng.choice(alphabet)):X}}}" if c == "C" else c for c in "".join(items))
        patterns.append(rng.choice(("", "(?i)", "(?i)")) + "".join(parts))
        texts += ("".join(rng.choices(alphabet, k=12)) for _ in range(3))
    check(patterns, texts, pcre2.spans)


def test_lookbehind_of_varying_length(seed):
    """PCRE2 10.42 has none, and `regex` matches it backwards, so the tree is the reference."""
    rng = random.Random(seed)
    items = (
        *("a", "b", ".", "é", "a?", "[ab]{1,2}", ".{0,2}?", "(?:a|ab)", "(?>a|ab)", "a{1,2}+", "|"),
        *(r"\R", r"\b", r"\G", "^", "$", "(?=b)", "(?!a+b)", "(?<=a?b)", "(?<!a|bb)"),
    )
    shapes = ("(?<=%)%", "%(?<!%)", "(?:%(?<=%))+", r"(?<=(%)%)\1", "(?(?<=%)a|b)%")
    patterns = [
        "".join("".join(rng.choices(items, k=2)) if c == "%" else c for c in rng.choice(shapes))
        for _ in range(COUNT)
    ]
    texts = random_patterns.texts(seed, 40, alphabet="aaaabbbbé\r\n")
    check(patterns, texts, lambda stage, text: trees.spans(trees.parse(stage.pattern), text))
