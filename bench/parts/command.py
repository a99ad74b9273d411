"""`pcre-to-cpp split --count` and `--frequencies`, beside a C++ Stream and the Python call."""

from __future__ import annotations

import contextlib
import io
import itertools
import tempfile
from collections.abc import Callable, Sequence
from ctypes import c_size_t
from functools import partial
from pathlib import Path

from .. import BenchError, report
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import best_seconds, seconds_of
from . import speed

_CHUNK_SIZE = 1 << 16

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    size = 10**6 if options.quick else 64 * 10**6
    main = module.paired(lambda each: each.checkout.python("cli").main)
    rows, counts, frequencies = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "text")
        for preset, (name, text) in itertools.product(options.presets(), options.texts.items()):
            splitter, data = module.splitter(preset), text * (size // len(text) + 1)
            file.write_bytes(data)
            command = partial(_command, main, "split", "--preset", preset, str(file))
            stream = module.call("chunks", preset.encode(), c_size_t(_CHUNK_SIZE))
            workload = Workload.whole(data)
            if int(command("--count").split()[0]) != len(stream.results(workload)):
                raise BenchError(f"{preset}, {name}: --count differs from a Stream")
            runs = {
                "--count": partial(seconds_of, command, "--count"),
                "Stream": partial(stream.seconds, workload),
                "--frequencies": partial(seconds_of, command, "--frequencies"),
                "frequencies()": partial(seconds_of, splitter.frequencies, data),
            }
            best = best_seconds(runs, options.rounds, (preset, name))
            counts.append(best["Stream"] / best["--count"])
            frequencies.append(best["frequencies()"] / best["--frequencies"])
            rows.append([preset, name, *(report.speed(len(data) / s / 1e6) for s in best.values())])
    report.heading(f"The command line on a cached file of {size // 10**6} MB, without start-up")
    report.table(["pattern", "text", *runs], rows, labels=2)
    report.paragraph(
        f"--count: {report.summary(counts, 'a Stream on text in memory')}\n"
        f"--frequencies: {report.summary(frequencies, 'frequencies() on text in memory')}"
    )


def _command(main: Callable[[Sequence[str]], int], *arguments: str) -> bytes:
    written = io.BytesIO()
    with contextlib.redirect_stdout(io.TextIOWrapper(written, encoding="utf-8")):
        if main(arguments) != 0:
            raise BenchError(f"pcre-to-cpp {' '.join(arguments)} failed")
        return written.getvalue()
