"""Who races on a preset, and the check that all of them do the same job."""

from __future__ import annotations

import bisect
from array import array
from collections.abc import Collection, Mapping

from . import BenchError, report
from .native import Module
from .options import Options, patterns_of
from .texts import Workload
from .timing import (
    Contender,
    Heat,
    RegexModule,
    differing_cuts,
    race,
    race_all,
    race_cold,
    require_equal,
)

OURS = "pcre-cpp-gen"
PCRE2 = "PCRE2-JIT"
REGEX = "regex.findall"

Cell = tuple[str, ...]
"""The labels of a row, such as the preset and the text."""

TOLERATED_SHARE = 0.001
"""Of the cuts. Another Unicode version moves a few, and more mean that the job is another."""

_CHUNK_SIZES = (4096, 16384, 65536, 2**32)
_CHUNK_TRIAL_ROUNDS = 3


def against_pcre2(module: Module, preset: str, splitter: str | None = None) -> dict[str, Contender]:
    return {OURS: module.ours(splitter or preset), PCRE2: _pcre2(module, preset)}


def rivals(options: Options, module: Module, preset: str) -> dict[str, Contender]:
    found = {path.stem: module.rival(path, preset) for path in options.rivals}
    return {name: rival for name, rival in found.items() if rival is not None}


def rivals_in_best_chunks(
    options: Options, module: Module, preset: str, data: bytes, ends: array[int]
) -> dict[str, Contender]:
    """Some go several times as fast on a long text if they get it a little at a time."""
    chunks = {size: _chunk_bounds(data, ends, size) for size in _CHUNK_SIZES}
    best: dict[str, Contender] = {}
    for path in options.rivals:
        found = {str(size): module.rival(path, preset, bounds) for size, bounds in chunks.items()}
        if trial := {size: rival for size, rival in found.items() if rival is not None}:
            speeds = race(trial, Workload.whole(data), min(options.rounds, _CHUNK_TRIAL_ROUNDS))
            best[path.stem] = trial[max(speeds, key=speeds.__getitem__)]
    return best


def _chunk_bounds(data: bytes, ends: array[int], size: int) -> array[int]:
    """Chunks end where pieces do, but not after a blank, whose piece depends on what follows."""
    bounds = array("I", [0])
    while bounds[-1] < len(data):
        index = min(bisect.bisect_left(ends, bounds[-1] + size), len(ends) - 1)
        while index + 1 < len(ends) and data[ends[index] - 1 : ends[index]].isspace():
            index += 1
        bounds.append(ends[index])
    return bounds


def rival_speeds(options: Options, speeds: Mapping[str, float]) -> dict[str, float]:
    """`x-one.so` and `x-two.so` are two entry points of the rival x, and the faster one counts."""
    best: dict[str, float] = {}
    for path in options.rivals:
        if path.stem in speeds:
            name = path.stem.partition("-")[0]
            best[name] = max(best.get(name, 0), speeds[path.stem])
    return best


def reference(options: Options, module: Module, preset: str) -> Contender:
    """Whose pieces ours must equal."""
    patterns = patterns_of(preset)
    if options.quick or len(patterns) > 1:
        return _pcre2(module, preset)
    return RegexModule(patterns[0])


class Referee:
    """Lets only those race whose pieces agree, and keeps notes on the others."""

    def __init__(self) -> None:
        self._heats: dict[Cell, Heat] = {}
        self._notes: list[str] = []

    def enter(
        self, cell: Cell, contenders: Mapping[str, Contender], work: Workload, expected: array[int]
    ) -> None:
        label = ", ".join(cell)
        require_equal(contenders[OURS].results(work), expected, label)
        admitted = {}
        for name, contender in contenders.items():
            count = 0 if name == REGEX else differing_cuts(contender.results(work), expected)
            if count <= TOLERATED_SHARE * len(expected):
                admitted[name] = contender
            if count:
                verdict = "" if name in admitted else ", and is not timed"
                self._notes.append(f"- {label}: {name} differs in {count:,} cuts{verdict}.")
        self._heats[cell] = Heat(admitted, work)

    def race(self, rounds: int, label: str = "") -> dict[Cell, dict[str, float]]:
        return race_all(self._heats, rounds, label)

    def race_cold(
        self, rounds: int, label: str, without: Collection[str]
    ) -> dict[Cell, dict[str, float]]:
        heats = {
            cell: Heat({n: c for n, c in contenders.items() if n not in without}, workload)
            for cell, (contenders, workload) in self._heats.items()
        }
        return race_cold(heats, rounds, label)

    def print_notes(self) -> None:
        if self._notes:
            report.paragraph("\n".join(self._notes))


def _pcre2(module: Module, preset: str) -> Contender:
    pcre2 = module.engine("pcre2", patterns_of(preset))
    if pcre2 is None:
        raise BenchError(f"PCRE2 refuses {preset}")
    return pcre2
