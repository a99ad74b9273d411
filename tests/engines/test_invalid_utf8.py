"""A byte outside a well-formed sequence is one character, and matches as U+FFFD does."""

import itertools

import pytest

from support import native, subjects
from support.compare import assert_exact

BACKGROUNDS = ("a", "é", "中", "😀", "aж中")
BOUNDARY_BYTES = bytes.fromhex(
    "00 7f 80 8f 90 9f a0 bf c0 c1 c2 df e0 e1 ec ed ee ef f0 f1 f4 f5 ff"
)


@pytest.fixture(scope="module")
def forms():
    """Both where each character ends and whether it is U+FFFD show in the result."""
    spec = native.spec(r"\x{FFFD}", behavior="characters")
    return native.build(native.in_forms(spec), optimize="-O1")


def test_bad_bytes_are_kept_one_by_one(forms, isa):
    for splitter in forms:
        assert splitter.pieces(b"a\xe2\x82\xc0\x80\xef\xbf\xbd\xc3\xa9") == (
            [b"a", b"\xe2", b"\x82", b"\xc0", b"\x80", b"\xef\xbf\xbd", b"\xc3\xa9"]
        )
        assert splitter.matches(b"\xed\x9f\xbf\xed\xa0\x80") == [b"\xed", b"\xa0", b"\x80"]


@pytest.mark.parametrize("background", BACKGROUNDS)
def test_one_fault_at_every_position(forms, background):
    around = (background * 80).encode()
    texts = [
        b"." * (position % len(background.encode()))
        + background.encode() * (position // len(background.encode()))
        + fault
        + after
        for fault in subjects.INVALID_UTF8
        for position in (*range(4), *range(28, 34), *range(59, 66), *range(125, 129))
        for after in (b"", around[:72])
    ]
    assert_exact(forms[:1], texts)


@pytest.mark.parametrize("fault", subjects.INVALID_UTF8, ids=bytes.hex)
def test_one_fault_across_every_block_edge(forms, fault):
    assert_exact(forms[:1], [subjects.at_every_alignment(fault + "é".encode())])


def test_every_four_bytes_at_the_limits_of_the_encoding(forms):
    later = BOUNDARY_BYTES[1:3] + BOUNDARY_BYTES[7:9]
    sequences = map(bytes, itertools.product(BOUNDARY_BYTES, BOUNDARY_BYTES, later, later))
    texts = [b"a" + sequence + b"abc" for sequence in sequences]
    assert_exact(forms, [b"".join(texts)])
    # Alone, where no other fault sends the block to a slower path that is right anyway.
    assert_exact(forms[:1], texts)


@pytest.mark.parametrize("name", subjects.NAMES)
def test_faults_among_words(name):
    contexts = [(b"", b""), (b"az ", b"1"), ("é".encode(), b"  a"), (b"a'", "中z".encode())]
    texts = [
        before + fault + after for fault in subjects.INVALID_UTF8 for before, after in contexts
    ]
    assert_exact(subjects.splitters()[name], [*texts, b"".join(texts), b"\x80" * 9000])
