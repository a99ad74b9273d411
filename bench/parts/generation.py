"""The time that generating a splitter takes, and compiling it."""

from __future__ import annotations

import os
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from pcre_cpp_gen.emit.source import source_file
from pcre_cpp_gen.inputs import presets
from pcre_cpp_gen.plan import make_plan

from .. import REPOSITORY, native, report
from ..native import Module
from ..options import Options
from . import speed

_RUNS = 5

splitters = speed.splitters


def run(options: Options, _module: Module) -> None:
    compiler = [os.environ.get("CXX", "c++"), "-std=c++17", "-O3", "-DNDEBUG", "-c"]
    includes = [f"-I{REPOSITORY / folder}" for folder in ("cpp/include", "cpp")]
    generator = ["env", f"PYTHONPATH={REPOSITORY / 'python'}", sys.executable, "-m", "pcre_cpp_gen"]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        whole, lean, output = (Path(folder, name) for name in ("whole.cpp", "lean.cpp", "out.o"))
        for preset in options.presets():
            lean.write_text(source_file(make_plan(presets()[preset].spec)))
            commands: list[list[object]] = [
                [*generator, "--preset", preset, "--name", preset, "--output", whole],
                [*compiler, *includes, lean, "-o", output],
                [*compiler, whole, "-o", output],
            ]
            times = (min(_seconds(command) for _ in range(_RUNS)) for command in commands)
            rows.append([preset, *(f"{seconds:.2f}" for seconds in times)])
    report.heading(f"Seconds to generate and to compile, best of {_RUNS}")
    report.table(["pattern", "generate", "compile, as CMake does", "compile, self-contained"], rows)


def _seconds(command: Sequence[object]) -> float:
    start = time.perf_counter()
    native.run(command)
    return time.perf_counter() - start
