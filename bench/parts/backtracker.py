"""The backtracker, forced onto presets."""

from __future__ import annotations

from .. import lineup, report
from ..lineup import OURS, PCRE2
from ..native import Module
from ..options import Options, preset_entry
from ..texts import Workload


def splitters(options: Options) -> dict[str, object]:
    return {f"{p}_backtrack": preset_entry(p, engine="backtrack") for p in options.presets()}


def run(options: Options, module: Module) -> None:
    referee = lineup.Referee()
    for preset in options.presets():
        contenders = lineup.against_pcre2(module, preset, f"{preset}_backtrack")
        for text, data in options.texts.items():
            workload = Workload.whole(data)
            expected = lineup.reference(options, module, preset).results(workload)
            referee.enter((preset, text), contenders, workload, expected)
    rows, leads = [], []
    for cell, speeds in referee.race(options.rounds).items():
        lead = speeds[OURS] / speeds[PCRE2] if PCRE2 in speeds else None
        if lead is not None:
            leads.append(lead)
        figures = [report.speed(speeds.get(name)) for name in (OURS, PCRE2)]
        rows.append([*cell, *figures, report.ratio(lead)])
    report.heading("The backtracker")
    report.table(["pattern", "text", OURS, PCRE2, f"vs {PCRE2}"], rows, labels=2)
    if leads:
        report.paragraph(report.summary(leads, PCRE2))
    referee.print_notes()
