"""`ends` beside rivals, PCRE2-JIT and regex, on each instruction set."""

from __future__ import annotations

import functools
from array import array

from .. import lineup, report
from ..lineup import OURS, PCRE2, REGEX
from ..native import Module
from ..options import Options, patterns_of, preset_entry
from ..texts import Workload
from ..timing import RegexModule

_CEILING = "ceiling"
_COLD = "ours, cold"
_Speeds = dict[lineup.Cell, dict[str, float]]


def splitters(options: Options) -> dict[str, object]:
    return {preset: preset_entry(preset) for preset in options.presets()}


def run(options: Options, module: Module) -> None:
    @functools.cache
    def expected(preset: str, text: str) -> array[int]:
        reference = lineup.reference(options, module, preset)
        return reference.results(Workload.whole(options.texts[text]))

    instruction_sets = module.instruction_sets(options.instruction_sets)
    for isa in instruction_sets:
        module.select_isa(isa)
        referee = lineup.Referee()
        for preset in options.presets():
            for text, data in options.texts.items():
                ends = expected(preset, text)
                contenders = lineup.against_pcre2(module, preset)
                contenders[_CEILING] = module.ceiling(isa, ends)
                if isa == instruction_sets[0]:
                    contenders |= lineup.rivals_in_best_chunks(options, module, preset, data, ends)
                    if not options.quick and len(patterns := patterns_of(preset)) == 1:
                        contenders[REGEX] = RegexModule(patterns[0])
                referee.enter((preset, text), contenders, Workload.whole(data), ends)
        report.heading(f"ends on {isa}")
        warm = referee.race(options.rounds, isa)
        cold = referee.race_cold(1 + options.rounds // 4, isa, (PCRE2, REGEX, _CEILING))
        _print(options, warm, cold)
        referee.print_notes()


def _lead_over_rivals(options: Options, cells: _Speeds) -> dict[lineup.Cell, float]:
    rivals = {cell: lineup.rival_speeds(options, speeds) for cell, speeds in cells.items()}
    return {cell: cells[cell][OURS] / max(row.values()) for cell, row in rivals.items() if row}


def _print(options: Options, cells: _Speeds, cold: _Speeds) -> None:
    rivals = {cell: lineup.rival_speeds(options, speeds) for cell, speeds in cells.items()}
    columns = [OURS, *dict.fromkeys(name for row in rivals.values() for name in row), PCRE2]
    if any(REGEX in speeds for speeds in cells.values()):
        columns.append(REGEX)
    leads = {
        "fastest rival": _lead_over_rivals(options, cells),
        "fastest rival, cold": _lead_over_rivals(options, cold),
        PCRE2: {c: row[OURS] / row[PCRE2] for c, row in cells.items() if PCRE2 in row},
    }
    leads = {other: ratios for other, ratios in leads.items() if ratios}
    report.table(
        ["pattern", "text", *columns, *(f"vs {other}" for other in leads), "of ceiling", _COLD],
        (
            [
                *cell,
                *(report.speed((speeds | rivals[cell]).get(name)) for name in columns),
                *(report.ratio(ratios.get(cell)) for ratios in leads.values()),
                f"{speeds[OURS] / speeds[_CEILING]:.0%}",
                report.speed(cold[cell][OURS]),
            ]
            for cell, speeds in cells.items()
        ),
        labels=2,
    )
    ceilings = [speeds[_CEILING] for speeds in cells.values()]
    lines = [report.summary(list(ratios.values()), other) for other, ratios in leads.items()]
    lines.append(f"The ceiling is {min(ceilings):,.0f} to {max(ceilings):,.0f} MB/s.")
    report.paragraph("\n".join(lines))
