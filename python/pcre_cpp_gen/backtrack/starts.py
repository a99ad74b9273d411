"""Which starts a search can skip without trying them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from ..tree import (
    TEXT_START,
    Alternation,
    Atomic,
    Backreference,
    Capture,
    Chars,
    Concat,
    Node,
    Repeat,
    SearchStart,
    Verb,
    contains,
    is_plain,
    walk,
)
from .first import ALL_BYTES, ANYTHING, NON_ASCII_BYTES, Openings, first_bytes
from .lengths import UNBOUNDED, byte_range, literal_bytes

_LONGEST_LITERAL = 16

_COMMON_BYTES = b" etaoinsrhldcum\n,.fpgwyb01v2k"
"""The bytes of ordinary text, the most frequent first."""


@dataclass(frozen=True)
class RequiredLiteral:
    """See required_literal.h."""

    data: bytes
    min_offset: int
    max_offset: int
    bytes_before: int

    @property
    def rarest(self) -> int:
        return max(range(len(self.data)), key=lambda index: _rarity(self.data[index]))


@dataclass(frozen=True)
class Starts:
    only_origin: bool
    """A match can start only where the search does."""

    fewest_bytes: int
    first_bytes: int | None
    """None if a match can start at the end of the text, or with any byte."""

    literal: RequiredLiteral | None


def find_starts(root: Node) -> Starts:
    has_verbs = contains(root, Verb)
    fewest_bytes = 0 if has_verbs else byte_range(root)[0]
    if _is_anchored(root):
        return Starts(True, fewest_bytes, None, None)
    first = Openings().of(root).before(ANYTHING)
    mask = ALL_BYTES if first.end_of_text else first_bytes(first.characters)
    literal = max(_required_literals(root), key=_merit, default=None) if is_plain(root) else None
    return Starts(False, fewest_bytes, None if mask == ALL_BYTES else mask, literal)


def _is_anchored(node: Node) -> bool:
    match node:
        case Concat(items):
            return bool(items) and _is_anchored(items[0])
        case Alternation(options):
            return all(map(_is_anchored, options))
        case Atomic(body) | Capture(body):
            return _is_anchored(body)
    return isinstance(node, SearchStart) or node == TEXT_START


def _required_literals(root: Node) -> Iterator[RequiredLiteral]:
    min_offset = max_offset = bytes_before = 0
    nodes = _sequence(root)
    while nodes and literal_bytes(nodes[-1]) is None:
        nodes.pop()
    for is_literal, group in groupby(nodes, lambda n: literal_bytes(n) is not None):
        part = Concat(tuple(group))
        if is_literal:
            data = b"".join(literal_bytes(item) or b"" for item in part.items[:_LONGEST_LITERAL])
            yield RequiredLiteral(data, min_offset, min(max_offset, UNBOUNDED), bytes_before)
        least, most = byte_range(part)
        min_offset, max_offset = min_offset + least, max_offset + most
        bytes_before |= _possible_bytes(part)


def _sequence(node: Node) -> list[Node]:
    """Nodes through which every match goes, in order."""
    match node:
        case Concat(items):
            return [part for item in items for part in _sequence(item)]
        case Atomic(body) | Capture(body):
            return _sequence(body)
        case Repeat(body, minimum, maximum) if minimum > 0:
            return [*_sequence(body), Repeat(body, minimum - 1, maximum and maximum - 1)]
    return [node]


def _possible_bytes(part: Node) -> int:
    mask = 0
    for node in walk(part):
        if isinstance(node, Backreference):
            return ALL_BYTES
        if isinstance(node, Chars):
            mask |= first_bytes(node.members)
    return mask | NON_ASCII_BYTES if mask & NON_ASCII_BYTES else mask


def _merit(literal: RequiredLiteral) -> tuple[int, int]:
    return _rarity(literal.data[literal.rarest]), len(literal.data)


def _rarity(byte: int) -> int:
    is_lead = byte >= 0xC0
    if is_lead:
        return 0
    return _COMMON_BYTES.index(byte) if byte in _COMMON_BYTES else len(_COMMON_BYTES)
