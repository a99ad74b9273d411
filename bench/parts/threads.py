"""One large text on several threads."""

from __future__ import annotations

import itertools
import os
from functools import partial

from .. import report
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import median_seconds, require_equal
from . import speed

_KINDS = {"array": "into an array", "vector": "into a vector", "apart": "unrelated slices"}

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    text, data = options.first_text()
    size = (10 if options.quick else 100) * 10**6
    workload = Workload.whole(data * max(1, size // len(data)))
    threads = max(2, os.cpu_count() or 1)
    rows = []
    for preset in options.presets():
        contenders = {
            (kind, count): module.call(kind, preset.encode(), count)
            for kind, count in itertools.product(_KINDS, (1, threads))
        }
        expected = module.ours(preset).results(workload)
        for (kind, count), contender in contenders.items():
            if kind != "apart":
                require_equal(contender.results(workload), expected, f"{preset}, {count} threads")
        # The best time would favour one thread, as one core is more often undisturbed than all.
        runs = {key: partial(contender.seconds, workload) for key, contender in contenders.items()}
        seconds = median_seconds(runs, options.rounds, preset)
        speeds = {key: len(workload.data) / each / 1e6 for key, each in seconds.items()}
        for kind, label in _KINDS.items():
            one, many = speeds[kind, 1], speeds[kind, threads]
            rows.append([preset, label, *map(report.speed, (one, many)), report.ratio(many / one)])
    report.heading(f"Threads ({text}, repeated to {len(workload.data) / 1e6:.0f} MB; medians)")
    report.table(["pattern", "call", "1 thread", f"{threads} threads", "gain"], rows, labels=2)
