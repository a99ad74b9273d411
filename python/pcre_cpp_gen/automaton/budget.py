"""Limits on the automaton. They count work, never seconds, so that the output is reproducible."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

MAX_PROGRAM_NODES = 4000
MAX_CLASSES = 255
MAX_STATES = 2048
"""For each side of a minimal machine. The runtime keeps that many states on the stack."""

MAX_OUTPUT_ENTRIES = 400_000
MAX_STEPS = 8_000_000
"""For a whole splitter. It is about two seconds of Python."""


class NoAutomatonError(Exception):
    """The automaton cannot serve. The message says why, as a clause about the pattern."""


class Budget:
    def __init__(self, steps: int = MAX_STEPS) -> None:
        self.limit = self.remaining = steps

    @staticmethod
    def unlimited() -> Budget:
        return Budget(sys.maxsize)

    @contextmanager
    def share(self, divisor: int) -> Iterator[Budget]:
        """A part of what remains, for an attempt that may fail."""
        part = Budget(self.remaining // divisor)
        try:
            yield part
        finally:
            self.remaining -= part.limit - max(part.remaining, 0)

    def spend(self, steps: int, activity: str) -> None:
        self.remaining -= steps
        if self.remaining < 0:
            raise NoAutomatonError(f"{activity} is over the budget of {self.limit:,} steps")


def require_at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise NoAutomatonError(f"it needs more than {limit:,} {what}")
