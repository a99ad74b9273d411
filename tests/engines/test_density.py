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


@pytest.mark.parametrize("wide", ["éЖж", "中ж𐐨𠀀", "中ж𐐨’"])
def test_few_characters_whose_bytes_may_count_as_characters(splitter, wide):
    """Two letters in a row act as one, but two quotation marks do not."""
    rng = random.Random(1)
    texts = [
        "".join(
            "".join(rng.choices("aaA .", k=rng.randrange(400)) + rng.choices(wide, k=run))
            for run in rng.choices((1, 1, 2, 3), k=60)
        )
        for _ in range(8)
    ]
    texts += ["a" * padding + wide + "A" * 300 for padding in range(50, 66)]
    assert_exact(splitter, texts)


@pytest.mark.parametrize("script", ["жЖ", "αΩ", "किा", "中文", "ก่"])
def test_faults_and_strangers_in_one_script(splitter, script):
    rng = random.Random(2)
    letters = [c.encode() for c in script * 3 + " "]
    lead = letters[0][:-1]
    odd = [*subjects.INVALID_UTF8, *WIDE, lead, lead[:1], lead[:1] + b"\xc0\x80", lead + b"\xc0"]
    parts = (b"".join(rng.choices(letters, k=rng.randrange(30, 200))) + one for one in odd * 6)
    assert_exact(splitter, [b"".join(parts)])
