"""Seeded random patterns in every form, against `regex` and PCRE2.

For a longer campaign, name more seeds: PCRE_TO_CPP_SEEDS=100-199 pytest <this file>
"""

import functools
import os

import pytest

from support import native, oracle, pcre2, random_patterns
from support.compare import assert_exact

FIRST_SEED, LAST_SEED = map(int, os.environ.get("PCRE_TO_CPP_SEEDS", "0-0").split("-"))
each_seed = pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))


def check(patterns, forms, seed):
    """Where the two oracles differ, which is rare, nothing is asserted."""
    specs = [native.spec(pattern) for pattern in patterns]
    built = iter(native.build(plan for spec in specs for plan in native.in_forms(spec, forms)))
    texts = random_patterns.texts(seed, 60)
    # Long enough to cross the words of a bit stream.
    texts.append("".join(texts[:30]))
    compared = 0
    for spec in specs:
        agreed = dict(agreed_results(spec, texts))
        assert_exact([next(built) for _ in forms], agreed.keys(), list(agreed.values()))
        compared += len(agreed)
    assert compared > 0.9 * len(specs) * len(set(texts))


def agreed_results(spec, texts):
    """Either oracle can blow up on a random pattern."""
    for text in texts:
        try:
            results = oracle.expected(spec, text, pcre2.spans)
            second = oracle.expected(spec, text, functools.partial(oracle.regex_spans, timeout=2))
        except (pcre2.Pcre2Error, TimeoutError):
            continue
        if results == second:
            yield text, results


@each_seed
def test_regular_patterns(seed):
    check(random_patterns.patterns(seed, 40), native.FORMS, seed)


@each_seed
def test_patterns_with_backreferences_and_conditionals(seed):
    patterns = random_patterns.patterns(seed, 300, backreferences=True)
    referring = [pattern for pattern in patterns if "(?:\\1" in pattern or "(?(" in pattern]
    check(referring[:20], ["backtrack"], seed)
