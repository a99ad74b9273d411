"""RE2 and std::regex, on patterns that they can express.

RE2 has no lookahead and std::regex has no Unicode properties, so neither can run the presets.
"""

from __future__ import annotations

from .. import lineup, report
from ..lineup import OURS, PCRE2, REGEX
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import Contender, RegexModule

_PATTERNS = {
    "unicode_words": r"'s|'t|'re|'ve|'m|'ll|'d| ?\p{L}+| ?\p{N}+|[ \t\r\n]+",
    "ascii_words": r"[A-Za-z_][A-Za-z0-9_]*|[0-9]{1,3}|[ \t\r\n]+",
}
_KINDS = {PCRE2: "pcre2", "RE2": "re2", "std::regex": "std_regex"}


def splitters(_options: Options) -> dict[str, str]:
    return _PATTERNS


def run(options: Options, module: Module) -> None:
    text, data = options.first_text()
    workload = Workload.whole(data)
    referee = lineup.Referee()
    columns = [OURS, *_KINDS, REGEX]
    for name, pattern in _PATTERNS.items():
        contenders: dict[str, Contender] = {OURS: module.ours(name), REGEX: RegexModule(pattern)}
        for label, kind in _KINDS.items():
            if engine := module.engine(kind, [pattern]):
                contenders[label] = engine
        referee.enter((f"`{pattern}`",), contenders, workload, contenders[REGEX].results(workload))
    rows = [
        [*cell, *(report.speed(speeds.get(column)) for column in columns)]
        for cell, speeds in referee.race(options.rounds).items()
    ]
    report.heading(f"Other regex engines ({text})")
    report.table(["pattern", *columns], rows)
    referee.print_notes()
