"""The 128-bit path here, Windows under wine, and WebAssembly beside JavaScript's RegExp."""

from __future__ import annotations

import json
import re
import shutil
from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pcre_cpp_gen import generate

from .. import REPOSITORY, BenchError, lineup, native, report
from ..lineup import OURS, Cell
from ..native import Module
from ..options import Options, patterns_of, preset_entry
from ..texts import Workload
from ..timing import Contender

_HARNESS = REPOSITORY / "cpp" / "harness" / "bench"
_MINGW = "x86_64-w64-mingw32-g++"
_Speeds = Mapping[Cell, Mapping[str, float]]
_Expected = Mapping[Cell, "array[int]"]


def splitters(options: Options) -> dict[str, object]:
    return {preset: preset_entry(preset) for preset in options.presets()}


def cross_build(options: Options, folder: Path) -> None:
    """From self-contained files, as a user without CMake would."""
    presets = options.presets()
    functions = [f"pcre_to_cpp_{preset}_ends" for preset in presets]
    source = "".join(generate(preset=preset, name=preset) for preset in presets)
    if _has(_MINGW, "wine"):
        table = f"extern const decltype(&{functions[0]}) kFunctions[] = {{{', '.join(functions)}}};"
        timer = (_HARNESS / "windows_timer.cpp").read_text()
        _compile([_MINGW, "-static"], f"{source}{table}\n{timer}", folder / "windows.exe")
    if _has("em++", "node"):
        exports = ",".join(f"_{name}" for name in ("realloc", *functions))
        command = ["em++", "--no-entry", "-sALLOW_MEMORY_GROWTH", f"-sEXPORTED_FUNCTIONS={exports}"]
        _compile(command, source, folder / "portable.wasm")
        _compile([*command, "-msimd128"], source, folder / "simd128.wasm")


def _has(*tools: str) -> bool:
    return all(map(shutil.which, tools))


def _compile(command: Sequence[str], source: str, output: Path) -> None:
    file = output.with_suffix(".cpp")
    if not (output.exists() and file.exists() and file.read_text(encoding="utf-8") == source):
        output.unlink(missing_ok=True)
        file.write_text(source, encoding="utf-8")
        native.run([*command, "-std=c++17", "-O3", file, "-o", output])


def run(options: Options, module: Module) -> None:
    expected: dict[Cell, array[int]] = {
        (preset, text): lineup.reference(options, module, preset).results(Workload.whole(data))
        for preset in options.presets()
        for text, data in options.texts.items()
    }
    sections: list[tuple[str, tuple[str, ...], Callable[[Options, Module, _Expected], None]]] = [
        ("The 128-bit path", (), _this_machine),
        ("MinGW under wine", (_MINGW, "wine"), _windows),
        ("Emscripten under node", ("em++", "node"), _webassembly),
    ]
    for title, tools, section in sections:
        report.heading(title)
        if _has(*tools):
            section(options, module, expected)
        else:
            report.paragraph(f"Not run: it needs {' and '.join(tools)}.")


@dataclass(frozen=True)
class _OnIsa:
    """Lets one function take turns with itself on other instruction sets."""

    module: Module
    isa: str
    contender: Contender

    def seconds(self, workload: Workload) -> float:
        self.module.select_isa(self.isa)
        return self.contender.seconds(workload)

    def results(self, workload: Workload) -> array[int]:
        self.module.select_isa(self.isa)
        return self.contender.results(workload)


def _this_machine(options: Options, module: Module, expected: _Expected) -> None:
    isa = next(filter(module.select_isa, ("sse4", "neon")), None)
    if isa is None:
        report.paragraph("Not run: this CPU has neither sse4 nor neon.")
        return
    referee = lineup.Referee()
    for (preset, text), ends in expected.items():
        ours = module.ours(preset)
        contenders: dict[str, Contender] = {
            OURS: _OnIsa(module, isa, ours),
            "portable": _OnIsa(module, "portable", ours),
            **lineup.rivals(options, module, preset),
        }
        referee.enter((preset, text), contenders, Workload.whole(options.texts[text]), ends)
    speeds = {}
    for cell, row in referee.race(options.rounds).items():
        speeds[cell] = {isa: row[OURS], "portable": row["portable"]}
        if rivals := lineup.rival_speeds(options, row):
            speeds[cell] |= {**rivals, "fastest rival": max(rivals.values())}
    _print(speeds, [(isa, "portable"), (isa, "fastest rival")])
    referee.print_notes()


def _windows(options: Options, module: Module, expected: _Expected) -> None:
    wine = ["env", f"WINEPREFIX={module.folder / 'wine'}", "WINEDEBUG=-all"]
    wine += ["WINEDLLOVERRIDES=mscoree,mshtml=", "wine", str(module.folder / "windows.exe")]
    output = native.run([*wine, options.rounds, len(options.presets()), *_files(options, module)])
    speeds = _read_timings(options, output, expected)
    vectors = [name for name in next(iter(speeds.values())) if name != "portable"]
    _print(speeds, [(name, "portable") for name in vectors])


def _webassembly(options: Options, module: Module, expected: _Expected) -> None:
    job = {
        "folder": str(module.folder),
        "rounds": options.rounds,
        "files": _files(options, module),
        "presets": [[preset, _for_javascript(patterns_of(preset))] for preset in options.presets()],
    }
    output = native.run(["node", _HARNESS / "wasm_timer.mjs"], stdin=json.dumps(job).encode())
    speeds = _read_timings(options, output, expected)
    _print(speeds, [("simd128", "portable"), ("split", "RegExp"), ("simd128", "RegExp")])


def _for_javascript(patterns: Sequence[str]) -> str | None:
    """RegExp has no `(?i:...)` before node 23, and its `\\s` is not Unicode's."""

    def in_both_cases(group: re.Match[str]) -> str:
        return f"(?:{re.sub('[a-z]', lambda c: f'[{c[0]}{c[0].upper()}]', group[1])})"

    if len(patterns) > 1:
        return None
    pattern = re.sub(r"\(\?i:([a-z'|]*)\)", in_both_cases, patterns[0])
    return pattern.replace(r"\s", r"\p{White_Space}").replace(r"\S", r"\P{White_Space}")


def _files(options: Options, module: Module) -> list[str]:
    paths = [module.folder / f"text{index}.txt" for index in range(len(options.texts))]
    for path, data in zip(paths, options.texts.values(), strict=True):
        path.write_bytes(data)
    return list(map(str, paths))


def _read_timings(options: Options, output: str, expected: _Expected) -> _Speeds:
    """A line is: preset number, text number, name, seconds, count of ends, their sum."""
    speeds: dict[Cell, dict[str, float]] = defaultdict(dict)
    for line in output.splitlines():
        preset, text, name, seconds, count, total = line.split()
        cell = options.presets()[int(preset)], list(options.texts)[int(text)]
        ends = expected[cell]
        if name == "RegExp":
            # Its Unicode version is node's own.
            if abs(int(count) - len(ends)) > lineup.TOLERATED_SHARE * len(ends):
                continue
        elif (int(count), int(total)) != (len(ends), sum(ends)):
            raise BenchError(f"{', '.join(cell)}, {name}: the pieces differ")
        speeds[cell][name] = len(options.texts[cell[1]]) / float(seconds) / 1e6
    return speeds


def _print(speeds: _Speeds, pairs: Sequence[tuple[str, str]]) -> None:
    columns = list(dict.fromkeys(name for row in speeds.values() for name in row))
    leads = {
        (ours, other): {c: row[ours] / row[other] for c, row in speeds.items() if other in row}
        for ours, other in pairs
        if other in columns
    }
    report.table(
        ["pattern", "text", *columns, *(f"{ours} vs {other}" for ours, other in leads)],
        (
            [
                *cell,
                *(report.speed(row.get(name)) for name in columns),
                *(report.ratio(ratios.get(cell)) for ratios in leads.values()),
            ]
            for cell, row in speeds.items()
        ),
        labels=2,
    )
    summaries = (
        f"{ours}: {report.summary([*r.values()], other)}" for (ours, other), r in leads.items()
    )
    report.paragraph("\n".join(summaries))
