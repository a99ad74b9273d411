"""The arrays of sentencepiece.h. Its tries are double arrays, as SentencePiece stores them."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..spec.steps import SentencePieceNormalizer

IS_VALUE = 1 << 31
HAS_VALUE = 1 << 8


def base_of(units: Sequence[int], node: int) -> int:
    """The child of a node for a byte is at its base XOR that byte."""
    return node ^ (units[node] >> 10 << (units[node] >> 6 & 8))


def normalizer_arrays(step: SentencePieceNormalizer) -> tuple[list[int], bytes]:
    """Its `numbers` and its `bytes`."""
    count = int.from_bytes(step.character_map[:4], "little") // 4
    rules = struct.unpack_from(f"<{count}I", step.character_map, 4) if count else ()
    kept = _double_array(sorted(text.encode() for text in step.kept)) if step.kept else []
    loud = {*_ascii_starts(rules), *_ascii_starts(kept)}
    is_quiet = [int(byte < 0x80 and byte not in loud) for byte in range(256)]
    return [len(rules), len(kept), *is_quiet, *rules, *kept], step.character_map[4 + 4 * count :]


def _ascii_starts(units: Sequence[int]) -> Iterator[int]:
    """The ASCII characters that are a key, or that start one with more ASCII."""

    def children(node: int) -> Iterator[int]:
        base = base_of(units, node)
        for byte in range(1, 0x80):
            if base ^ byte < len(units) and units[base ^ byte] & (IS_VALUE | 0xFF) == byte:
                yield base ^ byte

    for child in children(0) if units else ():
        if units[child] & HAS_VALUE or list(children(child)):
            yield units[child] & 0xFF


def _double_array(keys: list[bytes]) -> list[int]:
    """The keys are sorted, and hold no NUL. Their values are 0."""
    units, base = {0: 0}, 0
    nodes = [(0, keys, 0)]
    for node, below, depth in nodes:
        # The byte 0 leads to the value.
        groups = groupby(below, lambda key: key[depth] if depth < len(key) else 0)  # noqa: B023
        by_byte = {byte: list(group) for byte, group in groups}
        base += 1
        while any(base ^ byte in units for byte in by_byte):
            base += 1
        units[node] |= (node ^ base) << 10 | HAS_VALUE * (0 in by_byte)
        for byte, group in by_byte.items():
            units[base ^ byte] = byte or IS_VALUE
            if byte:
                nodes.append((base ^ byte, group, depth + 1))
    return [units.get(index, 0) for index in range(max(units) + 1)]
