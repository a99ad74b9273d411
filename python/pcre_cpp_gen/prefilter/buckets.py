"""Shares needles out among the buckets of probes, for searches and for the steps of pretokenize."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from heapq import heapify, heappop, heappush
from itertools import combinations, count, starmap
from operator import or_

BUCKETS = 8


def joined(groups: list[int], most: int, passes: Callable[[int], float]) -> list[int]:
    """Again and again, joins the two that then let the fewest more places pass.

    A group is a set of bits, in any layout, and `passes` says how often it lets a place pass.
    """
    if most == 1:
        return [reduce(or_, groups)]
    # Each group's number tells it from an equal one that has been joined away.
    numbers, ties = count(), count()
    left = {group: next(numbers) for group in dict.fromkeys(groups)}
    if len(left) <= most:
        return [*left]

    passes = lru_cache(maxsize=4096)(passes)

    def entry(first: int, second: int) -> tuple[float, int, int, int, int, int]:
        loss = passes(first | second) - passes(first) - passes(second)
        return loss, next(ties), first, left[first], second, left[second]

    heapify(pairs := [*starmap(entry, combinations(left, 2))])
    while len(left) > most:
        _, _, first, first_number, second, second_number = heappop(pairs)
        if left.get(first) == first_number and left.get(second) == second_number:
            del left[first], left[second]
            if (both := first | second) not in left:
                others, left[both] = [*left], next(numbers)
                for group in others:
                    heappush(pairs, entry(group, both))
    return [*left]


@lru_cache(maxsize=1 << 14)
def nibbles(byte_set: int) -> tuple[int, int]:
    rows = [byte_set >> 16 * high & 0xFFFF for high in range(16)]
    return reduce(or_, rows), sum(1 << high for high, row in enumerate(rows) if row)


def tables(
    buckets: Sequence[Sequence[int]], offset: int
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """By low and by high nibble, the buckets that allow it. Each has a set of bytes by offset."""
    by_low, by_high = (
        tuple(sum((mask >> n & 1) << bit for bit, mask in enumerate(masks)) for n in range(16))
        for masks in zip(*(nibbles(bucket[offset]) for bucket in buckets), strict=True)
    )
    return by_low, by_high
