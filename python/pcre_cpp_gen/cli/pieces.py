"""Writes pieces to standard output. An int among them is the id of an added token."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import cycle
from json.encoder import encode_basestring
from typing import TYPE_CHECKING, Any, TypeVar

from ..errors import printable

if TYPE_CHECKING:
    from ..bindings.tokenizing import Tokenizer
    from ..datasets.rows import Rows

_T = TypeVar("_T")

_COLORS = ("\x1b[30;46m", "\x1b[30;43m", "\x1b[30;42m", "\x1b[30;45m")
_FAINT = "\x1b[2m"
_RESET = "\x1b[0m"
# Some readers of JSON Lines take these for the end of a line.
_LINE_BREAKS = ("\x85", "\u2028", "\u2029")

_AT_ONCE = 1 << 14

Piece = bytes | str | int
Batches = Iterable[Sequence[Piece]]


def wants_color() -> bool:
    forbidden = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return sys.stdout.isatty() and not forbidden


def write_json(batches: Batches) -> None:
    for pieces in _in_parts(batches):
        lines = {piece: _as_bytes(f"{_json(piece)}\n") for piece in set(pieces)}
        _write(b"".join(map(lines.__getitem__, pieces)))


def write_colored(batches: Batches) -> None:
    """The pieces of one text."""
    colors = cycle(_COLORS)
    shown = "\n"
    for pieces in _in_parts(batches):
        shown = "".join(_colored(piece, next(colors)) for piece in pieces)
        _write(shown.encode(sys.stdout.encoding, errors="backslashreplace"))
    if not shown.endswith("\n"):
        _write(b"\n")


def write_frequencies(counts: Counter[Any]) -> None:
    for rows in _in_parts([counts.most_common()]):
        lines = [f"[{_json(piece)}, {count}]\n" for piece, count in rows]
        _write(_as_bytes("".join(lines)))


def json_bytes(text: str) -> bytes:
    return _as_bytes(encode_basestring(text))


class TokenPainter:
    """An `IdWriter` that shows each token in colour, and its id after it."""

    def __init__(self, tokenizer: Tokenizer) -> None:
        self._tokenizer, self._colors = tokenizer, cycle(_COLORS)
        self._text_of = cache(self._text)

    def prepare(self, rows: Rows) -> Rows:
        return rows

    def write(self, rows: Rows) -> None:
        for ids in rows:
            shown = ""
            for part in _in_parts([ids or ()]):
                shown = "".join(map(self._painted, part))
                _write(shown.encode(sys.stdout.encoding, errors="backslashreplace"))
            if not rows.is_open and not shown.endswith("\n"):
                _write(b"\n")

    def close(self, is_complete: bool) -> None:
        pass

    def _painted(self, number: int) -> str:
        text, end = self._text_of(number)
        return f"{next(self._colors)}{text}{_RESET}{_FAINT}{number}{_RESET}{end}"

    def _text(self, number: int) -> tuple[str, str]:
        """As it is after another token, since a first one can lose its space."""
        decode = self._tokenizer.decode_bytes
        text = decode([number] * 2)[len(decode([number])) :].decode(errors="backslashreplace")
        text = text or self._tokenizer.id_to_token(number) or ""
        return printable(text), "\n" if text.endswith("\n") else " "


def _in_parts(batches: Iterable[Sequence[_T]]) -> Iterator[Sequence[_T]]:
    """Writing takes a hundred bytes of memory for each item."""
    for items in batches:
        for start in range(0, len(items), _AT_ONCE):
            yield items[start : start + _AT_ONCE]


def _colored(piece: Piece, color: str) -> str:
    """Shows control characters as escapes, so that a file cannot command the terminal."""
    text = f"<token {piece}>" if isinstance(piece, int) else _as_str(piece)
    *lines, last = map(printable, text.split("\n"))
    shown = [f"{color}{line}\\n{_RESET}\n" for line in lines]
    return "".join(shown) + (f"{color}{last}{_RESET}" if last else "")


def _json(piece: Piece) -> str:
    if isinstance(piece, bytes):
        piece = piece.decode(errors="surrogateescape")
    return encode_basestring(piece) if isinstance(piece, str) else str(piece)


def _as_str(piece: bytes | str) -> str:
    return piece if isinstance(piece, str) else piece.decode(errors="surrogateescape")


def _as_bytes(lines: str) -> bytes:
    if not lines.isascii():
        for line_break in _LINE_BREAKS:
            lines = lines.replace(line_break, f"\\u{ord(line_break):04x}")
    return lines.encode(errors="backslashreplace")


def _write(data: bytes) -> None:
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()
