"""`findall` for patterns that are no pre-tokenizers, against PCRE2-JIT, Hyperscan and RE2."""

from __future__ import annotations

from .. import report
from ..lineup import OURS, PCRE2
from ..native import Module
from ..options import Options
from ..search_cases import Case, cases, made_texts
from ..texts import Workload
from ..timing import Contender, Heat, RegexModule, race_all, require_equal

_HYPERSCAN, _RE2 = "Hyperscan", "RE2"


def splitters(options: Options) -> dict[str, object]:
    return {case.name: case.pattern for case in cases(options.texts | made_texts())}


def run(options: Options, module: Module) -> None:
    texts = options.texts | made_texts()
    chosen = cases(texts)
    heats = {case.name: _heat(module, case, Workload.whole(texts[case.text])) for case in chosen}
    for isa in module.instruction_sets(options.instruction_sets):
        module.select_isa(isa)
        speeds = race_all(heats, options.rounds, isa)
        rows, over_best, over_pcre2 = [], [], []
        for case in chosen:
            found = speeds[case.name]
            best = max(found.get(PCRE2, 0), found.get(_HYPERSCAN, 0))
            lead = found[OURS] / best if best else None
            over_best += [lead] if lead else []
            over_pcre2 += [found[OURS] / found[PCRE2]] if PCRE2 in found else []
            figures = [report.speed(found.get(name)) for name in (OURS, PCRE2, _HYPERSCAN, _RE2)]
            rows.append([case.name, case.text, *figures, report.ratio(lead)])
        report.heading(f"findall on {isa}")
        header = ["case", "text", OURS, PCRE2, _HYPERSCAN, _RE2, "vs the better"]
        report.table(header, rows, labels=2)
        report.paragraph(report.summary(over_best, f"the better of {PCRE2} and {_HYPERSCAN}"))
        report.paragraph(report.summary(over_pcre2, PCRE2))


def _heat(module: Module, case: Case, workload: Workload) -> Heat:
    """RE2 races where it finds the same, which its `\\w` and `\\b` of ASCII alone may prevent."""
    contenders: dict[str, Contender] = {OURS: module.call("find_all", f"{case.name}_findall")}
    pcre2 = module.engine("pcre2", [case.pattern])
    expected = (pcre2 or RegexModule(case.pattern)).results(workload)
    require_equal(contenders[OURS].results(workload), expected, case.name)
    if pcre2:
        contenders[PCRE2] = pcre2
    if hyperscan := module.engine("hyperscan", [case.flags + each for each in case.alternatives]):
        contenders[_HYPERSCAN] = hyperscan
    re2 = module.engine("re2", [case.pattern])
    if re2 and re2.results(workload) == expected:
        contenders[_RE2] = re2
    return Heat(contenders, workload)
