"""5 GB through a Stream, and the memory that it takes."""

from __future__ import annotations

from .. import report
from ..native import Module
from ..options import Options
from ..timing import best_seconds
from . import speed

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    text, data = options.first_text()
    size = 200 * 10**6 if options.quick else 5 * 10**9
    rows = []
    for preset in options.presets():
        process = module.process("stream", preset, data, size)
        seconds = best_seconds({preset: process.seconds}, rounds=1)[preset]
        figures = [report.speed(size / seconds / 1e6), f"{process.last.peak_bytes / 1e6:.1f}"]
        rows.append([preset, f"{process.last.pieces:,}", *figures])
    report.heading(f"Streaming {size / 1e9:g} GB ({text}, repeated, in chunks of 64 KiB)")
    report.table(["pattern", "pieces", "MB/s", "peak resident MB of the process"], rows)
