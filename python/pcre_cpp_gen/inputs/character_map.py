"""Reads `precompiled_charsmap`, SentencePiece's rules for normalizing.

It is base64 of the size of a trie, the trie, and the replacements, each ended by a NUL. The trie is
a double array (darts-clone).
"""

from __future__ import annotations

import base64
import struct
from collections import defaultdict
from collections.abc import Callable, Iterator

from ..errors import InputError
from ..pipeline.double_array import HAS_VALUE, IS_VALUE, base_of
from .json_file import Value
from .normalizing import LONGEST_CLUSTER

_MOST_NODES = 1_000_000


def read_character_map(value: Value) -> tuple[tuple[str, str], ...]:
    """The rules that tokenizers can reach: it takes the shortest that fits a short text."""
    text = value.string()
    try:
        data = base64.b64decode(text, validate=True)
    except ValueError as error:
        raise value.place.error(f"{value.label} is not valid base64: {error}") from None
    if not data:
        return ()
    trie = _Trie(data, lambda cause, fix: value.place.error(f"{value.label} {cause}", fix))
    return tuple(sorted(trie.rules()))


def check_character_map(data: bytes, error: Callable[[str, str], InputError]) -> None:
    """For one that stays as it is stored. `error` takes a cause and a fix."""
    if data:
        _Trie(data, lambda cause, fix: error(f"its character map {cause}", fix))


class _Trie:
    def __init__(self, data: bytes, error: Callable[[str, str], InputError]) -> None:
        self._error = error
        size = int.from_bytes(data[:4], "little")
        if not 4 <= size <= len(data) - 4:
            raise self._broken(f"it has {len(data)} bytes, but claims a trie of {size}")
        self._units: tuple[int, ...] = struct.unpack_from(f"<{size // 4}I", data, 4)
        self._texts = data[4 + size // 4 * 4 :]
        self._children = defaultdict(list)
        for index, unit in enumerate(self._units):
            if unit & 0xFF and not unit & IS_VALUE:
                self._children[index ^ unit & 0xFF].append(index)
        self._check_every_node()

    def rules(self) -> Iterator[tuple[str, str]]:
        nodes = [(0, b"")]
        for node, key in nodes:
            if key and self._units[node] & HAS_VALUE:
                yield self._decoded(key, f"the rule at entry {node}"), self._replacement(node)
            elif len(key) < LONGEST_CLUSTER:
                children = self._children[self._base(node)]
                nodes += ((child, key + bytes([self._units[child] & 0xFF])) for child in children)
            if len(nodes) > _MOST_NODES:
                raise self._broken(f"it has more than {_MOST_NODES:,} short rules")

    def _check_every_node(self) -> None:
        nodes, seen = [0], {0}
        for node in nodes:
            if node and self._units[node] & HAS_VALUE:
                self._replacement(node)
            fresh = [child for child in self._children[self._base(node)] if child not in seen]
            seen.update(fresh)
            nodes += fresh

    def _base(self, node: int) -> int:
        base = base_of(self._units, node)
        if base >= len(self._units):
            raise self._broken(
                f"entry {node} points outside the trie of {len(self._units)} entries"
            )
        return base

    def _replacement(self, node: int) -> str:
        start = self._units[self._base(node)] & ~IS_VALUE
        if start > len(self._texts):
            size = len(self._texts)
            raise self._broken(f"entry {node} points outside the {size} bytes of replacements")
        end = self._texts.find(b"\0", start)
        text = self._texts[start : end if end >= 0 else None]
        return self._decoded(text, f"the replacement of entry {node}")

    def _decoded(self, text: bytes, what: str) -> str:
        try:
            return text.decode()
        except UnicodeDecodeError:
            raise self._broken(f"{what} is not valid UTF-8") from None

    def _broken(self, cause: str) -> InputError:
        return self._error(f"is broken: {cause}", "fetch or save the file again")
