"""The kernels take other paths as characters beyond ASCII, and cuts, get more frequent."""

import random

import pytest

from support import native, subjects
from support.compare import assert_exact

WIDE = [c.encode() for c in "éЖж’—中。ि😀"]


@pytest.fixture(scope="module")
def splitter():
    return native.build([native.spec(r"\p{Lu}+|\p{Ll}+|\p{Lo}+|\p{M}|\p{P}|\x{FFFD}{1,2}")])


@pytest.mark.parametrize("faults", [False, True])
@pytest.mark.parametrize("one_in", [2, 8, 24, 32, 48, 200, 3000])
def test_wide_characters_at_every_density(splitter, one_in, faults):
    rng = random.Random(one_in)
    rare = WIDE + list(subjects.INVALID_UTF8) * faults

    def unit():
        if rng.randrange(one_in) == 0:
            return rng.choice(rare) * rng.choice((1, 1, 1, 2, 5))
        return bytes([rng.choice(b"aaaaaaA .")])

    sizes = [*range(30, 200, 7), 3 * subjects.BLOCK]
    assert_exact(splitter, [b"".join(unit() for _ in range(size)) for size in sizes])


@pytest.mark.parametrize("fault", subjects.INVALID_UTF8, ids=bytes.hex)
def test_one_kind_of_fault_in_dense_text(splitter, fault):
    dense = "ж中".encode() * 24
    ending_a_word = [b"a" * padding + dense + fault + b"a" * 130 for padding in range(3, 10)]
    whole_words_of_it = dense + b"a" * 8 + fault * 32 + dense
    assert_exact(splitter, [*ending_a_word, whole_words_of_it, dense + fault * 10])


def test_every_number_of_cuts_in_sixteen_bytes(splitter):
    rng = random.Random(0)
    groups = [b"." * cuts + b"a" * (16 - cuts) for cuts in range(17)] * 40
    assert_exact(splitter, [b"".join(bytes(rng.sample(group, 16)) for group in groups)])
