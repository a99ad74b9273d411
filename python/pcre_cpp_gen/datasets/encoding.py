"""Turns text into UTF-8 without a byte-order mark. What should be UTF-8 already is only watched."""

from __future__ import annotations

import codecs
from itertools import chain

from ..errors import InputError, printable
from ..inputs.text_file import BYTE_ORDER_MARKS, encoding_of
from .chunks import Chunks, peek, warn

_LONGEST_CHARACTER = 4


def check_encoding(encoding: str) -> None:
    try:
        "".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"unknown encoding '{printable(encoding)}'",
            fix="give one of Python's names, such as cp1252, latin-1, shift_jis or utf-16-le",
        ) from None


def as_utf8(name: str, chunks: Chunks, encoding: str | None) -> Chunks:
    """A byte-order mark counts for more than `encoding`, so a folder may have both kinds."""
    head, chunks = peek(chunks, BYTE_ORDER_MARKS)
    mark = next(filter(head.startswith, BYTE_ORDER_MARKS), b"")
    if mark:
        encoding = BYTE_ORDER_MARKS[mark]
        chunks = filter(None, chain([next(chunks)[len(mark) :]], chunks))
    elif encoding is None:
        encoding = encoding_of(head)
        if encoding != "UTF-8":
            warn(
                f"{name} has no byte-order mark, and is read as {encoding}",
                "if that is wrong, pass --encoding or --raw",
            )
    elif (family := codecs.lookup(encoding).name.upper()) in ("UTF-16", "UTF-32"):
        encoding = guess if (guess := encoding_of(head)).startswith(family) else f"{family}-LE"
    if codecs.lookup(encoding).name in ("utf-8", "utf-8-sig"):
        return _watched(name, chunks, len(mark))
    return _transcoded(name, chunks, encoding, len(mark))


def _transcoded(name: str, chunks: Chunks, encoding: str, offset: int) -> Chunks:
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in chain(chunks, [b""]):
        offset += len(chunk)
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                offset -= len(error.object) - error.start
            raise InputError(
                f"{name} is not valid {printable(encoding)} at byte {offset:,}",
                fix="name its encoding with --encoding, or pass --raw to split its bytes",
            ) from None
        if text:
            yield text.encode(errors="surrogatepass")


def _watched(name: str, chunks: Chunks, offset: int) -> Chunks:
    """The same chunks, with a warning at the first byte that is not UTF-8."""
    from ..bindings.native import native

    last = b""  # The last character so far, which may be incomplete. It starts at `offset`.
    for chunk in chain(chunks, [b""]):
        first = _boundary(chunk, range(min(len(chunk), _LONGEST_CHARACTER)))
        if first is None and chunk and len(last + chunk) <= _LONGEST_CHARACTER:
            last += chunk
            yield chunk
            continue
        start = len(chunk) if first is None else first
        end = _boundary(chunk, range(len(chunk) - 1, start - 1, -1)[:_LONGEST_CHARACTER])
        end = len(chunk) if end is None else end
        if not (
            native.is_utf8(last + chunk[:start]) and native.is_utf8(memoryview(chunk)[start:end])
        ):
            _warn_of_fault(name, last + chunk, offset)
            yield from filter(None, chain([chunk], chunks))
            return
        offset += len(last) + end
        last = chunk[end:]
        if chunk:
            yield chunk


def _boundary(chunk: bytes, places: range) -> int | None:
    return next((place for place in places if chunk[place] & 0xC0 != 0x80), None)


def _warn_of_fault(name: str, data: bytes, offset: int) -> None:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        warn(
            f"{name} is not UTF-8 at byte {offset + error.start:,} (0x{data[error.start]:02X}); "
            "each such byte is split as one character",
            "name its encoding with --encoding, such as cp1252, or pass --raw",
        )
