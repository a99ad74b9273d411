"""Time and memory on texts that make other engines blow up, up to 100 MB."""

from __future__ import annotations

from typing import NamedTuple

from .. import BenchError, report
from ..native import Module
from ..options import Options, preset_entry
from ..timing import best_seconds

_ENGINES = ("auto", "backtrack")
_ROUNDS = 5


class _Case(NamedTuple):
    pattern: str
    """Or the name of a preset."""

    unit: str
    """The text is this, repeated."""

    description: str


_CASES = (
    _Case("(?:x+x+)+y", "x", "x's"),
    _Case("a.*?z|a", "a", "a's"),
    _Case(r"(?>\w+)!", "word", "letters"),
    # The backtracker settles the last by a search for its `!`. This one has no such literal.
    _Case(r"(?>\w+)[!?]", "word", "letters"),
    _Case(r"\d{1,3}(?=(?:\d{3})*\b)", "1234567890", "digits"),
    _Case("llama3", " ", "spaces"),
    _Case("jais2", " ", "spaces"),
    _Case("o200k", "\u6f22\u5b57", "one Han word"),
)


def splitters(_options: Options) -> dict[str, object]:
    return {
        f"case{number}_{engine}": (
            preset_entry(case.pattern, engine=engine)
            if case.pattern.isalnum()
            else {"stages": [case.pattern], "engine": engine}
        )
        for number, case in enumerate(_CASES)
        for engine in _ENGINES
    }


def run(options: Options, module: Module) -> None:
    megabytes = (1, 10) if options.quick else (1, 10, 100)
    rows = []
    for number, case in enumerate(_CASES):
        checksums = set()
        for engine in _ENGINES:
            name, unit = f"case{number}_{engine}", case.unit.encode()
            processes = {
                f"{n} MB": module.process("whole", name, unit, n * 10**6) for n in megabytes
            }
            runs = {size: process.seconds for size, process in processes.items()}
            seconds = list(best_seconds(runs, _ROUNDS, (f"`{case.pattern}`", engine)).values())
            checksums.add(tuple(process.last.checksum for process in processes.values()))
            times = [f"{each * 1e3:,.1f}" for each in seconds]
            memory = [f"{process.last.peak_bytes / 1e6:,.1f}" for process in processes.values()]
            growth = report.ratio(seconds[-1] / seconds[-2])
            rows.append([f"`{case.pattern}`", case.description, engine, *times, growth, *memory])
        if len(checksums) > 1:
            raise BenchError(f"{case.pattern}: the two engines give different pieces")
    report.heading("Linear time and memory")
    report.table(
        [
            *("pattern", "text", "ENGINE"),
            *(f"ms, {size} MB" for size in megabytes),
            "last step",
            *(f"MB, {size} MB" for size in megabytes),
        ],
        rows,
        labels=3,
    )
    report.paragraph("Memory is the growth of the peak resident size, beyond text and offsets.")
