"""The byte that stands for each class at run time. Each of its bits becomes one bit plane."""

from __future__ import annotations

import string
from collections.abc import Sequence
from dataclasses import dataclass

from ..charset import ASCII, CharSet

END_CODE = 0
"""Pads a block. The right automaton reads it as the end of the text."""

# Rough shares of running text. They only decide which of two equal forms is likely to be faster.
_TYPICAL_TEXT = (
    (string.ascii_lowercase, 70),
    (" ", 16),
    (string.ascii_uppercase, 4),
    (string.punctuation, 4),
    (string.digits, 2),
    ("\n", 2),
)
_SHARE_OF_ANY_CLASS = 0.05

MAX_NIBBLE_TERMS = 8


@dataclass(frozen=True)
class ClassCodes:
    of_class: tuple[int, ...]

    @property
    def planes(self) -> int:
        return max(self.of_class).bit_length()

    @property
    def limit(self) -> int:
        return max(self.of_class) + 1


def assign_codes(classes: Sequence[CharSet]) -> ClassCodes:
    return ClassCodes(tuple(range(1, len(classes) + 1)))


def class_weights(classes: Sequence[CharSet]) -> list[float]:
    weights = [
        _SHARE_OF_ANY_CLASS
        + sum(
            share * sum(ord(c) in members for c in kind) / len(kind)
            for kind, share in _TYPICAL_TEXT
        )
        for members in classes
    ]
    total = sum(weights)
    return [weight / total for weight in weights]


def nibble_terms(classes: Sequence[CharSet], codes: ClassCodes) -> list[tuple[bytes, bytes]]:
    """Pairs of 16-entry tables; an ASCII byte's code is the XOR of `low[b & 15] & high[b >> 4]`.

    Each plane is an 8 by 16 matrix over GF(2), so it takes as many terms as its rank.
    """
    rows = [[0] * 8 for _ in range(codes.planes)]
    for members, code in zip(classes, codes.of_class, strict=True):
        for first, last in (members & ASCII).ranges:
            for byte in range(first, last + 1):
                for plane in range(codes.planes):
                    rows[plane][byte >> 4] |= (code >> plane & 1) << (byte & 15)

    terms: list[tuple[bytearray, bytearray]] = []
    for plane, matrix in enumerate(rows):
        rank = 0
        while pivot := max(matrix):
            if rank == len(terms):
                terms.append((bytearray(16), bytearray(16)))
            low, high = terms[rank]
            for nibble in range(16):
                low[nibble] |= (pivot >> nibble & 1) << plane
            for nibble, row in enumerate(matrix):
                if row ^ pivot < row:
                    matrix[nibble] ^= pivot
                    high[nibble] |= 1 << plane
            rank += 1
    return [(bytes(low), bytes(high)) for low, high in terms]
