"""Finds files, and reads their bytes."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext

from ..errors import InputError
from .chunks import CHUNK_SIZE, Chunks

STANDARD_INPUT = "-"

# Tables split this much in the time that a compiler takes, even if it is compressed.
_SMALL_SIZE = 32 << 20
# A program that has much to say writes at least this much at once.
_FULL_BUFFER = 4096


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


def are_small(paths: Iterable[str]) -> bool:
    """A guess, for which it may wait until standard input has something to read."""
    size = 0
    for path in paths:
        status = os.stat(sys.stdin.fileno() if path == STANDARD_INPUT else path)
        if stat.S_ISREG(status.st_mode):
            size += status.st_size
        elif path != STANDARD_INPUT or not (sys.stdin.isatty() or _pipe_starts_small()):
            return False
    return size <= _SMALL_SIZE


def _pipe_starts_small() -> bool:
    if sys.platform == "win32":
        return False
    import fcntl
    import select
    import termios

    try:
        select.select([sys.stdin], [], [])
        waiting = fcntl.ioctl(sys.stdin, termios.FIONREAD, bytes(4))
    except OSError:
        return False
    return int.from_bytes(waiting, sys.byteorder) < _FULL_BUFFER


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
