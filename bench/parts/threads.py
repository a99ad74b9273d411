"""One large text on several threads."""

from __future__ import annotations

import itertools
import os

from .. import report
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import race, require_equal
from . import speed

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    text, data = options.first_text()
    size = (10 if options.quick else 100) * 10**6
    workload = Workload.whole(data * max(1, size // len(data)))
    counts = sorted({1, 2, os.cpu_count() or 1})
    rows = []
    for preset, output in itertools.product(options.presets(), ("array", "vector")):
        contenders = {str(n): module.required(output, preset.encode(), n) for n in counts}
        expected = module.ours(preset).results(workload)
        for count, contender in contenders.items():
            require_equal(contender.results(workload), expected, f"{preset}, {count} threads")
        speeds = list(race(contenders, workload, options.rounds).values())
        gain = report.ratio(speeds[-1] / speeds[0])
        rows.append([preset, output, *map(report.speed, speeds), gain])
    report.heading(f"Threads ({text}, repeated to {len(workload.data) / 1e6:.0f} MB)")
    report.table(["pattern", "into", *(f"threads: {n}" for n in counts), "gain"], rows, labels=2)
