"""`<name>_split.cpp`: the runtime or its includes, the pattern's logic, and last its tables.

The printers of other engines are imported where they are needed, so that a plain splitter
does not wait for them.
"""

from __future__ import annotations

from dataclasses import replace

from ..bundle.calls import calls_of, left_out_of
from ..plan import AutomatonPlan, Part, Plan
from ..spec import Behavior
from .automaton import emit_automaton
from .interface import (
    calls_sentence,
    class_headers,
    command,
    emit_declarations,
    emit_entry_points,
    has_lex,
    header_file,
    scope,
)
from .needs import Needs, needs_of
from .one_pass import emit_one_pass, one_pass_steps
from .preamble import preamble
from .pruned_runtime import with_pruned_runtime
from .runtime import Runtime, calls_check, runtime_text
from .writer import APPENDIX_TITLE, Writer, string_view_constant

__all__ = ["header_file", "source_file"]

_LOGIC_TITLE = "The pattern's own logic."


def source_file(plan: Plan, runtime: Runtime = Runtime.LINKED) -> str:
    spec, needs = plan.spec, needs_of(plan.spec, runtime)
    calls = calls_of(spec)
    headers = [*class_headers(spec), *(header for call in calls for header in call.headers)]
    steps = one_pass_steps(plan) if needs.is_pruned else None
    body = Writer(has_appendix=True)
    body.comment(_LOGIC_TITLE)
    with body.namespace(scope(spec)), body.namespace(""):
        body.line("using namespace detail;")
        body.line()
        if steps and isinstance(part := plan.parts[0], AutomatonPlan):
            with body.namespace("part1"):
                headers += emit_one_pass(body, part, steps, spec.unicode_version)
            body.line()
        elif _only_finds(plan):
            with body.namespace("matcher"):
                headers += _emit_matcher(body, plan, None)
            body.record("Engine", "kNoEngine", function="&left_out", data=None, automaton=None)
        else:
            headers += _emit_engines(body, plan, needs)
        if plan.lexer and has_lex(spec):
            from .forward import emit_lexer

            with body.namespace("lexer"):
                headers += emit_lexer(body, plan.lexer, plan.parts[0], needs)
            body.line()
        headers += _emit_steps(body, plan, needs)
        headers += _emit_definition(body, plan, needs)
    body.line()
    emit_declarations(body, plan, needs.is_pruned)
    body.line()
    emit_entry_points(body, spec, needs.is_pruned)

    if runtime is Runtime.PASTED:
        asked = (call for call in calls if call.is_pasted_unasked or spec.calls is not None)
        headers += [call.user_header for call in asked if call.user_header]
    if needs.is_pruned:
        text = with_pruned_runtime(headers, body.text(), spec)
    else:
        check = calls_check(calls) * (runtime is Runtime.SHARED)
        text = f"{runtime_text(runtime, headers)}{check}\n{body.text()}"
    engine = "one pass, a step for each character" if steps else ""
    start = preamble(plan, command(spec, runtime), "backtracker" if _only_finds(plan) else engine)
    start.paragraph(calls_sentence(spec))
    if runtime is Runtime.PASTED:
        _say_where(start, text)
    return f"{start.text()}\n{text}"


def _say_where(start: Writer, text: str) -> None:
    start.comment("")
    start.comment("The runtime, which is the same for every pattern, comes first.")
    lines, first = text.split("\n"), start.text().count("\n") + 3
    where = f"The pattern's own logic starts at line {first + lines.index(f'// {_LOGIC_TITLE}')}"
    if (title := f"// {APPENDIX_TITLE}") in lines:
        where += f", and its tables at line {first + lines.index(title)}"
    start.comment(f"{where}.")


def _emit_engines(out: Writer, plan: Plan, needs: Needs) -> list[str]:
    headers: list[str] = []
    version = plan.spec.unicode_version
    for number, part in enumerate(plan.parts, 1):
        with out.namespace(f"part{number}"):
            if isinstance(part, AutomatonPlan) and not (part.forward or part.searcher):
                headers += emit_automaton(out, part, version, needs)
            else:
                headers += _emit_with_backtracker(out, part, version, needs)
        out.line()
    if plan.matcher is not None:
        with out.namespace("matcher"):
            headers += _emit_matcher(out, plan, _automaton_for_spans(plan))
        out.line()
    if (parts := len(plan.parts)) > 1:
        out.array("Engine", "kParts", (f"part{n}::kEngine" for n in range(1, parts + 1)))
        out.record("Chain", "kChain", engines="kParts", count=parts)
        out.record("Engine", "kEngine", function="&run_chain", data="&kChain", automaton=None)
        headers.append("split/chain.h")
    return headers


def _emit_with_backtracker(out: Writer, part: Part, version: str, needs: Needs) -> list[str]:
    from .backtrack import emit_backtracker, emit_searcher
    from .forward import emit_forward_engine

    headers: list[str] = []
    if isinstance(part, AutomatonPlan):
        with out.namespace("automaton"):
            headers += emit_automaton(out, part, version, needs)
        out.line()
    if part.forward:
        return [*headers, *emit_forward_engine(out, part, needs)]
    if isinstance(part, AutomatonPlan):
        assert part.searcher is not None
        return [*headers, *emit_searcher(out, part.searcher, part.stages[0])]
    return [*emit_backtracker(out, part.pattern, part.stage)]


def _emit_matcher(out: Writer, plan: Plan, automaton: str | None) -> list[str]:
    from .backtrack import emit_matcher, emit_matcher_calls

    assert plan.matcher is not None
    headers = emit_matcher(out, plan.matcher, automaton, _names(plan))
    return [*headers, *emit_matcher_calls(out, _names(plan))]


def _only_finds(plan: Plan) -> bool:
    """Then nothing splits, and the matcher is all that it needs."""
    return plan.spec.captures and _names(plan) <= {"search", "match", "fullmatch"}


def _names(plan: Plan) -> set[str]:
    return {call.name for call in calls_of(plan.spec)}


def _automaton_for_spans(plan: Plan) -> str | None:
    part = plan.parts[0]
    if len(plan.spec.stages) > 1 or not isinstance(part, AutomatonPlan) or part.forward:
        return None
    return (
        f"part1::{'automaton::' * bool(part.searcher)}kAutomaton"
        if "finditer" in _names(plan)
        else None
    )


def _changes_to_matcher(plan: Plan) -> str:
    changes, part = ".reading_bytes()" * plan.spec.stages[0].reads_bytes, plan.parts[0]
    if isinstance(part, AutomatonPlan) and part.searcher and _automaton_for_spans(plan):
        changes += f".with_automaton_steps({part.searcher.automaton_steps})"
    return changes


def _engine(plan: Plan) -> str:
    if _only_finds(plan):
        return "kNoEngine"
    return "kEngine" if len(plan.parts) > 1 else "part1::kEngine"


def _emit_steps(out: Writer, plan: Plan, needs: Needs) -> list[str]:
    if not plan.steps:
        return []
    if any(call.name == "pretokenize" for call in left_out_of(plan.spec)):
        if needs.is_pruned:
            return []
        # A runtime that is shared may have a Counter, which must not take `split` for it.
        out.record("Pipeline", "kPipeline", run="&left_out", first_step=None, step_count=0)
        return ["split/left_out.h", "split/pretokenize.h"]
    from .pipeline import emit_pipeline, emit_step

    headers: list[str] = []
    for number, planned in enumerate(plan.steps, 1):
        out.paragraph(f"Step {number} of pretokenize: {planned.step.title}.")
        with out.namespace(f"step{number}"):
            if planned.engine:
                headers += _emit_engines(out, planned.engine, replace(needs, matches=True))
            engine = _engine(planned.engine or plan) if planned.step.stages else None
            headers.append(emit_step(out, planned.step, engine))
        out.line()
    emit_pipeline(out, len(plan.steps))
    return headers


def _emit_definition(out: Writer, plan: Plan, needs: Needs) -> list[str]:
    spec = plan.spec
    string_view_constant(out, "kName", (spec.key or spec.name).encode("utf-8", "surrogatepass"))
    patterns = [f"kPattern{number}" for number in range(1, len(spec.stages) + 1)]
    for name, stage in zip(patterns, spec.stages, strict=True):
        string_view_constant(out, name, stage.source_bytes())
    out.array("std::string_view", "kPatterns", patterns)
    captures = "&matcher::kCaptures" if spec.captures else None
    engine = _engine(plan)
    if spec.stages[0].reads_bytes:
        out.line(f"constexpr Engine kByteEngine = {engine}.reading_bytes();")
        engine = "kByteEngine"
    if spec.captures and (changes := _changes_to_matcher(plan)):
        out.line(f"constexpr CaptureEngine kCaptures = matcher::kCaptures{changes};")
        captures = "&kCaptures"

    functions: dict[str, str | None] = dict(_functions(plan))
    absent = [call.name for call in left_out_of(spec) if call.name in functions]
    functions |= dict.fromkeys(absent, "&left_out")
    if plan.matcher is not None:
        functions["matcher"] = "&matcher::kCalls"
    out.record("Calls", "kCalls", **functions)
    has_pipeline = plan.steps and not (needs.is_pruned and "pretokenize" in absent)
    out.record(
        "Definition",
        "kDefinition",
        name="kName",
        patterns="kPatterns",
        stage_count=len(patterns),
        calls="kCalls",
        engine=engine,
        captures=captures,
        pipeline="&kPipeline" if has_pipeline else None,
        **({"kinds": "&lexer::kKinds"} if has_lex(spec) else {}),
    )
    out.line()
    if out.unpacking:
        with out.block("PCRE_TO_CPP_NOINLINE bool unpack_tables() {"):
            out.lines("\n".join([*out.unpacking, "return true;"]))
        out.line()
    with out.block("inline const Definition& definition([[maybe_unused]] bool with_tables) {"):
        if out.unpacking:
            with out.block("if (with_tables) {"):
                out.line("[[maybe_unused]] static const bool once = unpack_tables();")
        out.line("return kDefinition;")
    return ["split/left_out.h"] * bool(absent) + ["unicode/class_runs.h"] * bool(out.unpacking)


def _functions(plan: Plan) -> dict[str, str]:
    """The members of `Calls` in splitter.h."""
    part = plan.parts[0]
    keeps_all = all(stage.behavior is not Behavior.REMOVED for stage in plan.spec.stages)
    matches_all = len(plan.parts) == 1 and isinstance(part, AutomatonPlan) and not part.details
    return {
        "split": "&collect_every_piece" if keeps_all else "&collect_split",
        "findall": "&collect_every_piece" if matches_all else "&collect_findall",
        "ends": "&collect_ends",
        "ends_batch": "&collect_ends_batch",
        "pretokenize": "&collect_pretokens",
    }
