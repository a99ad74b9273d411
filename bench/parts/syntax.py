"""Graphemes beside PCRE2-JIT and utf8proc, and verbs, calls and the like beside PCRE2-JIT."""

from __future__ import annotations

import itertools
from array import array

import regex

from .. import lineup, report
from ..lineup import OURS, PCRE2
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import Contender, Heat, differing_cuts, race_all, require_equal

_UTF8PROC = "utf8proc"
_CONSTRUCTS = {
    "skip": r'"[^"\n]*"(*SKIP)(*FAIL)|\p{L}+',
    "keep": r"\p{L}+\K[.,]",
    "call": r"(?(DEFINE)(?<word>\p{L}+))(?&word)(?:-(?&word))*",
    "recursion": r"\((?:[^()\n]++|(?R))*\)",
    "script_run": r"(*sr:\p{L}+)",
}


def splitters(_: Options) -> dict[str, object]:
    return {"graphemes": r"\X", **_CONSTRUCTS}


def run(options: Options, module: Module) -> None:
    _graphemes(options, module)
    _constructs(options, module)


def _graphemes(options: Options, module: Module) -> None:
    """Older rules move a few cuts, but the job is the same, so all are timed."""
    ours = module.ours("graphemes")
    found = {PCRE2: module.engine("pcre2", [r"\X"]), _UTF8PROC: module.contender("utf8proc")}
    rivals = {name: rival for name, rival in found.items() if rival is not None}
    contenders: dict[str, Contender] = {OURS: ours, **rivals}
    heats = {text: Heat(contenders, Workload.whole(data)) for text, data in options.texts.items()}
    expected = {text: _cluster_ends(data) for text, data in options.texts.items()}

    for isa in module.instruction_sets(options.instruction_sets):
        module.select_isa(isa)
        for text, heat in heats.items():
            require_equal(ours.results(heat.workload), expected[text], f"\\X, {text}")
        speeds = race_all(heats, options.rounds, ("graphemes", isa))
        leads = {r: {text: row[OURS] / row[r] for text, row in speeds.items()} for r in rivals}
        report.heading(f"\\X on {isa}")
        rows = (
            [
                text,
                *map(report.speed, row.values()),
                *(report.ratio(leads[r][text]) for r in rivals),
            ]
            for text, row in speeds.items()
        )
        report.table(["text", *contenders, *(f"vs {rival}" for rival in rivals)], rows)
        report.paragraph("\n".join(report.summary([*leads[r].values()], r) for r in rivals))

    notes = [
        f"- {text}: {name} differs in {count:,} cuts."
        for (text, heat), (name, rival) in itertools.product(heats.items(), rivals.items())
        if (count := differing_cuts(rival.results(heat.workload), expected[text]))
    ]
    report.paragraph("\n".join(notes))


def _cluster_ends(data: bytes) -> array[int]:
    clusters = regex.findall(r"\X", data.decode())
    return array("I", itertools.accumulate(map(len, map(str.encode, clusters))))


def _constructs(options: Options, module: Module) -> None:
    module.instruction_sets(options.instruction_sets)
    referee = lineup.Referee()
    for name, pattern in _CONSTRUCTS.items():
        ours, pcre2 = module.ours(name), module.engine("pcre2", [pattern])
        assert pcre2 is not None
        for text, data in options.texts.items():
            work = Workload.whole(data)
            referee.enter((name, text), {OURS: ours, PCRE2: pcre2}, work, ours.results(work))
    leads = {
        cell: speeds[OURS] / speeds[PCRE2] if PCRE2 in speeds else None
        for cell, speeds in referee.race(options.rounds).items()
    }
    report.heading(f"Other constructs, as ratios to {PCRE2}")
    rows = (
        [f"`{pattern}`", *(report.ratio(leads[name, text]) for text in options.texts)]
        for name, pattern in _CONSTRUCTS.items()
    )
    report.table(["pattern", *options.texts], rows)
    referee.print_notes()
