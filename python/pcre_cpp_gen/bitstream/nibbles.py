"""Classification with sixteen-entry shuffles: the contents of `NibbleTables` in block.h.

Over ASCII, a bit plane is an 8 by 16 matrix of bits, by high and low nibble. Over GF(2) it is a sum
of as many products `column & row` as its rank. A byte holds eight such products side by side.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress, groupby

from ..pattern.charset import ASCII, CharSet

_LOW_NIBBLES = 16
_FEWEST_TERMS = 2

_HALF = 4
"""With up to so many planes, each has the bit four places above it, and one shift folds all."""


@dataclass(frozen=True)
class AsciiTerms:
    by_low: list[bytearray]
    by_high: list[bytearray]
    fold: bytes


@dataclass(frozen=True)
class UniformLeads:
    of_two: bytes
    of_three: list[tuple[int, int, int]]
    """The class, and the start and length of a run of second bytes, which may wrap around."""


def ascii_matrix(members: CharSet) -> int:
    """Bit n says whether the byte n is a member."""
    return sum((2 << high) - (1 << low) for low, high in (members & ASCII).ranges)


def plane_ranks(matrices: Sequence[int], codes: Sequence[int], planes: int) -> list[int]:
    return [len(_products(_plane_matrix(matrices, codes, plane))) for plane in range(planes)]


def term_count(ranks: Sequence[int]) -> int:
    """A plane may take further bits of the high nibble, if no plane lives there."""
    if len(ranks) <= _HALF:
        return max(_FEWEST_TERMS, (max(ranks) + 1) // 2)
    return next(
        terms
        for terms in range(_FEWEST_TERMS, 9)
        if sum(max(rank - 1, 0) // terms for rank in ranks) <= 8 - len(ranks)
    )


def ascii_terms(classes: Sequence[CharSet], codes: Sequence[int], planes: int) -> AsciiTerms:
    matrices = [ascii_matrix(members) for members in classes]
    terms = term_count(plane_ranks(matrices, codes, planes))
    by_low = [bytearray(16) for _ in range(terms)]
    by_high = [bytearray(16) for _ in range(terms)]
    spare_bits = list(range(planes, 8))
    plane_of = {_HALF + plane: plane for plane in range(_HALF)} if planes <= _HALF else {}
    for plane in range(planes):
        bit = plane
        for index, (lows, highs) in enumerate(_products(_plane_matrix(matrices, codes, plane))):
            if index > 0 and index % terms == 0:
                bit = _HALF + plane if planes <= _HALF else spare_bits.pop()
                plane_of[bit] = plane
            for nibble in range(16):
                by_low[index % terms][nibble] |= (lows >> nibble & 1) << bit
                by_high[index % terms][nibble] |= (highs >> nibble & 1) << bit
    fold = bytearray(16)
    for bit, plane in plane_of.items():
        for nibble in range(16):
            fold[nibble] ^= (nibble >> bit - _HALF & 1) * (1 << bit | 1 << plane)
    return AsciiTerms(by_low, by_high, bytes(fold))


def _plane_matrix(matrices: Sequence[int], codes: Sequence[int], plane: int) -> int:
    return sum(compress(matrices, [code >> plane & 1 for code in codes]))


@lru_cache(maxsize=4096)
def _products(matrix: int) -> tuple[tuple[int, int], ...]:
    """Gaussian elimination. Each product is a set of low nibbles and a set of high ones."""
    rows = [matrix >> high * _LOW_NIBBLES & 0xFFFF for high in range(8)]
    products = []
    while pivot := max(rows):
        highs = 0
        for high, row in enumerate(rows):
            if row ^ pivot < row:
                rows[high] ^= pivot
                highs |= 1 << high
        products.append((pivot, highs))
    return tuple(products)


def uniform_leads(code_of: bytes) -> UniformLeads:
    """`code_of` is indexed by code point. No class has the code 0, which stands for a mixture."""
    leaves = [code_of[start : start + 64] for start in range(0, 0x10000, 64)]
    uniform = [leaf[0] if leaf.count(leaf[0]) == 64 else 0 for leaf in leaves]
    # Overlong forms and surrogates are left to the code that rejects them.
    of_two = bytes([0, 0, *uniform[2:32]])
    uniform[:32] = uniform[0xD800 // 64 : 0xE000 // 64] = [0] * 32
    of_three = []
    for lead in range(16):
        runs, start = [(0, 0, 0)], 0
        for code, run in groupby(uniform[lead * 64 : lead * 64 + 64] * 2):
            length = len(list(run))
            if code:
                runs.append((code, start % 64, min(length, 64)))
            start += length
        of_three.append(max(runs, key=lambda run: run[2]))
    return UniformLeads(of_two, of_three)
