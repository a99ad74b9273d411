"""The backtracker, forced onto presets, and jais2 on the engine that `auto` gives it."""

from __future__ import annotations

from .. import lineup, report
from ..lineup import OURS, PCRE2
from ..native import Module
from ..options import MAIN_PRESETS, Options, preset_entry
from ..texts import Workload

_LEFT_ON_AUTO = "jais2"


def splitters(options: Options) -> dict[str, object]:
    engines = _engines(options)
    return {f"{p}_{engine}": preset_entry(p, engine=engine) for p, engine in engines.items()}


def run(options: Options, module: Module) -> None:
    referee = lineup.Referee()
    for preset, engine in _engines(options).items():
        contenders = lineup.against_pcre2(module, preset, f"{preset}_{engine}")
        for text, data in options.texts.items():
            workload = Workload.whole(data)
            expected = lineup.reference(options, module, preset).results(workload)
            referee.enter((preset, engine, text), contenders, workload, expected)
    rows = []
    ratios: dict[str, list[float]] = {}
    for (preset, engine, text), speeds in referee.race(options.rounds).items():
        lead = speeds[OURS] / speeds[PCRE2] if PCRE2 in speeds else None
        if lead is not None:
            ratios.setdefault(engine, []).append(lead)
        figures = [report.speed(speeds.get(name)) for name in (OURS, PCRE2)]
        rows.append([preset, engine, text, *figures, report.ratio(lead)])
    report.heading("The backtracker")
    report.table(["pattern", "ENGINE", "text", OURS, PCRE2, f"vs {PCRE2}"], rows, labels=3)
    report.paragraph("\n".join(f"`{e}`: {report.summary(r, PCRE2)}" for e, r in ratios.items()))
    referee.print_notes()


def _engines(options: Options) -> dict[str, str]:
    chosen = options.presets(default=(*MAIN_PRESETS, _LEFT_ON_AUTO))
    return {preset: "auto" if preset == _LEFT_ON_AUTO else "backtrack" for preset in chosen}
