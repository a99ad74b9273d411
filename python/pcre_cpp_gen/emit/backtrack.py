"""Prints a backtracker: a Machine of attempts.h that finds spans, or two that find groups."""

from __future__ import annotations

import textwrap
from collections.abc import Container, Iterable
from dataclasses import fields
from enum import Enum

from ..backtrack.first import ALL_BYTES
from ..backtrack.program import Program, Slot
from ..backtrack.search import Settings
from ..backtrack.size import Size, size_of
from ..pattern.tree import UNBOUNDED, Pattern
from ..plan import Searcher
from ..program.backtracker import Machine, MatchingStage, lower_matcher, lower_matching_stage
from ..spec import Stage
from .backtrack_code import Code, slot_name
from .backtrack_tables import Tables
from .notation import PatternText
from .writer import Writer, string_literal

_MATCHER_CALLS = {
    "search": ("search", "find_match<MatchMode::search>"),
    "match": ("match", "find_match<MatchMode::match>"),
    "fullmatch": ("fullmatch", "find_match<MatchMode::fullmatch>"),
    "begin_matches": ("finditer", "begin_matches"),
    "next_match": ("finditer", "next_of_matches"),
    "end_matches": ("finditer", "end_matches"),
    "replace": ("replace", "replace_matches"),
}
"""For each member of MatcherCalls: the call that needs it, and its function."""


def emit_backtracker(out: Writer, pattern: Pattern, stage: Stage) -> Iterable[str]:
    """Defines the Engine `kEngine`, and returns the runtime's headers that it needs."""
    lowered = lower_matching_stage(pattern, stage)
    headers = emit_matching_stage(out, lowered, pattern)
    members = f"&run_matching_stage, &kStage, /*automaton=*/nullptr, {resumable_of(lowered)}"
    out.line(f"constexpr Engine kEngine{{{members}}};")
    return headers


def emit_searcher(out: Writer, searcher: Searcher, stage: Stage) -> Iterable[str]:
    """The same, in front of the engine in the namespace `automaton`."""
    lowered = lower_matching_stage(searcher.pattern, stage, has_rival=True)
    headers = emit_matching_stage(out, lowered, searcher.pattern)
    members = f"&kStage, &automaton::kEngine, /*automaton_steps=*/{searcher.automaton_steps}"
    out.line(f"constexpr Searcher kSearcher{{{members}}};")
    members = "&run_searcher, &kSearcher, &automaton::kAutomaton, /*resumable=*/nullptr, &kSearcher"
    out.line(f"constexpr Engine kEngine{{{members}}};")
    return [*headers, "split/searcher.h"]


def emit_matcher(
    out: Writer, pattern: Pattern, automaton: str | None = None, calls: Container[str] | None = None
) -> Iterable[str]:
    """Defines the CaptureEngine `kCaptures`, and returns the runtime's headers that it needs.

    `automaton` names the splitter's, if that is all of it. Only what `calls` need is printed.
    """
    matcher = lower_matcher(pattern, has_automaton=automaton is not None)
    assert matcher.find_to_end is not None
    machines = {"Find": matcher.find, "FindToEnd": matcher.find_to_end}
    if calls is not None and "fullmatch" not in calls:
        del machines["FindToEnd"]
    elif calls is not None and not any(call in calls for call in ("search", "match", "finditer")):
        del machines["Find"]
    tables, code = Tables(pattern.unicode_version), Writer()
    for name, machine in machines.items():
        _emit_machine(code, name, machine, pattern, tables)
    tables.emit(out)
    out.lines(code.text())
    names = (f"{{{string_literal(name.encode())}, {n}}}" for name, n in pattern.group_names)
    out.array("GroupName", "kNames", names)
    program, first, last = matcher.find.search.program, min(machines), max(machines)
    out.record(
        "CaptureEngine",
        "kCaptures",
        find=f"kFinder<{first}>",
        find_to_end=f"kFinder<{last}>",
        group_count=pattern.group_count,
        names="kNames",
        name_count=len(pattern.group_names),
        last_group_slot=slot_or_none(program.last_group, f"{first}::"),
        alternative_slot=slot_or_none(program.alternative, f"{first}::"),
        automaton=f"&{automaton}" if matcher.follows_splitter else None,
        new_span_source="&new_span_source" if matcher.follows_splitter else None,
    )
    spans = ["match/span_source.h"] * matcher.follows_splitter
    return [*sorted(tables.headers), "backtrack/search.h", *spans]


def emit_matcher_calls(out: Writer, calls: Container[str]) -> list[str]:
    """Defines the MatcherCalls `kCalls`, after `emit_matcher`."""
    members = {
        member: f"&{function}" if call in calls else "&left_out"
        for member, (call, function) in _MATCHER_CALLS.items()
    }
    out.record(
        "MatcherCalls",
        "kCalls",
        **members,
        fail_on_unknown_group="&fail_on_unknown_group",
        group_count="kCaptures.group_count",
        names="kNames",
        name_count="kCaptures.name_count",
    )
    return ["match/unknown_group.h", *["split/left_out.h"] * ("&left_out" in members.values())]


def emit_matching_stage(out: Writer, stage: MatchingStage, pattern: Pattern) -> list[str]:
    tables, machines = Tables(pattern.unicode_version), Writer()
    _emit_machine(machines, "FindAll", stage.machine, pattern, tables)
    tables.emit(out)
    out.lines(machines.text())
    with out.block("constexpr MatchingStage kStage{", "};"):
        behavior = f"Behavior::{stage.behavior.value}, /*invert=*/{str(stage.invert).lower()}"
        out.line(f"&find_all<FindAll>, /*data=*/nullptr, {behavior},")
        out.line(f"/*sight_behind=*/{stage.sight_behind}, /*sight_ahead=*/{stage.sight_ahead},")
    return [*sorted(tables.headers), "split/behavior.h"]


def resumable_of(stage: MatchingStage) -> str:
    return f"/*resumable=*/{'&kStage' if stage.is_resumable else 'nullptr'}"


def _emit_machine(
    out: Writer, name: str, machine: Machine, pattern: Pattern, tables: Tables
) -> None:
    program = machine.search.program
    out.line()
    with out.block(f"struct {name} {{", "};"):
        if program.slots:
            with out.block("enum Slot : uint32_t {", "};"):
                _emit_in_rows(out, (f"{slot_name(slot)}," for slot in program.slots))
            out.line()
        _emit_attempt(out, program, pattern, tables)
        out.line()
        out.line(f"using Skipper = {_skipper(machine, tables)};")
        parameters = "const Text& text, const Backtracker& state"
        out.line(f"static Skipper skipper({parameters}) {{ return {{text, state}}; }}")
        with out.block("static constexpr BacktrackSettings settings{", "};"):
            _emit_in_rows(out, _settings(machine.search.settings))
    out.line()


def _emit_attempt(out: Writer, program: Program, pattern: Pattern, tables: Tables) -> None:
    size = size_of(program, pattern.source)
    code = Code(program, size, tables, PatternText(pattern))
    marks = {Size.SMALL: "PCRE_TO_CPP_STEP ", Size.HUGE: "PCRE_TO_CPP_UNOPTIMIZED "}
    out.line(f"{marks.get(size, '')}static bool attempt(")
    out.line("    [[maybe_unused]] const Text& text, [[maybe_unused]] TextCursor& in,")
    with out.block("    [[maybe_unused]] Backtracker& state, [[maybe_unused]] size_t* slots) {"):
        if program.first_call_slot:
            count = len(program.slots)
            kept = slot_name(program.kept) if program.kept else count
            members = f"/*count=*/{count}, /*kept=*/{kept}, {slot_name(program.first_call_slot)}"
            out.line(f"[[maybe_unused]] static constexpr CallSlots kCalls{{{members}}};")
        if code.checks_script_runs:
            out.line(f"ScriptRuns script_runs({tables.scripts()}, text);")
        code.emit(out)


def _skipper(machine: Machine, tables: Tables) -> str:
    """Its type."""
    starts = machine.search.starts
    first = ALL_BYTES if starts.first_bytes is None else starts.first_bytes
    if machine.prefilters is None:
        if first == ALL_BYTES:
            return "EveryStart"
        return f"ByFirstByte<{tables.byte_filter(first, 'kFirstBytes')}>"
    if machine.gates_by_byte:
        tables.headers.add("prefilter/gates.h")
        names = [tables.gates_by_byte(machine.gates_by_byte)]
        return f"GatedFilter<{', '.join([*names, *map(tables.prefilter, machine.prefilters)])}>"
    tables.headers.add("prefilter/skipping.h")
    names = [tables.byte_filter(first, "kFirstBytes")]
    names.append(tables.byte_filter(starts.last_bytes, "kBytesJustBefore"))
    names += map(tables.prefilter, machine.prefilters)
    return f"Filter<{', '.join(names)}>"


def _emit_in_rows(out: Writer, items: Iterable[str]) -> None:
    for row in textwrap.wrap(" ".join(items), 96, break_long_words=False):
        out.line(row)


def _settings(settings: Settings) -> Iterable[str]:
    for field in fields(settings):
        value = getattr(settings, field.name)
        if isinstance(value, Enum):
            text = f"EmptyMatches::{value.name.lower()}"
        elif value is None:
            text = "kNoSlot"
        else:
            text = "SIZE_MAX" if value == UNBOUNDED else str(value).lower()
        yield f"/*{field.name}=*/{text},"


def slot_or_none(slot: Slot | None, scope: str) -> str:
    return scope + slot_name(slot) if slot else "kNoSlot"
