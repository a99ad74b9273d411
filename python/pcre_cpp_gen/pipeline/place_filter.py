"""Builds the tables of place_filter.h: what the starts of some texts look like."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from ..pattern.charset import CharSet
from ..prefilter.buckets import BUCKETS, joined, tables
from ..prefilter.probes import Probe

_MOST_FINE_GROUPS = 320
_MOST_HASH_BITS = 15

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
    (_bytes(0xC2, 0xDF), 1, _INSIDE, _WORDS | _STARTS),
    (_bytes(0xE0, 0xEF), 2, _INSIDE, _INSIDE),
    # Latin, Greek, Cyrillic, Hebrew and Arabic.
    (_bytes(0xC3, 0xC5) | _bytes(0xCE, 0xD1) | _bytes(0xD7, 0xD9), 8, _INSIDE, _WORDS | _STARTS),
    # The scripts of India, and Thai; punctuation and kana; ideographs and Hangul.
    (_bytes(0xE0, 0xE0), 32, _bytes(0xA4, 0xB9), _INSIDE),
    (_bytes(0xE2, 0xE3), 4, _bytes(0x80, 0x83), _INSIDE),
    (_bytes(0xE4, 0xED), 8, _INSIDE, _INSIDE),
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
    starts = {text[:4] for text in texts}
    banks = _banks(starts)
    shifts, bits = _hashes(starts) if len(starts) > BUCKETS else (bytes(17), b"")
    return bytes([len(banks)]) + shifts + b"".join(banks) + bits


def _hashes(starts: set[bytes]) -> tuple[bytes, bytes]:
    sizes = [min((len(s) for s in starts if s[0] >> 4 == high), default=4) for high in range(16)]
    shifts = [32 - 8 * size for size in sizes]
    keys = {int.from_bytes(s, "little") << shifts[s[0] >> 4] & _ANY_BYTE for s in starts}
    hash_shift = 32 - min(len(keys).bit_length() + 6, _MOST_HASH_BITS)
    bits = bytearray(1 << 32 - hash_shift - 3)
    for key in keys:
        index, bit = divmod((key * 0x9E3779B1 & _ANY_BYTE) >> hash_shift, 8)
        bits[index] |= 1 << bit
    return bytes([hash_shift, *shifts]), bytes(bits)


def _banks(starts: set[bytes]) -> list[bytes]:
    """Starts with the same first byte are joined first, as there are too many to compare all."""
    by_first: dict[int, dict[bytes, int]] = {}
    for start in sorted({start[:3] for start in starts}):
        by_second = by_first.setdefault(start[0], {})
        by_second[start[:2]] = by_second.get(start[:2], 0) | _group_of(start)
    each = max(1, _MOST_FINE_GROUPS // max(1, len(by_first)))
    fine = [
        group for alike in by_first.values() for group in joined([*alike.values()], each, _passes)
    ]
    groups = joined(fine, 2 * BUCKETS if len(fine) > 2 * BUCKETS else BUCKETS, _passes)
    buckets = [[_allowed(group >> shift & _ANY_BYTE) for shift in (0, 32, 64)] for group in groups]
    banks = (buckets[first:][:BUCKETS] for first in range(0, len(buckets), BUCKETS))
    return [b"".join(bytes(Probe(o, 0, 0, *tables(bank, o))) for o in range(3)) for bank in banks]


def _group_of(start: bytes) -> int:
    places = [1 << (byte & 15) | 1 << 16 + (byte >> 4) for byte in start] + [_ANY_BYTE] * 2
    return places[0] | places[1] << 32 | places[2] << 64


def _passes(group: int) -> int:
    """How often the group lets a place pass. It is a whole number, to be the same everywhere."""
    second, third = _allowed(group >> 32 & _ANY_BYTE), _allowed(group >> 64)
    total = 0
    for weight, after, last, choices in _kinds_of(group & _ANY_BYTE):
        total += weight * (second & after).bit_count() * (third & last).bit_count() // choices
    return total


@cache
def _kinds_of(first: int) -> list[tuple[int, int, int, int]]:
    """The rows of the model that a first byte allows."""
    return [
        (weight * found.bit_count() << 20, after, last, after.bit_count() * last.bit_count())
        for kind, weight, after, last in _MODEL
        if (found := _allowed(first) & kind)
    ]


@cache
def _allowed(halves: int) -> int:
    """The bytes, as 256 bits."""
    return sum((halves & 0xFFFF) << 16 * high for high in range(16) if halves >> 16 + high & 1)
