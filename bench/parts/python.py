"""The Python module: `findall` beside regex.findall, and `ends` beside C++."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import regex

from .. import BenchError, report
from ..native import Module
from ..options import Options, patterns_of
from ..texts import Workload
from ..timing import best_seconds, require_equal, seconds_of
from . import speed

if TYPE_CHECKING:
    from pcre_cpp_gen import Splitter

_SHORT_SIZES = (32, 60, 128, 512)
_SHORT_WORKLOAD_SIZE = 256 * 1024

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    ours = {preset: module.splitter(preset) for preset in options.presets()}
    for preset in ours:
        if len(patterns_of(preset)) > 1:
            raise BenchError(f"{preset} is a chain, which regex.findall cannot run")
    _whole_texts(options, module, ours)
    _short_texts(options, ours)


def _whole_texts(options: Options, module: Module, ours: dict[str, Splitter]) -> None:
    rows, findall_ratios, ends_ratios = [], [], []
    for (preset, splitter), (name, data) in itertools.product(ours.items(), options.texts.items()):
        text, workload = data.decode(), Workload.whole(data)
        reference, native = regex.compile(splitter.patterns[0]), module.ours(preset)
        if splitter.findall(text) != reference.findall(text):
            raise BenchError(f"{preset}, {name}: findall differs from regex.findall")
        require_equal(
            array("I", splitter.ends(data)), native.results(workload), f"{preset}, {name}"
        )
        runs = {
            "findall": partial(seconds_of, splitter.findall, text),
            "regex": partial(seconds_of, reference.findall, text),
            "ends": partial(seconds_of, splitter.ends, data),
            "native": partial(native.seconds, workload),
        }
        seconds = best_seconds(runs, options.rounds, (preset, name))
        speeds = {key: len(data) / each / 1e6 for key, each in seconds.items()}
        findall_ratios.append(speeds["findall"] / speeds["regex"])
        ends_ratios.append(speeds["ends"] / speeds["native"])
        ratios = map(report.ratio, (findall_ratios[-1], ends_ratios[-1]))
        rows.append([preset, name, *map(report.speed, speeds.values()), *ratios])
    report.heading("Python")
    columns = ["findall(str)", "regex", "ends(bytes)", "C", "vs regex", "vs C"]
    report.table(["pattern", "text", *columns], rows, labels=2)
    report.paragraph(
        f"findall: {report.summary(findall_ratios, 'regex.findall')}\n"
        f"ends: {report.summary(ends_ratios, 'the C function')}"
    )


def _short_texts(options: Options, ours: dict[str, Splitter]) -> None:
    name, data = options.first_text()
    data = data[:_SHORT_WORKLOAD_SIZE].decode(errors="ignore").encode()
    rows = []
    for (preset, splitter), size in itertools.product(ours.items(), _SHORT_SIZES):
        texts = [
            data[a:b].decode() for a, b in itertools.pairwise(Workload.sliced(data, size).bounds)
        ]
        reference = regex.compile(splitter.patterns[0])
        if splitter.findall_batch(texts) != _each(reference.findall, texts):
            raise BenchError(f"{preset}, {size} bytes: findall_batch differs from regex.findall")
        if splitter.ends_batch(texts) != [splitter.ends(text) for text in texts]:
            raise BenchError(f"{preset}, {size} bytes: ends_batch differs from ends")
        runs = {
            "ends": partial(seconds_of, splitter.ends_batch, texts),
            "loop": partial(seconds_of, _each, splitter.findall, texts),
            "batch": partial(seconds_of, splitter.findall_batch, texts),
            "regex": partial(seconds_of, _each, reference.findall, texts),
        }
        seconds = best_seconds(runs, options.rounds, (preset, f"{size} bytes"))
        ratios = (report.ratio(seconds["regex"] / seconds[way]) for way in ("loop", "batch"))
        rows.append([preset, str(size), *ratios, report.speed(len(data) / seconds["ends"] / 1e6)])
    report.heading(f"Python on short texts ({name}), beside regex.findall")
    report.table(["pattern", "bytes", "findall", "findall_batch", "ends_batch, MB/s"], rows)


def _each(findall: Callable[[str], list[str]], texts: list[str]) -> list[list[str]]:
    return [findall(text) for text in texts]
