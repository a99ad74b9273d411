"""The byte that stands for each class at run time. Each of its bits becomes one bit plane."""

from __future__ import annotations

import math
import string
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, cycle, islice

from ..automaton.bimachine import Bimachine, Transitions
from ..pattern.charset import CharSet
from .nibbles import ascii_matrix, plane_ranks, term_count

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

_MOST_SWAPS_TRIED = 1500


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
    """Swaps codes for as long as that lets fewer shuffles classify ASCII."""
    planes = len(classes).bit_length()
    matrices = [ascii_matrix(members) for members in classes]
    # Spare codes at the end let a swap move a class to a code that none has.
    codes = list(range(1, 1 << planes))

    def cost() -> tuple[int, int]:
        ranks = plane_ranks(matrices, codes[: len(classes)], planes)
        return term_count(ranks), sum(rank * rank for rank in ranks)

    pairs = [(a, b) for a, b in combinations(range(len(codes)), 2) if a < len(classes)]
    best, tried_in_vain = cost(), 0
    for a, b in islice(cycle(pairs), _MOST_SWAPS_TRIED):
        codes[a], codes[b] = codes[b], codes[a]
        if (swapped := cost()) < best:
            best, tried_in_vain = swapped, 0
            continue
        codes[a], codes[b] = codes[b], codes[a]
        tried_in_vain += 1
        if tried_in_vain == len(pairs):
            break
    return ClassCodes(tuple(codes[: len(classes)]))


def repeatable_codes(machine: Bimachine, codes: ClassCodes) -> int:
    """The classes of which two in a row act as one, the second without marks. One bit a code."""

    def repeatable(c: int) -> bool:
        rights = [row[c] for row in machine.right]
        return all(rights[state] == state for state in rights) and all(
            machine.left[row[c]][c] == row[c]
            and not any(machine.out[row[c]][c])
            and marks[c] == bytes(marks[c][state] for state in rights)
            for row, marks in zip(machine.left, machine.out, strict=True)
        )

    if codes.limit > 64:
        return 0
    return sum(1 << code for c, code in enumerate(codes.of_class) if repeatable(c))


def deciding_pairs(transitions: Transitions, codes: ClassCodes) -> list[int]:
    """`DecidingPairs` of automaton.h, by code."""
    pairs = [0] * codes.limit
    for column, code in zip(zip(*transitions, strict=True), codes.of_class, strict=True):
        after = zip(*(transitions[state] for state in set(column)), strict=True)
        verdicts = [
            (1 << c % 64, len(set(to)) == 1) for c, to in zip(codes.of_class, after, strict=True)
        ]
        pairs[code] = sum({bit for bit, _ in verdicts} - {bit for bit, ok in verdicts if not ok})
    return pairs


def class_weights(classes: Sequence[CharSet]) -> list[float]:
    weights = [
        _SHARE_OF_ANY_CLASS
        + math.fsum(
            share * sum(ord(c) in members for c in kind) / len(kind)
            for kind, share in _TYPICAL_TEXT
        )
        for members in classes
    ]
    total = math.fsum(weights)
    return [weight / total for weight in weights]
