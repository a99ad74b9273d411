"""What the readers share."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice

from ..errors import PatternWarning, printable

CHUNK_SIZE = 1 << 18

Chunks = Iterator[bytes]
"""Consecutive stretches of a file. None is empty."""

_MOST_FIELDS = 30


def peek(chunks: Chunks, marks: Collection[bytes] = ()) -> tuple[bytes, Chunks]:
    """The start of the data, and all of it again.

    It waits for more than one chunk only while that could complete one of the `marks`, so a slow
    pipe is not held up.
    """
    head = b""
    for chunk in chunks:
        head += chunk
        if not any(len(mark) > len(head) and mark.startswith(head) for mark in marks):
            break
    return head, chain([head] if head else [], chunks)


def listed(fields: Iterable[str]) -> str:
    names = [f'"{printable(field)}"' for field in islice(fields, _MOST_FIELDS + 1)]
    return ", ".join(names[:_MOST_FIELDS] + ["..."] * (len(names) > _MOST_FIELDS)) or "none"


def warn(message: str, fix: str | None = None) -> None:
    warnings.warn(PatternWarning(message, fix=fix), stacklevel=2)
