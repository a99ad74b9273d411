"""The presets as they would run without a compiler, beside PCRE2-JIT."""

from __future__ import annotations

import time
from array import array
from functools import partial
from typing import Any

from pcre_cpp_gen.inputs import presets

from .. import report
from ..lineup import PCRE2
from ..native import Module
from ..options import Options, patterns_of
from ..texts import Workload
from ..timing import best_seconds, seconds_of


def splitters(options: Options) -> dict[str, object]:
    return {"unused": "x"}  # A library cannot be empty.


def run(options: Options, module: Module) -> None:
    rows, all_ratios = [], []
    for preset in options.presets(default=list(presets())):
        start = time.perf_counter()
        tables = module.paired(partial(_tables, preset))
        wait = time.perf_counter() - start
        if (pcre2 := module.engine("pcre2", patterns_of(preset))) is None:
            continue
        speeds, ratios, label = [], [], preset
        for text, data in options.texts.items():
            if array("I", tables.ends(data, 1)) != pcre2.results(Workload.whole(data)):
                label = f"{preset} \\*"
            runs = {
                "tables": partial(seconds_of, tables.ends, data, 1),
                PCRE2: partial(pcre2.seconds, Workload.whole(data)),
            }
            seconds = best_seconds(runs, options.rounds, (preset, text))
            speeds.append(len(data) / seconds["tables"] / 1e6)
            ratios.append(seconds[PCRE2] / seconds["tables"])
        all_ratios += ratios
        rows.append([label, f"{wait:.2f}", report.speed(min(speeds)), *map(report.ratio, ratios)])
    report.heading(f"ends without a compiler, beside {PCRE2}")
    report.table(["preset", "seconds to load", "least MB/s", *options.texts], rows)
    report.paragraph("\\* marks where PCRE2 gives other pieces, because of dialect or behavior.")
    if all_ratios:
        report.paragraph(report.summary(all_ratios, PCRE2))


def _tables(preset: str, module: Module) -> Any:
    python = module.checkout.python
    if preset not in python("inputs").presets():
        return None
    spec, native = python("inputs").presets()[preset].spec, python("bindings.native").native
    if python().__version__.startswith("0.2."):
        try:
            return python("bindings.uncompiled").load_tables(spec, "")
        except python().CompileError:
            return None
    native.use_accelerators(False)
    tables, _ = python("bindings.loading").uncompiled(spec)
    native.use_accelerators(True)
    return tables
