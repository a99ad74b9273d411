"""The options with which a pattern can begin, such as (*UTF) and (*CRLF)."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .newlines import LF, NEWLINES, Newlines
from .scanner import Scanner

# UTF and UCP always hold here, and the others steer only how PCRE2 does its work.
_WITHOUT_EFFECT = (
    r"UTF8?|UCP|NO_AUTO_POSSESS|NO_DOTSTAR_ANCHOR|NO_JIT"
    r"|LIMIT_(?:DEPTH|HEAP|MATCH|RECURSION)=\d+"
)
_SWITCHES = {
    "BSR_ANYCRLF": {"only_cr_and_lf_break": True},
    "BSR_UNICODE": {"only_cr_and_lf_break": False},
    "CASELESS_RESTRICT": {"restricted_case": True},
    "NO_START_OPT": {"skips_to_first_literal": False},
    "NOTEMPTY": {"not_empty": True},
    "NOTEMPTY_ATSTART": {"not_empty_at_start": True},
}
OPTION = rf"\*({'|'.join([_WITHOUT_EFFECT, *NEWLINES, *_SWITCHES])})\)"
"""After an opening parenthesis."""


@dataclass(frozen=True)
class LeadingOptions:
    newlines: Newlines = LF
    only_cr_and_lf_break: bool = False
    """For `\\R`."""

    restricted_case: bool = False
    skips_to_first_literal: bool = True
    not_empty: bool = False
    not_empty_at_start: bool = False


def read_leading_options(scanner: Scanner) -> LeadingOptions:
    options = LeadingOptions()
    while found := scanner.match(rf"\({OPTION}"):
        newlines = NEWLINES.get(found[1], options.newlines)
        options = replace(options, newlines=newlines, **_SWITCHES.get(found[1], {}))
    return options
