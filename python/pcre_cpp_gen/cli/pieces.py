"""Writes pieces to standard output. An int among them is the id of an added token."""

from __future__ import annotations

import json
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import cycle

from ..errors import printable

_COLORS = ("\x1b[30;46m", "\x1b[30;43m", "\x1b[30;42m", "\x1b[30;45m")
_RESET = "\x1b[0m"
# Some readers of JSON Lines take these for the end of a line.
_LINE_BREAKS = ("\x85", "\u2028", "\u2029")

_encode = json.JSONEncoder(ensure_ascii=False).encode

Batches = Iterable[Sequence[bytes | int]]


def write_json(batches: Batches) -> None:
    for pieces in batches:
        lines = {piece: _as_bytes(f"{_json(piece)}\n") for piece in set(pieces)}
        _write(b"".join(map(lines.__getitem__, pieces)))


def write_colored(batches: Batches) -> None:
    """The pieces of one text."""
    colors = cycle(_COLORS)
    shown = "\n"
    for pieces in filter(None, batches):
        shown = "".join(_colored(piece, next(colors)) for piece in pieces)
        _write(shown.encode(sys.stdout.encoding, errors="backslashreplace"))
    if not shown.endswith("\n"):
        _write(b"\n")


def write_frequencies(counts: Counter[bytes]) -> None:
    rows, at_once = counts.most_common(), 1 << 14
    for start in range(0, len(rows), at_once):
        lines = [f"[{_json(piece)}, {count}]\n" for piece, count in rows[start : start + at_once]]
        _write(_as_bytes("".join(lines)))


def _colored(piece: bytes | int, color: str) -> str:
    """Shows control characters as escapes, so that a file cannot command the terminal."""
    text = f"<token {piece}>" if isinstance(piece, int) else piece.decode(errors="surrogateescape")
    *lines, last = map(printable, text.split("\n"))
    shown = [f"{color}{line}\\n{_RESET}\n" for line in lines]
    return "".join(shown) + (f"{color}{last}{_RESET}" if last else "")


def _json(piece: bytes | int) -> str:
    return str(piece) if isinstance(piece, int) else _encode(piece.decode(errors="surrogateescape"))


def _as_bytes(lines: str) -> bytes:
    if not lines.isascii():
        for line_break in _LINE_BREAKS:
            lines = lines.replace(line_break, f"\\u{ord(line_break):04x}")
    return lines.encode(errors="backslashreplace")


def _write(data: bytes) -> None:
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()
