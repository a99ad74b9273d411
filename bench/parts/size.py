"""Lines, compile time and speed of self-contained files with --isa and --calls, beside 0.2's."""

from __future__ import annotations

import ctypes
import os
import tempfile
from pathlib import Path
from unittest import mock

from .. import checkout, native, report
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import Contender, race, require_equal

_LLAMA3, _LETTERS = ("--preset", "llama3"), ("--pattern", "[a-z]+")
_FILES = {
    "old": _LLAMA3,
    "whole": _LLAMA3,
    "pruned": (*_LLAMA3, "--isa", "avx2", "--calls", "ends,split"),
    "old_letters": _LETTERS,
    "letters": (*_LETTERS, "--isa", "portable", "--calls", "split"),
}
_RACES = (
    ("whole", "old", "ends", "avx512"),
    ("whole", "old", "ends", "avx2"),
    ("pruned", "old", "ends", "avx2"),
    ("letters", "old_letters", "split", "portable"),
)
"""A file, the one of release 0.2 that it is compared with, the call, and the instruction set."""

_COMPILER = (os.environ.get("CXX", "c++"), "-std=c++17", "-O2", "-fPIC")


def splitters(_options: Options) -> dict[str, object]:
    return {"letters": "[a-z]+"}


def run(options: Options, module: Module) -> None:
    release = checkout.earlier(checkout.LAST_RELEASE, module.folder)
    report.heading(f"Self-contained files at -O2, beside release 0.2 ({checkout.LAST_RELEASE})")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, arguments in _FILES.items():
            command = (release if file.startswith("old") else checkout.TODAY).command()
            native.run([*command, *arguments, "--name", file, "-o", folder / f"{file}.cpp"])
        _report_costs(folder, rounds=1 if options.quick else 2)
        _report_speeds(folder, options, module)


def _report_costs(folder: Path, rounds: int) -> None:
    seconds = dict.fromkeys(_FILES, float("inf"))
    for file in [*_FILES, *(f for f in _FILES if f != "old_letters" for _ in range(rounds - 1))]:
        command = [*_COMPILER, "-c", folder / f"{file}.cpp", "-o", folder / f"{file}.o"]
        seconds[file] = min(seconds[file], native.processor_seconds(command))
    rows = [
        [
            _title(file),
            f"{len((folder / f'{file}.cpp').read_text().splitlines()):,}",
            f"{(folder / f'{file}.o').stat().st_size // 1000:,}",
            f"{seconds[file]:.2f}",
            report.ratio(seconds[file] / seconds["old"]),
        ]
        for file in _FILES
    ]
    report.table(["file", "lines", "KB of object", "CPU seconds", "to the first"], rows)


def _report_speeds(folder: Path, options: Options, module: Module) -> None:
    rows = []
    for file, old, call, isa in _RACES:
        if not module.select_isa(isa):
            continue
        pair = {each: _contender(module, folder / each, call, isa) for each in (file, old)}
        for size in (0, 48):
            ratios = []
            for data in options.texts.values():
                workload = Workload.sliced(data, size or len(data))
                require_equal(pair[file].results(workload), pair[old].results(workload), file)
                speeds = race(pair, workload, options.rounds)
                ratios.append(report.ratio(speeds[file] / speeds[old]))
            rows.append([_title(file), isa, f"{size} bytes" if size else "whole", *ratios])
    report.paragraph("Speed, as a ratio to that of release 0.2, with PCRE_TO_CPP_ISA set:")
    report.table(["file", "set", "texts", *options.texts], rows, labels=3)


def _contender(module: Module, stem: Path, call: str, isa: str) -> Contender:
    """A library reads the variable at its first call, so each set has one that shares nothing."""
    library = stem.with_suffix(f".{isa}.so")
    link = [*_COMPILER, "-shared", "-Wl,--version-script=/dev/stdin", stem.with_suffix(".o")]
    native.run([*link, "-o", library], stdin=b"{ global: pcre_to_cpp_*; local: *; };")
    function = ctypes.CDLL(str(library))[f"pcre_to_cpp_{stem.name}_{call}"]
    contender = module.required("function" if call == "ends" else "spans", function)
    with mock.patch.dict(os.environ, PCRE_TO_CPP_ISA=isa):
        contender.results(Workload.whole(b"text " * 1000))
    return contender


def _title(file: str) -> str:
    return "0.2: " * file.startswith("old") + " ".join(_FILES[file][1:])
