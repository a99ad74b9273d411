"""Reads the texts that a command is given: in chunks, and byte for byte."""

from __future__ import annotations

import codecs
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from time import monotonic

from ..errors import InputError, PatternWarning, printable

STANDARD_INPUT = "-"

_CHUNK_SIZE = 1 << 18
_SECONDS_BEFORE_PROGRESS = 1.0
_SECONDS_BETWEEN_UPDATES = 0.2
_CLEAR_LINE = "\r\x1b[K"


def require_readable(paths: Iterable[str]) -> None:
    """Finds a misspelled name before any long work begins."""
    for path in paths:
        if path == STANDARD_INPUT:
            if sys.stdin is None:
                raise InputError("cannot read standard input: it is closed")
        elif not os.path.exists(path):
            raise InputError(f"cannot read {path!r}: no such file")
        elif os.path.isdir(path):
            raise InputError(f"cannot read {path!r}: it is a folder")
        elif not os.access(path, os.R_OK):
            raise InputError(f"cannot read {path!r}: permission denied")


def read_chunks(path: str) -> Iterator[bytes]:
    """Yields whatever has arrived, so that a slow pipe is not held up."""
    with nullcontext(sys.stdin) if path == STANDARD_INPUT else open(path, "rb") as file:
        chunk = os.read(file.fileno(), _CHUNK_SIZE)
        if chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            message = f"{path!r} looks like UTF-16, but its bytes are split as UTF-8"
            fix = "convert it first, for example with iconv -f UTF-16 -t UTF-8"
            warnings.warn(PatternWarning(message, fix=fix), stacklevel=1)
        while chunk:
            yield chunk
            chunk = os.read(file.fileno(), _CHUNK_SIZE)


def with_progress(path: str, chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Keeps a status line on standard error once the file has proved to be a long one."""
    total = os.path.getsize(path) if path != STANDARD_INPUT else 0
    done, shown = 0, False
    next_update = monotonic() + _SECONDS_BEFORE_PROGRESS
    try:
        for chunk in chunks:
            yield chunk
            done += len(chunk)
            if monotonic() >= next_update:
                next_update, shown = monotonic() + _SECONDS_BETWEEN_UPDATES, True
                share = f" of {total / 1e6:,.0f} MB ({done / total:.0%})" if total else " MB"
                name = printable(os.path.basename(path))[:40]
                _show_status(f"{name}: {done / 1e6:,.0f}{share}")
    finally:
        if shown:
            _show_status("")


def _show_status(text: str) -> None:
    print(_CLEAR_LINE + text, end="", file=sys.stderr, flush=True)
