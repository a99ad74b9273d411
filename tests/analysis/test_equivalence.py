"""Proofs and shortest differences, beside trying every short text on PCRE2."""

import itertools
import random

import pytest

from pcre_cpp_gen.analysis.equivalence import compare
from pcre_cpp_gen.spec import Behavior, SplitterSpec, Stage
from support import oracle, pcre2

ATOMS = ("a", "b", "[ab]", "[^a]", "a+", "b*", "a?", "a+?", "[ab]++", "(?!b)", "(?<=a)", "^", "$")
TEXTS = ["".join(text) for size in range(5) for text in itertools.product("ab\n.", repeat=size)]
OPERATIONS = ("split", "ends", "findall")


def random_pair(rng):
    """Two splitters that are one small edit apart."""
    atoms = [rng.choices(ATOMS, k=rng.randint(1, 3)) for _ in range(rng.randint(1, 3))]
    behavior, invert = rng.choice(list(Behavior)), rng.random() < 0.3
    before = [Stage("\n", behavior=rng.choice(list(Behavior)))] * (rng.random() < 0.3)
    for _ in range(2):
        pattern = "|".join(map("".join, atoms))
        yield SplitterSpec("x", (*before, Stage(pattern, behavior=behavior, invert=invert)))
        edited = rng.choice(atoms)
        edited[rng.randrange(len(edited))] = rng.choice(ATOMS)


def shown(spec, text):
    ends, *spans = oracle.expected(spec, text, pcre2.spans)
    split, findall = ([text[start:end] for start, end in part] for part in spans)
    return split, ends, findall


@pytest.mark.parametrize("seed", range(150))
def test_random_pairs(seed):
    specs = list(random_pair(random.Random(seed)))
    found = compare(*specs)
    results = {text: [oracle.expected(s, text, pcre2.spans) for s in specs] for text in TEXTS}
    for operation in OPERATIONS:
        differing = [
            text
            for text, (first, second) in results.items()
            if getattr(first, operation) != getattr(second, operation)
        ]
        if found is None or found.operation != operation:
            assert differing == []
            continue
        assert all(len(text) >= len(found.text) for text in differing)
        first, second = (oracle.expected(spec, found.text, pcre2.spans) for spec in specs)
        assert getattr(first, operation) != getattr(second, operation)
        assert [found.first, found.second] == [shown(spec, found.text) for spec in specs]
        break


def single(pattern):
    return SplitterSpec("x", (Stage(pattern),))


def test_a_difference_far_beyond_any_enumeration():
    assert compare(single("a{1,40}"), single("a{1,41}")).text == "a" * 41


def test_one_character_in_a_million():
    assert compare(single(r"\p{L}+"), single(r"[^\P{L}\x{2F800}]+")).text == "a\U0002f800"


def test_surrogates_are_in_no_text():
    assert compare(single("a+"), single(r"[a\p{Cs}]+")) is None
