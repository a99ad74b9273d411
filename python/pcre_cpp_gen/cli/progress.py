"""A status line on standard error, once the work has proved to be long."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from time import monotonic

from ..datasets.files import STANDARD_INPUT
from ..errors import printable

_SECONDS_BEFORE_PROGRESS = 1.0
_SECONDS_BETWEEN_UPDATES = 0.2
_CLEAR_LINE = "\r\x1b[K"


class Progress:
    """Counts the bytes of all the files as they are stored."""

    def __init__(self, paths: Sequence[str], enabled: bool) -> None:
        sizes_known = STANDARD_INPUT not in paths and all(map(os.path.isfile, paths))
        self._total = sum(map(os.path.getsize, paths)) if sizes_known else 0
        self._done, self._shown, self._enabled = 0, False, enabled
        self._next_update = monotonic() + _SECONDS_BEFORE_PROGRESS

    def advance(self, path: str, size: int) -> None:
        self._done += size
        if self._enabled and (now := monotonic()) >= self._next_update:
            self._next_update, self._shown = now + _SECONDS_BETWEEN_UPDATES, True
            done, total = self._done, self._total
            share = f" of {total / 1e6:,.0f} MB ({done / total:.0%})" if total else " MB"
            # The cursor goes back, so that a warning writes over the status.
            _show(f"{printable(os.path.basename(path))[:40]}: {done / 1e6:,.0f}{share}\r")

    def clear(self) -> None:
        if self._shown:
            self._shown = False
            _show("")


def _show(text: str) -> None:
    print(_CLEAR_LINE + text, end="", file=sys.stderr, flush=True)
