"""Contenders are checked against each other, and then timed in turns."""

from __future__ import annotations

import functools
import itertools
import time
from array import array
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import regex

from . import BenchError
from .texts import Workload

_TURN_SECONDS = 0.008
"""In its turn, a contender runs again and again for this long, which also warms its tables."""


class Contender(Protocol):
    def seconds(self, workload: Workload) -> float:
        """The time of one pass over all texts."""

    def results(self, workload: Workload) -> array[int]:
        """What it finds, usually the ends of the pieces, as offsets in the buffer."""


@dataclass(frozen=True)
class RegexModule:
    """`regex.findall`, on text that is already a `str`. It is also the reference for the pieces."""

    pattern: str

    def seconds(self, workload: Workload) -> float:
        findall, texts = regex.compile(self.pattern).findall, _decoded(workload)
        start = time.perf_counter()
        for text in texts:
            findall(text)
        return time.perf_counter() - start

    def results(self, workload: Workload) -> array[int]:
        ends, offset = array("I"), 0
        for text in _decoded(workload):
            done = 0
            cuts = [cut for match in regex.finditer(self.pattern, text) for cut in match.span()]
            for cut in [*cuts, len(text)]:
                if cut > done:
                    offset += len(text[done:cut].encode())
                    ends.append(offset)
                    done = cut
        return ends


def differing_cuts(found: array[int], expected: array[int]) -> int:
    return 0 if found == expected else max(1, len(set(found) ^ set(expected)))


def require_equal(found: array[int], expected: array[int], what: str) -> None:
    if found != expected:
        first = min(set(found) ^ set(expected), default=0)
        raise BenchError(f"{what}: the pieces differ, first at byte {first}")


def best_seconds(runs: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """Each run returns the seconds that it took. Taking turns spreads any noise over them all."""
    best = dict.fromkeys(runs, float("inf"))
    for _ in range(rounds):
        for name, run in runs.items():
            end_of_turn = time.perf_counter() + _TURN_SECONDS
            best[name] = min(best[name], run())
            while time.perf_counter() < end_of_turn:
                best[name] = min(best[name], run())
    return best


def race(contenders: Mapping[str, Contender], workload: Workload, rounds: int) -> dict[str, float]:
    """The best speed of each, in MB/s."""
    runs = {name: functools.partial(c.seconds, workload) for name, c in contenders.items()}
    return {name: len(workload.data) / s / 1e6 for name, s in best_seconds(runs, rounds).items()}


def _decoded(workload: Workload) -> list[str]:
    return [workload.data[a:b].decode() for a, b in itertools.pairwise(workload.bounds)]
