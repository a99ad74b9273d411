"""Chooses the offsets at which a prefilter looks, and puts its needles into eight buckets."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import pairwise
from operator import or_

from ..backtrack.first import ALL_BYTES
from .buckets import BUCKETS, joined, nibbles, tables
from .frequencies import as_byte_set, byte_share, in_a_row, members
from .spellings import ByteSets

_MOST_COMPARED = 24
_MOST_PROBES = 6
_BY_SIZE = [as_byte_set(range(*limits)) for limits in ((0, 0x80), (0x80, 0xE0), (0xE0, 0x100))]
_EACH_HIGH_NIBBLE = as_byte_set(range(0, 256, 16))
_WINDOWS = {as_byte_set((byte - n) % 256 for byte in range(128)): n for n in range(0, 256, 16)}
"""Each with the number that moves it to 0."""

# In nanoseconds for each byte of the text, and for each place that passes.
_COMPARISON_COST, _COARSE_COST, _LOOK_UP_COST = 0.002, 0.005, 0.012
_HIT_COST = 25

_DIGITS, _DIGITS_SHARE = as_byte_set(b"0123456789"), 0.1

_Bucket = tuple[int, ...]
"""By offset, the bytes that its needles allow."""


@dataclass(frozen=True)
class Probe:
    """See prefilter.h."""

    offset: int
    care: int = 0
    value: int = 0
    by_low: tuple[int, ...] = ()
    by_high: tuple[int, ...] = ()

    def __bytes__(self) -> bytes:
        tables = bytes(self.by_low + self.by_high).ljust(32, b"\0")
        return bytes([self.offset, self.care, self.value]) + tables


@dataclass(frozen=True)
class Probing:
    probes: tuple[Probe, ...]
    cost: float


def choose_probes(needles: Sequence[ByteSets]) -> Probing:
    longest = max(map(len, needles))
    distinct = list(dict.fromkeys(needles))
    # The nibbles of digits and of their lead bytes, in one bucket, would let nearly all bytes pass.
    apart = [(*s[:-1], s[-1] & part) for s in distinct for part in _BY_SIZE if s[-1] & part]
    rows = [
        (*sets, *[ALL_BYTES] * (longest - len(sets)))
        for sets in (apart if 0 < len(apart) <= BUCKETS else distinct)
    ]
    # The buckets depend on the offsets and the offsets on the buckets, so it goes round twice.
    offsets = list(range(min(longest, max(3, min(map(len, needles))), 4)))
    best = None
    for _ in range(2):
        buckets = _fill_buckets(rows, offsets)
        offsets, cost = _choose_offsets(
            [list(map(_share_by_nibbles, b)) for b in buckets], _prices(buckets)
        )
        if best is None or cost < best.cost:
            best = Probing(tuple(_probe(buckets, offset) for offset in sorted(offsets)), cost)
    assert best is not None
    # The loads of the many coarse probes take as long as two whole look-ups.
    if sum(not probe.care for probe in best.probes) <= 2:
        return best
    return min(best, _coarse_probing(buckets), key=lambda probing: probing.cost)


def _coarse_probing(buckets: Sequence[_Bucket]) -> Probing:
    """With probes that see the low nibble, and whether a byte lies in a window of 128."""
    columns = list(zip(*buckets, strict=True))
    fitting = {o: window for o, column in enumerate(columns) if (window := _window(column))}
    if not fitting:
        return Probing((), math.inf)
    widened = [[_in_window(bucket[o], w) for o, w in fitting.items()] for bucket in buckets]
    shares = [list(map(_share, bucket)) for bucket in widened]
    chosen, cost = _choose_offsets(shares, [_COARSE_COST] * len(fitting))
    probes = []
    for offset, window in (list(fitting.items())[index] for index in sorted(chosen)):
        by_high = tuple(0xFF * (window >> 16 * high & 1) for high in range(16))
        probes.append(Probe(offset, 0, _WINDOWS[window], tables(buckets, offset)[0], by_high))
    return Probing(tuple(probes), cost)


def _window(column: Sequence[int]) -> int:
    """The best that holds all these sets of bytes, or 0. The first needs no addition."""
    allowed = reduce(or_, column)
    windows = [window for window in _WINDOWS if allowed & ~window == 0]
    if allowed < 1 << 128:
        return windows[0]
    return min(windows, key=lambda window: byte_share(_in_window(allowed, window)), default=0)


def _in_window(byte_set: int, window: int) -> int:
    return nibbles(byte_set)[0] * _EACH_HIGH_NIBBLE & window


def probe_for_set(byte_set: int) -> Probe:
    """Rows of the table of bytes that are alike share a bucket, so it is mostly exact."""
    rows: dict[int, int] = {}
    for high in range(16):
        if lows := byte_set >> 16 * high & 0xFFFF:
            rows[lows] = rows.get(lows, 0) | lows << 16 * high
    parts = list(rows.values())
    parts[BUCKETS - 1 :] = [reduce(or_, parts[BUCKETS - 1 :], 0)]
    return _probe([(part,) for part in parts if part], 0)


def _fill_buckets(rows: Sequence[_Bucket], offsets: Sequence[int]) -> list[_Bucket]:
    """Neighbours in order are joined first, if there are too many to compare all."""
    packed = [sum(row << 256 * offset for offset, row in enumerate(sets)) for sets in sorted(rows)]
    edges = [len(rows) * part // _MOST_COMPARED for part in range(_MOST_COMPARED + 1)]
    fine = [reduce(or_, packed[first:stop]) for first, stop in pairwise(edges) if first != stop]

    def rate(bucket: int) -> float:
        return in_a_row(sorted(_share_by_nibbles(bucket >> 256 * o & ALL_BYTES) for o in offsets))

    shifts = range(0, 256 * len(rows[0]), 256)
    return [tuple(b >> shift & ALL_BYTES for shift in shifts) for b in joined(fine, BUCKETS, rate)]


def _prices(buckets: Sequence[_Bucket]) -> list[float]:
    return [
        _COMPARISON_COST if _comparison(buckets, offset) else _LOOK_UP_COST
        for offset in range(len(buckets[0]))
    ]


def _choose_offsets(
    shares: Sequence[Sequence[float]], prices: Sequence[float]
) -> tuple[list[int], float]:
    """`shares` says, by bucket and offset, how much of a text passes."""

    def cost(offsets: list[int]) -> float:
        rate = math.fsum(in_a_row(sorted(bucket[o] for o in offsets)) for bucket in shares)
        return _HIT_COST * rate + math.fsum(prices[offset] for offset in offsets)

    chosen: list[int] = []
    while len(chosen) < min(_MOST_PROBES, len(prices)):
        more = min(([*chosen, o] for o in range(len(prices)) if o not in chosen), key=cost)
        if chosen and cost(more) >= cost(chosen):
            break
        chosen = more
    return chosen, cost(chosen)


@lru_cache(maxsize=1 << 14)
def _share_by_nibbles(byte_set: int) -> float:
    lows, highs = nibbles(byte_set)
    return _share(sum(lows << 16 * high for high in members(highs)))


def _share(byte_set: int) -> float:
    """Where someone looks for any digit, as in a log, there are many."""
    return max(byte_share(byte_set), _DIGITS_SHARE * (byte_set & _DIGITS == _DIGITS))


def _comparison(buckets: Sequence[_Bucket], offset: int) -> tuple[int, int] | None:
    """The bits that all allowed bytes share, if those say nearly as much as the nibbles."""
    allowed = members(reduce(or_, (bucket[offset] for bucket in buckets)))
    if not allowed:
        return None
    care = 0xFF & ~reduce(or_, (byte ^ allowed[0] for byte in allowed))
    value = allowed[0] & care
    passing = as_byte_set(byte for byte in range(256) if byte & care == value)
    finest = min(_share_by_nibbles(bucket[offset]) for bucket in buckets)
    return (care, value) if care and byte_share(passing) <= 1.2 * finest else None


def _probe(buckets: Sequence[_Bucket], offset: int) -> Probe:
    comparison = _comparison(buckets, offset)
    if comparison and (len(buckets[0]) > 1 or len(buckets) == 1):
        return Probe(offset, *comparison)
    return Probe(offset, 0, 0, *tables(buckets, offset))
