"""Batches, streams and the C++ calls, each beside the C function that does the same."""

from __future__ import annotations

from ctypes import c_size_t, c_void_p

from .. import report
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import Contender, Heat, race_all, require_equal
from . import speed

_ROW_SIZE = 60
_CHUNK_SIZE = 64 * 1024
_BASELINES = {
    "_ends_batch": "ends",
    "Stream": "ends",
    "split()": "split",
    "split(reused)": "split",
    "findall()": "findall",
    "findall(reused)": "findall",
}
"""The C function that each call is held against."""

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    heats = {
        (preset, text): Heat(_checked_contenders(module, preset, data), Workload.whole(data))
        for preset in options.presets()
        for text, data in options.texts.items()
    }
    functions = list(dict.fromkeys(_BASELINES.values()))
    report.heading(
        f"Calls (batches of {_ROW_SIZE}-byte texts, chunks of {_CHUNK_SIZE // 1024} KiB)"
    )
    report.table(
        ["pattern", "text", *(f"C {name}" for name in functions), *_BASELINES],
        (
            [
                *cell,
                *(report.speed(speeds[name]) for name in functions),
                *(report.ratio(speeds[call] / speeds[base]) for call, base in _BASELINES.items()),
            ]
            for cell, speeds in race_all(heats, options.rounds).items()
        ),
        labels=2,
    )


def _checked_contenders(module: Module, preset: str, data: bytes) -> dict[str, Contender]:
    name, whole, rows = preset.encode(), Workload.whole(data), Workload.sliced(data, _ROW_SIZE)
    text_ends = rows.bounds[1:]
    address = c_void_p(text_ends.buffer_info()[0])
    contenders: dict[str, Contender] = {
        "ends": module.ours(preset),
        "_ends_batch": module.call(
            "batch", f"{preset}_ends_batch", address, c_size_t(len(text_ends))
        ),
        "Stream": module.call("chunks", name, c_size_t(_CHUNK_SIZE)),
    }
    for operation in ("split", "findall"):
        contenders[operation] = module.call("spans", f"{preset}_{operation}")
        contenders[f"{operation}()"] = module.call("views", name, operation == "findall", 0)
        contenders[f"{operation}(reused)"] = module.call("views", name, operation == "findall", 1)
    for call, base in _BASELINES.items():
        expected = contenders[base].results(rows if call == "_ends_batch" else whole)
        require_equal(contenders[call].results(whole), expected, f"{preset}, {call}")
    return contenders
