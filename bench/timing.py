"""Contenders are checked against each other, and then timed in turns."""

from __future__ import annotations

import contextlib
import functools
import itertools
import statistics
import time
from array import array
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeVar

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

Run = Callable[[], float]
"""Returns the seconds that it took."""

_StandIn = Callable[[Mapping[Any, Run], object], None]
_stand_ins: list[_StandIn] = []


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


@contextlib.contextmanager
def replaced_by(stand_in: _StandIn) -> Iterator[None]:
    """It gets all runs and their label, and the times that the caller gets mean nothing."""
    _stand_ins.append(stand_in)
    try:
        yield
    finally:
        _stand_ins.pop()


def turn(run: Run) -> float:
    end = time.perf_counter() + _TURN_SECONDS
    best = run()
    while time.perf_counter() < end:
        best = min(best, run())
    return best


def best_seconds(runs: Mapping[_Key, Run], rounds: int, label: object = "") -> dict[_Key, float]:
    """Taking turns spreads any noise over them all. The label and a key together name a call."""
    if _stand_ins:
        _stand_ins[-1](runs, label)
        return dict.fromkeys(runs, 1.0)
    best = dict.fromkeys(runs, float("inf"))
    for number in range(rounds):
        for key, run in runs.items():
            if number % _SLOW_RUN_INTERVAL == 0 or best[key] <= _SLOW_RUN_SECONDS:
                best[key] = min(best[key], turn(run))
    return best


def median_seconds(runs: Mapping[_Key, Run], rounds: int, label: object = "") -> dict[_Key, float]:
    if _stand_ins:
        return best_seconds(runs, rounds, label)
    times = [{key: run() for key, run in runs.items()} for _ in range(rounds)]
    return {key: statistics.median(each[key] for each in times) for key in runs}


def race_all(
    heats: Mapping[_Key, Heat], rounds: int, label: object = ""
) -> dict[_Key, dict[str, float]]:
    """The best speeds, in MB/s. Each round visits every heat, so a busy second spoils none."""
    return _speeds(heats, best_seconds(_runs(heats), rounds, label))


def race_cold(
    heats: Mapping[_Key, Heat], rounds: int, label: object
) -> dict[_Key, dict[str, float]]:
    """The median speeds of one call after other work, in MB/s."""
    other_work = b"x" * _OTHER_WORK_BYTES
    runs = {key: functools.partial(_after, other_work, run) for key, run in _runs(heats).items()}
    return _speeds(heats, median_seconds(runs, rounds, (label, "cold")))


def race(
    contenders: Mapping[str, Contender], workload: Workload, rounds: int, label: object = ""
) -> dict[str, float]:
    return race_all({label: Heat(contenders, workload)}, rounds)[label]


def _after(other_work: bytes, run: Run) -> float:
    other_work.find(0)
    return run()


def _runs(heats: Mapping[_Key, Heat]) -> dict[tuple[_Key, str], Run]:
    return {
        (key, name): functools.partial(contender.seconds, heat.workload)
        for key, heat in heats.items()
        for name, contender in heat.contenders.items()
    }


def _speeds(
    heats: Mapping[_Key, Heat], times: Mapping[tuple[_Key, str], float]
) -> dict[_Key, dict[str, float]]:
    speeds: dict[_Key, dict[str, float]] = {key: {} for key in heats}
    for (key, name), seconds in times.items():
        speeds[key][name] = len(heats[key].workload.data) / seconds / 1e6
    return speeds


def _decoded(workload: Workload) -> list[str]:
    return [workload.data[a:b].decode() for a, b in itertools.pairwise(workload.bounds)]
