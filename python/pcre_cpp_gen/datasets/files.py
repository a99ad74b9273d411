"""Finds files, and reads their bytes."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext

from ..errors import InputError
from .chunks import CHUNK_SIZE, Chunks

STANDARD_INPUT = "-"


def name_of(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else repr(path)


def find_files(paths: Iterable[str]) -> list[str]:
    """With each folder's files in its place. It finds a misspelled name before any long work."""
    files = []
    for path in paths:
        if path == STANDARD_INPUT or not os.path.isdir(path):
            files.append(path)
        elif inside := list(_walk(path, set())):
            files += inside
        else:
            raise InputError(f"the folder {path!r} has no files, except those named .* or _*")
    for path in files:
        if path == STANDARD_INPUT:
            if sys.stdin is None:
                raise InputError("cannot read standard input: it is closed")
        elif not os.path.exists(path):
            raise InputError(f"cannot read {path!r}: no such file")
        elif not os.access(path, os.R_OK):
            raise InputError(f"cannot read {path!r}: permission denied")
    return files


def _walk(folder: str, seen: set[str]) -> Iterator[str]:
    """It follows links, once. Like Spark and pyarrow, it passes over `.git` and `_SUCCESS`."""
    if (real := os.path.realpath(folder)) in seen:
        return
    seen.add(real)
    for name in sorted(os.listdir(folder)):
        if not name.startswith((".", "_")):
            path = os.path.join(folder, name)
            yield from _walk(path, seen) if os.path.isdir(path) else [path]


def read_chunks(
    path: str, progress: Callable[[int], None] = lambda _: None, size: int = CHUNK_SIZE
) -> Chunks:
    """Yields whatever has arrived, so that a slow pipe is not held up."""
    with nullcontext(sys.stdin) if path == STANDARD_INPUT else open(path, "rb") as file:
        # Only through Python's own reader does a Windows console give UTF-8.
        is_console = sys.platform == "win32" and file is sys.stdin and file.isatty()
        while chunk := sys.stdin.buffer.readline() if is_console else os.read(file.fileno(), size):
            yield chunk
            progress(len(chunk))
