"""A prefilter for hundreds or thousands of needles: a table of the hashes of their substrings.

The runtime hashes the gram at every `stride`-th byte of the text. A place is tested by each of
those that lies less than `offsets` bytes into it, so longer needles allow a longer stride.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from .frequencies import members
from .spellings import ByteSets

_MULTIPLIER = 0x9E3779B97F4A7C15
_CASE_BIT = 0x20
_LONGEST_GRAM = 8
_LAST_GRAM_BITS = 17
_MOST_VARIANTS = 300
"""Of the grams at one offset of a needle."""

_LOOK_UP_COST, _CLOSER_LOOK_COST, _HIT_COST = 0.42, 10, 20


@dataclass(frozen=True)
class Shape:
    length: int
    """Of the shortest needle that it takes."""

    stride: int
    offsets: int

    @property
    def last_offset(self) -> int:
        return max(0, self.length - _LONGEST_GRAM)

    @property
    def gram_size(self) -> int:
        return min(self.length - self.offsets + 1, _LONGEST_GRAM)


@dataclass(frozen=True)
class Grams:
    """See prefilter.h."""

    shape: Shape
    misses: bytes
    hash_bits: int
    care: int
    last_grams: array[int]
    last_care: int


def fits(sets: ByteSets, length: int) -> bool:
    counts = [len(_values(byte_set, True)) for byte_set in sets[:length]]
    return len(sets) >= length and all(
        math.prod(counts[start : start + _LONGEST_GRAM]) <= _MOST_VARIANTS
        for start in range(max(1, length - _LONGEST_GRAM + 1))
    )


def best_shape(needles: Sequence[ByteSets], length: int) -> tuple[float, Shape]:
    """With its cost, in nanoseconds for each byte of the text."""
    sample = needles[:: len(needles) // 32 + 1]
    wide = sum(sets[0] >> 0x80 != 0 for sets in sample) > len(sample) / 2
    # The chance that a byte of the text agrees with a needle, given that those before it did.
    # It is lower in a gram, which is short and mostly starts inside a word.
    agrees, agrees_in_gram = (0.33, 0.22) if wide else (0.14, 0.08)

    def cost(shape: Shape) -> float:
        variants = sum(len(list(_grams(sets[: shape.gram_size], True))) for sets in sample)
        filled = len(needles) * variants / len(sample) / (1 << _hash_bits(len(needles)))
        natural = len(needles) * agrees_in_gram**shape.gram_size
        rate: float = min(1.0, filled + natural) ** (1 + 0.7 * (shape.offsets // shape.stride - 1))
        hits = len(needles) * agrees**length
        return _LOOK_UP_COST / shape.stride + _CLOSER_LOOK_COST * rate + _HIT_COST * hits

    shapes = [
        Shape(length, stride, offsets)
        for stride in (1, 2, 4, 8)
        for offsets in range(stride, min(8, length - 1) + 1, stride)
    ]
    return min(((cost(shape), shape) for shape in shapes), key=lambda pair: pair[0])


def build_grams(needles: Sequence[ByteSets], shape: Shape) -> Grams:
    size, bits = shape.gram_size, _hash_bits(len(needles))
    folds = any(len(_values(s, True)) < len(_values(s, False)) for sets in needles for s in sets)
    misses = bytearray([(0xFF00 >> shape.offsets) & 0xFF]) * (1 << bits)
    for offset in range(shape.offsets):
        for sets in {sets[offset : offset + size] for sets in needles}:
            for gram in _grams(sets, folds):
                misses[_hash(gram, bits)] &= ~(0x80 >> offset)
    last_grams = array("Q", [0]) * (1 << _LAST_GRAM_BITS - 6)
    for sets in {sets[shape.last_offset : shape.length] for sets in needles}:
        for gram in _grams(sets, folds):
            word, bit = divmod(_hash(gram, _LAST_GRAM_BITS), 64)
            last_grams[word] |= 1 << bit
    care, last_care = (
        int.from_bytes(bytes([0xFF ^ _CASE_BIT * folds]) * count, "little")
        for count in (size, shape.length - shape.last_offset)
    )
    return Grams(shape, bytes(misses), bits, care, last_grams, last_care)


def _hash(gram: int, bits: int) -> int:
    return gram * _MULTIPLIER % (1 << 64) >> 64 - bits


def _hash_bits(count: int) -> int:
    return max(13, min(16, (count * 64).bit_length()))


def _grams(sets: ByteSets, folds: bool) -> Iterator[int]:
    rows = product(*(_values(byte_set, folds) for byte_set in sets))
    return (int.from_bytes(bytes(row), "little") for row in rows)


@lru_cache(maxsize=1 << 12)
def _values(byte_set: int, folds: bool) -> tuple[int, ...]:
    return tuple({byte & ~(_CASE_BIT * folds) for byte in members(byte_set)})
