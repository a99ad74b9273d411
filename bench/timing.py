"""Contenders are checked against each other, and then timed in turns."""

from __future__ import annotations

import functools
import itertools
import statistics
import time
from array import array
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

import regex

from . import BenchError
from .texts import Workload

_TURN_SECONDS = 0.002
"""In its turn, a contender runs again and again for this long, which also warms its tables."""

# Noise matters less to a long run, so that gets only every third turn.
_SLOW_RUN_SECONDS = 0.03
_SLOW_RUN_INTERVAL = 3

_OTHER_WORK_BYTES = 64 << 20
"""Reading this much pushes the text, the output and the tables out of every cache."""

_Key = TypeVar("_Key")


class Contender(Protocol):
    def seconds(self, workload: Workload) -> float:
        """The time of one pass over all texts."""

    def results(self, workload: Workload) -> array[int]:
        """What it finds, usually the ends of the pieces, as offsets in the buffer."""


class Heat(NamedTuple):
    contenders: Mapping[str, Contender]
    workload: Workload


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


def seconds_of(function: Callable[..., object], *arguments: object) -> float:
    """Includes freeing the result."""
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def best_seconds(runs: Mapping[_Key, Callable[[], float]], rounds: int) -> dict[_Key, float]:
    """Each run returns the seconds that it took. Taking turns spreads any noise over them all."""
    best = dict.fromkeys(runs, float("inf"))
    for number in range(rounds):
        for key, run in runs.items():
            if number % _SLOW_RUN_INTERVAL != 0 and best[key] > _SLOW_RUN_SECONDS:
                continue
            end_of_turn = time.perf_counter() + _TURN_SECONDS
            best[key] = min(best[key], run())
            while time.perf_counter() < end_of_turn:
                best[key] = min(best[key], run())
    return best


def race_all(heats: Mapping[_Key, Heat], rounds: int) -> dict[_Key, dict[str, float]]:
    """The best speeds, in MB/s. Each round visits every heat, so a busy second spoils none."""
    runs = {
        (key, name): functools.partial(contender.seconds, heat.workload)
        for key, heat in heats.items()
        for name, contender in heat.contenders.items()
    }
    speeds: dict[_Key, dict[str, float]] = {key: {} for key in heats}
    for (key, name), seconds in best_seconds(runs, rounds).items():
        speeds[key][name] = len(heats[key].workload.data) / seconds / 1e6
    return speeds


def race_cold(heats: Mapping[_Key, Heat], rounds: int) -> dict[_Key, dict[str, float]]:
    """The median speeds of one call after other work, in MB/s."""
    other_work = b"x" * _OTHER_WORK_BYTES
    times = {key: {name: list[float]() for name in heat.contenders} for key, heat in heats.items()}
    for _, (key, heat) in itertools.product(range(rounds), heats.items()):
        for name, contender in heat.contenders.items():
            other_work.find(0)
            times[key][name].append(contender.seconds(heat.workload))
    return {
        key: {n: len(heats[key].workload.data) / statistics.median(t) / 1e6 for n, t in row.items()}
        for key, row in times.items()
    }


def race(contenders: Mapping[str, Contender], workload: Workload, rounds: int) -> dict[str, float]:
    return race_all({None: Heat(contenders, workload)}, rounds)[None]


def _decoded(workload: Workload) -> list[str]:
    return [workload.data[a:b].decode() for a, b in itertools.pairwise(workload.bounds)]
