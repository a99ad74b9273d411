"""Speed against the size of the text, from 16 bytes up."""

from __future__ import annotations

from pathlib import Path

from .. import BenchError, lineup, report
from ..lineup import OURS, PCRE2
from ..native import Module
from ..options import Options
from ..texts import Workload
from . import speed

_SIZES = (16, 32, 64, 128, 256, 512, 1024, 4096, 16384, 65536)
_WORKLOAD_SIZE = 512 * 1024
_RIVAL = "fastest rival"
_Curves = dict[str, dict[int, dict[str, float]]]
"""The speeds of the contenders, by preset and size."""

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    text, data = options.first_text()
    data = data[:_WORKLOAD_SIZE].decode(errors="ignore").encode()
    workloads = {size: Workload.sliced(data, size) for size in _SIZES}
    referee = lineup.Referee()
    for preset in options.presets():
        contenders = lineup.against_pcre2(module, preset) | lineup.rivals(options, module, preset)
        for size, workload in workloads.items():
            expected = lineup.reference(options, module, preset).results(workload)
            referee.enter((preset, str(size)), contenders, workload, expected)
    curves: _Curves = {}
    for (preset, label), speeds in referee.race(options.rounds).items():
        if rivals := lineup.rival_speeds(options, speeds):
            speeds[_RIVAL] = max(rivals.values())
        curves.setdefault(preset, {})[int(label)] = speeds

    others = [_RIVAL, PCRE2] if options.rivals else [PCRE2]
    report.heading(f"Short texts ({text})")
    report.table(
        ["pattern", "bytes", "ns a call", OURS, *others, *(f"vs {other}" for other in others)],
        (
            [
                preset,
                f"{size:,}",
                f"{size / point[OURS] * 1e3:,.0f}",
                *(report.speed(point.get(name)) for name in (OURS, *others)),
                *(report.ratio(point[OURS] / point[n] if n in point else None) for n in others),
            ]
            for preset, curve in curves.items()
            for size, point in curve.items()
        ),
    )
    referee.print_notes()
    if options.chart is not None:
        _draw(curves, [OURS, *others], options.chart)


def _draw(curves: _Curves, names: list[str], path: Path) -> None:
    try:
        import matplotlib as mpl
        from matplotlib.figure import Figure
    except ImportError:
        raise BenchError("--chart needs matplotlib: pip install matplotlib") from None

    figure = Figure(figsize=(3.4 * len(curves), 3.4), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for panel, (preset, curve) in zip(panels, curves.items(), strict=True):
        for name, marker in zip(names, "os^", strict=False):
            speeds = [point.get(name, float("nan")) for point in curve.values()]
            panel.loglog(list(curve), speeds, marker=marker, markersize=4, label=name)
        ticks = [16, 64, 256, 1024, 4096, 16384, 65536]
        panel.set_xticks(ticks, [str(n) if n < 1024 else f"{n // 1024}K" for n in ticks])
        panel.set_xticks([], minor=True)
        panel.yaxis.set_major_formatter("{x:,.0f}")
        panel.set(title=preset, xlabel="bytes in a text")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("MB/s")
    figure.legend(panels[0].lines, names, loc="outside lower center", ncols=3, frameon=False)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "bench"}):
        try:
            figure.savefig(path, metadata={"Date": None, "Creator": None})
        except (OSError, ValueError) as error:
            raise BenchError(f"cannot write {path}: {error}") from None
