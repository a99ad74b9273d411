"""Builds the tables of place_filter.h: eight groups that cover the starts of some texts."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import combinations

from ..charset import CharSet

_GROUPS = 8
_MOST_FINE_GROUPS = 64

# A group is a number with 16 bits for each half of each of three bytes: the values that it allows.
_ANY_BYTE = (1 << 32) - 1


def _bytes(first: int, last: int) -> int:
    return (1 << last + 1) - (1 << first)


_PRINTABLE, _INSIDE, _STARTS = _bytes(0x20, 0x7E), _bytes(0x80, 0xBF), _bytes(0xC2, 0xEF)
_WORDS = _bytes(0x20, 0x20) | _bytes(0x61, 0x7A)

# A rough model of text: kinds of first byte, how common each is, and which two bytes follow it.
_MODEL = (
    (_WORDS, 8, _PRINTABLE, _PRINTABLE),
    (_bytes(0, 0x7F) & ~_WORDS, 1, _PRINTABLE, _PRINTABLE),
    (_INSIDE, 4, _PRINTABLE | _INSIDE | _STARTS, _PRINTABLE | _INSIDE | _STARTS),
    (_bytes(0xC2, 0xDF), 8, _INSIDE, _WORDS | _STARTS),
    (_bytes(0xE0, 0xEF), 8, _INSIDE, _INSIDE),
    (_bytes(0xF0, 0xF4), 1, _INSIDE, _INSIDE),
)


def spellings(characters: CharSet) -> set[bytes]:
    """The first three bytes of each character."""
    return {
        chr(c).encode("utf-8", "surrogatepass")[:3]
        for low, high in characters.ranges
        for c in (*range(low, high, 1 if low < 0x10000 else 64), high)
    }


def place_filter(texts: Iterable[bytes]) -> bytes:
    starts = sorted({text[:3] for text in texts})
    shared = 2 if len({start[:2] for start in starts}) <= _MOST_FINE_GROUPS else 1
    by_start: dict[bytes, int] = {}
    for start in starts:
        by_start[start[:shared]] = by_start.get(start[:shared], 0) | _group_of(start)

    groups = list(by_start.values())
    losses = {pair: _loss(*pair) for pair in combinations(groups, 2)}
    while len(groups) > _GROUPS:
        pair = min(losses, key=losses.__getitem__)
        groups = [group for group in groups if group not in pair]
        losses = {p: loss for p, loss in losses.items() if p[0] not in pair and p[1] not in pair}
        if (joined := pair[0] | pair[1]) not in groups:
            losses |= {(group, joined): _loss(group, joined) for group in groups}
            groups.append(joined)
    return bytes(
        sum((group >> entry & 1) << bit for bit, group in enumerate(groups)) for entry in range(96)
    )


def _group_of(start: bytes) -> int:
    places = [1 << (byte & 15) | 1 << 16 + (byte >> 4) for byte in start] + [_ANY_BYTE] * 2
    return places[0] | places[1] << 32 | places[2] << 64


def _loss(first: int, second: int) -> int:
    return _passes(first | second) - _passes(first) - _passes(second)


def _passes(group: int) -> int:
    """How often the group lets a place pass. It is a whole number, to be the same everywhere."""
    first, second, third = (_allowed(group >> shift & _ANY_BYTE) for shift in (0, 32, 64))
    return sum(
        (weight * (first & kind).bit_count() << 20)
        * (second & after).bit_count()
        * (third & last).bit_count()
        // (after.bit_count() * last.bit_count())
        for kind, weight, after, last in _MODEL
        if first & kind
    )


@cache
def _allowed(halves: int) -> int:
    """The bytes, as 256 bits."""
    return sum((halves & 0xFFFF) << 16 * high for high in range(16) if halves >> 16 + high & 1)
