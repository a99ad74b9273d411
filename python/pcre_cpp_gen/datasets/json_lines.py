"""JSON Lines: one object on each line, with the text in one of its fields."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from ..errors import InputError, printable
from .chunks import Chunks, listed, warn
from .compression import ArchiveError

# Numbers are never needed, and Python refuses a long integer.
_decode = json.JSONDecoder(parse_int=float).decode

_OBJECT_START = re.compile(rb'\s*\{\s*"(?:[^"\\\r\n]|\\.)*"\s*:')
_KINDS = {
    float: "a number",
    bool: "a boolean",
    list: "an array",
    dict: "an object",
    str: "a string",
    type(None): "null",
}
_MISSING = object()


class _BadLineError(Exception):
    pass


def apparent_fields(head: bytes) -> str | None:
    """None unless a file that starts so looks like JSON Lines. Else a remark on its fields."""
    if not _OBJECT_START.match(head):
        return None
    first, *others = head.lstrip().splitlines(keepends=True)
    try:
        return f" (it has {listed(_decode(first.decode(errors='replace')))})"
    except (ValueError, RecursionError):
        return None if others or first.endswith(b"\n") else ""


def texts(name: str, chunks: Chunks, field: str) -> Iterator[list[bytes]]:
    """In batches. A blank line is no record, and null is no text."""
    number, warned = 0, False
    try:
        for lines in _lines(chunks):
            batch = []
            for line in lines:
                number += 1
                if not line or line.isspace():
                    continue
                if (text := _text(line, field)) is not None:
                    batch.append(text)
                elif not warned:
                    warned = True
                    warn(f"{name}, line {number}: the field is null; such records have no pieces")
            yield batch
    except _BadLineError as error:
        raise InputError(f"{name}, line {number}: {error}") from None
    except ArchiveError as error:
        raise InputError(f"{error.message}, in line {number + 1}", fix=error.fix) from None


def _lines(chunks: Chunks) -> Iterator[list[bytes]]:
    unfinished: list[bytes] = []
    for chunk in chunks:
        # A final CR may be half of CR LF.
        end = chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r", 0, -1) + 1
        if end:
            yield b"".join([*unfinished, chunk[:end]]).splitlines()
            unfinished.clear()
        unfinished.append(chunk[end:])
    yield b"".join(unfinished).splitlines()


def _text(line: bytes, field: str) -> bytes | None:
    try:
        # Files that were joined with `cat` have a byte-order mark in the middle.
        record = _decode(line.decode(errors="surrogateescape").removeprefix("\ufeff"))
    except json.JSONDecodeError as error:
        raise _BadLineError(
            f"not a line of JSON ({error.msg.removesuffix(' at')} at column {error.colno})\n"
            "fix: --field reads Parquet, or JSON Lines, which has one whole object on each line"
        ) from None
    except RecursionError:
        raise _BadLineError("the JSON is nested too deeply") from None
    if not isinstance(record, dict):
        raise _BadLineError(f"the record is {_KINDS[type(record)]}, not an object")
    value = record[field] if field in record else _nested(record, field)
    if isinstance(value, str):
        try:
            return value.encode(errors="surrogateescape")
        except UnicodeEncodeError:
            return value.encode(errors="surrogatepass")
    if value is None:
        return None
    if value is _MISSING:
        raise _BadLineError(f"no field {listed([field])}; the record has {listed(record)}")
    raise _BadLineError(f'the field "{printable(field)}" is {_KINDS[type(value)]}, not a string')


def _nested(value: Any, path: str) -> Any:
    for key in path.split("."):
        if value is not None:
            value = value.get(key, _MISSING) if isinstance(value, dict) else _MISSING
    return value
