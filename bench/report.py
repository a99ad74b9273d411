"""Markdown, to be read in a terminal or pasted into the docs."""

from __future__ import annotations

import platform
import re
import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path

ABSENT = "-"


def heading(title: str) -> None:
    paragraph(f"### {title}")


def paragraph(text: str) -> None:
    print(text, end="\n\n", flush=True)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> None:
    """The first `labels` columns are text, and the others are numbers."""
    cells = [[cell.replace("|", "\\|") for cell in row] for row in [header, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * (w - 1) + ("-" if i < labels else ":") for i, w in enumerate(widths)])
    for row in cells:
        padded = (
            cell.ljust(width) if i < labels else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print(f"| {' | '.join(padded)} |")
    print(flush=True)


def speed(megabytes_per_second: float | None) -> str:
    if megabytes_per_second is None:
        return ABSENT
    return f"{megabytes_per_second:,.{1 if megabytes_per_second < 10 else 0}f}"


def ratio(value: float | None) -> str:
    return ABSENT if value is None else f"{value:.{2 if value < 10 else 1}f}x"


def summary(ratios: Sequence[float], other: str) -> str:
    mean, worst = statistics.geometric_mean(ratios), min(ratios)
    return f"{ratio(mean)} {other} on the geometric mean, and {ratio(worst)} at worst."


def processor() -> str:
    info = Path("/proc/cpuinfo")
    fields = dict(re.findall(r"^(.+?)\s*: (.*)$", info.read_text(), re.M)) if info.exists() else {}
    if "model name" not in fields:
        return platform.processor() or platform.machine()
    return (
        f"{fields['model name']} (family {fields.get('cpu family')}, model {fields.get('model')})"
    )
