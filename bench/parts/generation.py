"""The time that generating a splitter takes, and compiling it."""

from __future__ import annotations

import os
from functools import partial

from .. import native, report
from ..native import Module
from ..options import Options
from ..timing import best_seconds, seconds_of
from . import speed

_STEPS = ("generate", "compile, as CMake does", "compile, self-contained")

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    rows = []
    for preset in options.presets():
        commands = {step: module.paired(partial(_command, preset, step)) for step in _STEPS}
        runs = {step: partial(seconds_of, native.run, each) for step, each in commands.items()}
        times = best_seconds(runs, options.rounds, preset).values()
        rows.append([preset, *(f"{seconds:.2f}" for seconds in times)])
    report.heading("Seconds to generate and to compile")
    report.table(["pattern", *_STEPS], rows)


def _command(preset: str, step: str, module: Module) -> list[object]:
    checkout, source = module.checkout, module.folder / "generation.cpp"
    compiler = [os.environ.get("CXX", "c++"), "-std=c++17", "-O3", "-DNDEBUG", "-c"]
    compiler += ["-o", os.devnull]
    if step == _STEPS[0]:
        return [*checkout.command(), "--preset", preset, "--name", preset, "--output", source]
    if step == _STEPS[2]:
        return [*compiler, source]
    plan = checkout.python("plan").make_plan(checkout.python("inputs").presets()[preset].spec)
    lean = source.with_stem("generation_lean")
    lean.write_text(checkout.python("emit.source").source_file(plan))
    return [*compiler, *(f"-I{checkout.root / name}" for name in ("cpp/include", "cpp")), lean]
