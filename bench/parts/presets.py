"""Every preset, with its engine."""

from __future__ import annotations

from collections.abc import Sequence

from pcre_cpp_gen.inputs import presets
from pcre_cpp_gen.plan import make_plan

from .. import report
from ..lineup import OURS, PCRE2
from ..native import Module
from ..options import Options, patterns_of, preset_entry
from ..texts import Workload
from ..timing import Contender, differing_cuts, race

_PLAIN, _HARD = "llama3", ("deepseek_v3", "afmoe", "youtu", "jais2")


def splitters(options: Options) -> dict[str, object]:
    return {preset: preset_entry(preset) for preset in _chosen(options)}


def run(options: Options, module: Module) -> None:
    text, data = options.first_text()
    report.heading(f"Every preset ({text})")
    report.table(
        ["preset", "engine", "stages", OURS, PCRE2, f"vs {PCRE2}"],
        [_row(options, module, preset, Workload.whole(data)) for preset in _chosen(options)],
        labels=2,
    )
    report.paragraph(
        "PCRE2 runs the patterns as they are written, and cuts at both ends of every match. "
        "\\* marks where that gives other pieces, because of the preset's dialect or behavior."
    )
    if {_PLAIN, *_HARD} <= set(_chosen(options)):
        _compare_hard_ones(options, module)


def _chosen(options: Options) -> Sequence[str]:
    return options.presets(default=list(presets()))


def _row(options: Options, module: Module, preset: str, workload: Workload) -> list[str]:
    contenders: dict[str, Contender] = {OURS: module.ours(preset)}
    mark = ""
    if pcre2 := module.engine("pcre2", patterns_of(preset)):
        contenders[PCRE2] = pcre2
        if differing_cuts(pcre2.results(workload), contenders[OURS].results(workload)):
            mark = "\\*"
    speeds = race(contenders, workload, options.rounds, preset)
    spec = presets()[preset].spec
    return [
        preset,
        make_plan(spec).engine_name,
        str(len(spec.stages)),
        report.speed(speeds[OURS]),
        mark + report.speed(speeds.get(PCRE2)),
        report.ratio(speeds[OURS] / speeds[PCRE2] if pcre2 else None),
    ]


def _compare_hard_ones(options: Options, module: Module) -> None:
    contenders = {preset: module.ours(preset) for preset in (_PLAIN, *_HARD)}
    rows = []
    for text, data in options.texts.items():
        plain, *hard = race(contenders, Workload.whole(data), options.rounds, text).values()
        rows.append([text, report.speed(plain), *(report.ratio(each / plain) for each in hard)])
    report.heading("Chains, and a pattern with long repeats, beside a plain one")
    report.table(["text", *contenders], rows)
