"""Prints a backtracker: a function that finds all matches, or two that find one with its groups."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager

from ..backtrack.lengths import UNBOUNDED
from ..backtrack.search import Search, Size, search_for_all, search_for_one, search_to_end
from ..backtrack.starts import RequiredLiteral
from ..spec import Stage
from ..tree import EmptyMatches, Pattern
from .backtrack_code import Code, slot_name
from .backtrack_tables import Tables
from .writer import Writer, string_literal

_GIVE_UP = "return state.status();"


def emit_backtracker(out: Writer, pattern: Pattern, stage: Stage) -> Iterable[str]:
    """Defines the Engine `kEngine`, and returns the runtime's headers that it needs."""
    tables, functions = Tables(pattern.unicode_version), Writer()
    _FindAll(functions, search_for_all(pattern), tables).emit()
    tables.emit(out)
    out.lines(functions.text())
    options = f"Behavior::{stage.behavior.value}, {str(stage.invert).lower()}"
    out.line(f"constexpr MatchingStage kStage{{&find_all, {options}}};")
    out.line("constexpr Engine kEngine{&run_matching_stage, &kStage, nullptr};")
    return [*sorted(tables.headers), "split/behavior.h"]


def emit_matcher(out: Writer, pattern: Pattern) -> Iterable[str]:
    """Defines the CaptureEngine `kCaptures`, and returns the runtime's headers that it needs."""
    tables, functions = Tables(pattern.unicode_version), Writer()
    _FindOne(functions, search_for_one(pattern), tables).emit("find")
    _FindOne(functions, search_to_end(pattern), tables).emit("find_to_end")
    tables.emit(out)
    out.lines(functions.text())
    names = (f"{{{string_literal(name.encode())}, {n}}}" for name, n in pattern.group_names)
    out.array("GroupName", "kNames", names)
    groups = f"{pattern.group_count}, kNames, {len(pattern.group_names)}"
    out.line(f"constexpr CaptureEngine kCaptures{{&find, &find_to_end, {groups}}};")
    return [*sorted(tables.headers), "engine/captures.h"]


class _Function:
    """The parts that all the functions share: variables, skipping, the attempt and backtracking."""

    def __init__(self, out: Writer, search: Search, tables: Tables) -> None:
        self._out = out
        self._search = search
        self._tables = tables
        self._program = search.program
        self._starts = search.starts
        self._code = Code(search.program, search.size, tables)

    def _function(self, signature: str) -> AbstractContextManager[None]:
        self._out.line()
        if self._search.size is Size.HUGE:
            self._out.line("PCRE_TO_CPP_UNOPTIMIZED")
        return self._out.block(f"Status {signature} {{")

    def _emit_variables(self, position: str) -> None:
        out, program = self._out, self._program
        slots = [slot for group in program.groups for slot in (group.start, group.end)]
        allowance = self._search.allowance
        settings = (
            allowance.at_first,
            allowance.per_byte,
            allowance.most_saved,
            str(program.memoizes).lower(),
            *(
                "SIZE_MAX" if r == UNBOUNDED else r
                for r in (self._search.reach, self._search.near_reach)
            ),
            len(slots),
        )
        out.line(
            f"static constexpr BacktrackSettings kSettings{{{', '.join(map(str, settings))}}};"
        )
        slots += program.other_slots
        if slots:
            with out.block("enum : uint32_t {", "};"):
                for slot in slots:
                    out.line(f"{slot_name(slot)},")
            out.line(f"size_t slots[{len(slots)}] = {{}};")
        out.line(
            f"Backtracker state(text, {position}, kSettings, {'slots' if slots else 'nullptr'});"
        )
        out.line(f"TextCursor in(text, {position});")
        if program.first_call_slot:
            kept = slot_name(program.kept) if program.kept else len(slots)
            fields = f"{len(slots)}, {kept}, {slot_name(program.first_call_slot)}"
            out.line(f"[[maybe_unused]] static constexpr CallSlots kCalls{{{fields}}};")
        if self._code.checks_script_runs:
            out.line(f"ScriptRuns script_runs({self._tables.scripts()}, text);")
        if self._search.skips_runs:
            out.line("[[maybe_unused]] size_t tried_up_to = 0;")

    def _emit_literal_finder(self, literal: RequiredLiteral) -> None:
        self._tables.headers.add("backtrack/required_literal.h")
        fields = (
            f"{{{string_literal(literal.data)}, {len(literal.data)}}}",
            literal.rarest,
            literal.min_offset,
            "SIZE_MAX" if literal.max_offset == UNBOUNDED else literal.max_offset,
            f"&{self._tables.byte_filter(literal.bytes_before, 'kBytesBeforeLiteral')}",
        )
        self._out.line(
            f"static constexpr RequiredLiteral kLiteral{{{', '.join(map(str, fields))}}};"
        )
        self._out.line("LiteralFinder<kLiteral> literal;")

    def _skips(self) -> list[str]:
        """Calls that move to the next possible start, and return false if there is none."""
        skips = ["literal.skip(text, in)"] if self._starts.literal else []
        if self._starts.first_bytes is not None:
            first = self._tables.byte_filter(self._starts.first_bytes, "kFirstBytes")
            skips.append(f"in.skip_to({first})")
        return skips

    def _emit_attempt(self) -> None:
        out = self._out
        if self._starts.fewest_bytes > 1:
            out.line(f"if (in.left() < {self._starts.fewest_bytes}) {_GIVE_UP}")
        out.line("state.begin_attempt(in.at);")
        if self._program.clears_groups:
            out.line(f"std::fill_n(slots, {2 * len(self._program.groups)}, Backtracker::kUnset);")
        self._code.emit(out)
        out.line()
        if self._code.uses("accept"):
            out.line("accept:")

    def _emit_kept_start(self) -> None:
        if self._program.kept:
            self._out.line(f"state.keep_from(slots[{slot_name(self._program.kept)}]);")

    def _emit_backtracking(self) -> None:
        out = self._out
        out.line()
        out.line("fail:")
        if self._code.resumptions:
            with out.block("switch (state.backtrack(in)) {"):
                for choice, resumption in enumerate(self._code.resumptions, 1):
                    out.line(f"case {choice}: {resumption}")
                out.line("default: break;")

    def _emit_next_attempt(self, allowed: str = "") -> None:
        if not self._starts.only_origin:
            earliest = ", tried_up_to" if self._search.skips_runs else ""
            self._out.line(f"if ({allowed}state.next_attempt(in{earliest})) goto attempt;")
        self._out.line(_GIVE_UP)


class _FindAll(_Function):
    def emit(self) -> None:
        out = self._out
        rule = self._search.empty_matches
        with self._function("find_all(const Text& text, Sink& sink)"):
            self._emit_variables("0")
            if not self._program.memoizes:
                out.line("const Backtracker::SharedBudget budget(state);")
            if self._starts.literal:
                self._emit_literal_finder(self._starts.literal)
            if rule is not None:
                out.line("size_t no_empty_match_at = Backtracker::kUnset;")
            out.line()
            out.line("attempt:")
            for skip in self._skips():
                out.line(f"if (!{skip}) {_GIVE_UP}")
            self._emit_attempt()
            self._emit_empty_match_rule(rule)
            out.line("state.report(in, sink);")
            out.line("goto attempt;")
            if self._code.uses("fail") or rule is EmptyMatches.RETRY:
                self._emit_backtracking()
                self._emit_next_attempt()
        out.line()

    def _emit_empty_match_rule(self, rule: EmptyMatches | None) -> None:
        out = self._out
        if rule is EmptyMatches.RETRY:
            out.line("if (in.at == no_empty_match_at) goto fail;")
        self._emit_kept_start()
        if rule is EmptyMatches.RETRY:
            out.line("if (in.at == state.start()) no_empty_match_at = in.at;")
        elif rule is EmptyMatches.SKIP:
            with out.block("if (in.at == no_empty_match_at) {"):
                out.line(f"if (!in.advance()) {_GIVE_UP}")
                out.line("state.begin_search(in.at);")
                out.line("goto attempt;")
            out.line("no_empty_match_at = in.at;")


class _FindOne(_Function):
    def emit(self, name: str) -> None:
        out = self._out
        retries = self._code.uses("fail") and not self._starts.only_origin
        anchored = "anchored" if retries or self._skips() else "/*anchored*/"
        parameters = f"const Text& text, size_t position, bool {anchored}, size_t* offsets"
        with self._function(f"{name}({parameters})"):
            self._emit_variables("position")
            if self._starts.literal:
                self._emit_literal_finder(self._starts.literal)
            out.line()
            if retries:
                out.line("attempt:")
            for skip in self._skips():
                out.line(f"if (!anchored && !{skip}) {_GIVE_UP}")
            self._emit_attempt()
            self._emit_kept_start()
            groups = len(self._program.groups) - bool(self._program.kept)
            out.line(f"return state.report(in, {groups}, offsets);")
            if self._code.uses("fail"):
                self._emit_backtracking()
                self._emit_next_attempt("!anchored && ")
        out.line()
