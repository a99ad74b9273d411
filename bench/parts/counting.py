"""`frequencies` beside other counters, `count` on a column, threads, and memory."""

from __future__ import annotations

import importlib
import itertools
import os
import random
import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import BenchError, native, report
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import best_seconds, median_seconds, seconds_of

if TYPE_CHECKING:
    from pcre_cpp_gen import Splitter

_PRESET = "gpt2"  # gigatoken's counter has no other.
_ROW_SIZE = 60
_DOCUMENT_SIZE = 4000

_FROM_A_GENERATOR = """
import itertools, resource, sys, pcre_cpp_gen
text, splitter = sys.stdin.buffer.read(), pcre_cpp_gen.splitter(sys.argv[1])
for size in map(int, sys.argv[2:]):
    counts = splitter.frequencies(text.decode() for _ in range(max(1, size // len(text))))
    print(counts.total(), len(counts), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def splitters(options: Options) -> dict[str, object]:
    return {"unused": "x"}  # A library cannot be empty.


def run(options: Options, module: Module) -> None:
    for section in (six_texts, many_pieces, columns, threads, memory):
        section(options, module)


def six_texts(options: Options, module: Module) -> None:
    size = (2 if options.quick else 16) * 10**6
    _race(module, "each text once", options.texts, options.rounds)
    repeated = {name: _repeated(data, size) for name, data in options.texts.items()}
    _race(module, f"each text repeated to {size // 10**6} MB", repeated, options.rounds)


def many_pieces(options: Options, module: Module) -> None:
    """Made-up words, each at least once, and then by Zipf's law."""
    rng = random.Random(0)
    distinct = 10**4 if options.quick else 10**6
    letters = "etaoinshrdlcumwfgypb"
    words = [" " + "".join(rng.choices(letters, k=rng.randint(6, 10))) for _ in range(distinct)]
    weights = list(itertools.accumulate(1 / rank for rank in range(1, distinct + 1)))
    chosen = words + rng.choices(words, cum_weights=weights, k=distinct * 3)
    rng.shuffle(chosen)
    _race(
        module,
        "a large vocabulary",
        {"made-up words": "".join(chosen).encode() * 3},
        options.rounds,
    )


def _race(module: Module, title: str, texts: dict[str, bytes], rounds: int) -> None:
    splitter = module.splitter(_PRESET)
    others: dict[str, Callable[[bytes], Any]] = {
        "Counter(split())": lambda data: Counter(splitter.split(data))
    }
    os.environ["RAYON_NUM_THREADS"] = "1"
    if (gigatoken := _optional("gigatoken.gigatoken_rs")) is not None:
        others["gigatoken"] = gigatoken.pretokenized_counts
    rows, ratios = [], []
    for name, data in texts.items():
        expected = splitter.frequencies(data)
        runs = {
            "bytes": partial(seconds_of, splitter.frequencies, data),
            "str": partial(seconds_of, splitter.frequencies, data.decode()),
        }
        for other, count in others.items():
            if dict(count(data)) != expected:
                raise BenchError(f"{name}: frequencies differs from {other}")
            runs[other] = partial(seconds_of, count, data)
        seconds = best_seconds(runs, rounds, (title, name))
        speeds = {key: len(data) / each / 1e6 for key, each in seconds.items()}
        ratios.append([speeds["bytes"] / speeds[other] for other in others])
        figures = [*map(report.speed, speeds.values()), *map(report.ratio, ratios[-1])]
        rows.append([name, f"{len(expected):,}", *figures])
    report.heading(f"frequencies ({_PRESET}, {title})")
    versus = [f"vs {other}" for other in others]
    report.table(["text", "distinct", "of bytes", "of a str", *others, *versus], rows)
    report.paragraph("\n".join(map(report.summary, zip(*ratios, strict=True), others)))


def columns(options: Options, module: Module) -> None:
    if (pyarrow := _optional("pyarrow")) is None:
        return
    rows, ratios = [], []
    for preset, (name, data) in itertools.product(options.presets(), options.texts.items()):
        splitter = module.splitter(preset)
        texts = _cut(data, _ROW_SIZE)
        column = pyarrow.array(texts)
        if splitter.count(column) != sum(len(splitter.split(text)) for text in texts):
            raise BenchError(f"{preset}, {name}: count differs from split")
        runs = {
            "ends": partial(seconds_of, splitter.ends, data),
            "count": partial(seconds_of, splitter.count, column),
            "views": partial(seconds_of, splitter.count, column.cast(pyarrow.string_view())),
            "list": partial(seconds_of, splitter.count, texts),
            "frequencies": partial(seconds_of, splitter.frequencies, column),
            "split_arrow": partial(seconds_of, splitter.split_arrow, column),
        }
        seconds = best_seconds(runs, options.rounds, ("a column", preset, name))
        speeds = {key: len(data) / each / 1e6 for key, each in seconds.items()}
        ratios.append(speeds["count"] / speeds["ends"])
        rows.append([preset, name, *map(report.speed, speeds.values()), report.ratio(ratios[-1])])
    report.heading(f"A column of {_ROW_SIZE}-byte rows")
    calls = ["count", "of views", "of a list", "frequencies", "split_arrow"]
    report.table(["pattern", "text", "ends of one text", *calls, "count vs ends"], rows, labels=2)
    report.paragraph(f"count: {report.summary(ratios, 'ends')}")


def threads(options: Options, module: Module) -> None:
    splitter = module.splitter(_PRESET)
    name, data = options.first_text()
    times = max(1, (4 if options.quick else 150) * 10**6 // len(data))
    inputs: dict[str, object] = {
        "one text": data * times,
        "a list of documents": _cut(data, _DOCUMENT_SIZE) * times,
    }
    if (pyarrow := _optional("pyarrow")) is not None:
        inputs["a column of short rows"] = pyarrow.array(_cut(data, _ROW_SIZE) * times)
    calls: dict[str, Callable[[int], object]] = {
        f"{call.__name__} of {label}": partial(call, texts)
        for call in (splitter.frequencies, splitter.count)
        for label, texts in inputs.items()
    }
    calls["unrelated calls"] = partial(_apart, splitter, data * max(1, times // 2))
    # The best time would favour one thread, as one core is more often undisturbed than two.
    runs = {(label, n): partial(seconds_of, c, n) for label, c in calls.items() for n in (1, 2)}
    medians = median_seconds(runs, options.rounds, "threads")
    rows = []
    for label in calls:
        one, two = medians[label, 1], medians[label, 2]
        speeds = (report.speed(len(data) * times / seconds / 1e6) for seconds in (one, two))
        rows.append([label, *speeds, report.ratio(one / two)])
    report.heading(f"Threads ({_PRESET}, {name}, {len(data) * times / 1e6:.0f} MB; medians)")
    report.table(["call", "1 thread", "2 threads", "gain"], rows)


def _apart(splitter: Splitter, half: bytes, count: int) -> None:
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(splitter.frequencies, (half, half)))


def memory(options: Options, _module: Module) -> None:
    name, data = options.first_text()
    sizes = (50 * 10**6, 2 * 10**8 if options.quick else 5 * 10**9)
    lines = native.run([sys.executable, "-c", _FROM_A_GENERATOR, _PRESET, *sizes], data)
    rows = []
    for size, line in zip(sizes, lines.splitlines(), strict=True):
        pieces, distinct, kilobytes = map(int, line.split())
        rows.append([f"{size / 1e9:g}", f"{pieces:,}", f"{distinct:,}", f"{kilobytes / 1e3:.0f}"])
    report.heading(f"frequencies from a generator ({_PRESET}, {name} again and again)")
    report.table(["GB", "pieces", "distinct", "peak MB of the process"], rows, labels=0)


def _optional(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        report.paragraph(f"{name.partition('.')[0]} is not installed, and is left out.")
        return None


def _repeated(data: bytes, size: int) -> bytes:
    return data * max(1, round(size / len(data)))


def _cut(data: bytes, size: int) -> list[str]:
    return [data[a:b].decode() for a, b in itertools.pairwise(Workload.sliced(data, size).bounds)]
