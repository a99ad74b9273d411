"""The whole pipeline up to the C++: parse, simplify, and take the first engine that fits.

Bit-stream equations come first, then the same automaton as tables, then the backtracker. Where
matches should be rare, a filter and the backtracker go in front of an automaton. A forward
automaton goes in front of tables, of equations with a slow cycle, and of the backtracker.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from .automaton.bimachine import Bimachine, Mark, shortest_paths
from .automaton.budget import (
    MAX_OUTPUT_ENTRIES,
    MAX_STATES,
    Budget,
    NoAutomatonError,
    require_at_most,
)
from .automaton.compose import compose
from .automaton.construct import build_bimachine
from .automaton.forward import MAX_ENTRIES, ForwardMachine, build_forward_machine
from .automaton.minimise import minimise_states
from .automaton.shallow import Shallow, make_shallow
from .bitstream.codes import ClassCodes, assign_codes
from .bitstream.cycles import has_slow_cycle, is_deep_in_prose, is_slow_to_forget
from .bitstream.equations import Equations, derive_equations
from .errors import PatternError, PatternWarning
from .pattern.kinds import Kind, kinds_of, tagged
from .pattern.simplify import simplify
from .pattern.tree import Chars, Pattern, Repeat, is_plain, minimum_length, walk
from .prefilter.choice import choose_filter
from .spec import Engine, SplitterSpec, Stage
from .spec.steps import PreTokenizerJson, Step
from .syntax import parse_stage

if TYPE_CHECKING:
    from .pipeline.lower import LoweredStep

_EQUATION_STEPS, _FORWARD_STEPS = 7_000_000, 4_000_000

_MOST_ENTRIES_UNASKED = 24_000
"""Of a forward automaton, for a pattern without kinds. Thrice that if nothing else is fast."""

STEPS_OF_TABLES, _STEPS_OF_FORWARD = 28, 10
_STEPS_OF_BLOCKS, _STEPS_OF_CYCLES, _GATES_PER_STEP = 4, 10, 25
"""How many of the backtracker's steps take as long as 16 bytes on the automaton."""

_MOST_RATE_BEFORE_EQUATIONS, _MOST_RATE_BEFORE_FORWARD = 0.025, 0.05

_STEPS_FOR_COUNTING = 50_000_000
"""For a pattern with long counted repeats of sets. Most of those steps are only looked up."""

_DEPTHS = (31, 15)
"""Of a shallow machine, in the order tried."""


@dataclass(frozen=True)
class MachinePlan:
    """A machine that is minimal for some of the marks, and the form in which it runs."""

    machine: Bimachine
    marks: Mark
    equations: Equations | None
    reason: str
    """Why it runs as tables, if it does."""

    shallow: Shallow | None = None

    @property
    def followed(self) -> Bimachine:
        """The machine that the equations are for."""
        return self.shallow.machine if self.shallow else self.machine


@dataclass(frozen=True)
class Searcher:
    """See searcher.h."""

    pattern: Pattern
    automaton_steps: int


@dataclass(frozen=True)
class ForwardPlan:
    """See token_reader.h."""

    pattern: Pattern
    """For the backtracker. With kinds, it has their tags."""

    machine: ForwardMachine | None
    reason: str = ""
    """Why it has no machine."""

    def describe(self) -> str:
        if self.machine is None:
            return f"backtracker, as {self.reason}"
        return f"forward automaton ({self.machine.shape()}), and the backtracker where it is stuck"


@dataclass(frozen=True)
class LexerPlan:
    kinds: tuple[Kind, ...]
    forward: ForwardPlan
    """The splitter's own part may have the same."""


@dataclass(frozen=True)
class AutomatonPlan:
    """One or more consecutive stages, as one bimachine."""

    stages: tuple[Stage, ...]
    machine: Bimachine
    codes: ClassCodes
    cuts: MachinePlan
    details: MachinePlan | None
    """For `findall` and removed pieces. None if the matches are just the pieces."""

    searcher: Searcher | None = None
    no_searcher_reason: str = ""
    forward: ForwardPlan | None = None
    """It runs after the searcher has given up, and before the bimachine."""

    def describe(self) -> str:
        return self._describe_bimachine() + (
            f"; before it, {self.forward.describe()}" if self.forward else ""
        )

    def _describe_bimachine(self) -> str:
        shape = self.cuts.machine.shape()
        if self.cuts.equations is None:
            return f"automaton as tables ({shape}); not as bit streams, as {self.cuts.reason}"
        described = f"automaton as bit streams ({shape}; {self.cuts.equations.summary()})"
        if self.cuts.shallow:
            return f"{described}, and as tables after runs of {self.cuts.shallow.depth} characters"
        return described


@dataclass(frozen=True)
class BacktrackPlan:
    stage: Stage
    pattern: Pattern
    reason: str
    forward: ForwardPlan | None = None

    def describe(self) -> str:
        if self.forward and self.forward.machine:
            return f"{self.forward.describe()}, as {self.reason}"
        return f"backtracker, as {self.reason}"


Part = AutomatonPlan | BacktrackPlan


@dataclass(frozen=True)
class Plan:
    spec: SplitterSpec
    parts: tuple[Part, ...]
    """Each runs inside the pieces of the one before."""

    matcher: Pattern | None
    """With captures: the last stage's pattern, with its groups."""

    steps: tuple[StepPlan, ...] = ()
    """Those of `pretokenize`, if it is not just `split`."""

    lexer: LexerPlan | None = None

    @property
    def engine_name(self) -> str:
        """`bitstream`, `tables` or `backtrack`; joined by `+` for several parts."""
        return "+".join(
            "backtrack"
            if isinstance(part, BacktrackPlan)
            else ("bitstream" if part.cuts.equations else "tables")
            for part in self.parts
        )


@dataclass(frozen=True)
class StepPlan:
    step: LoweredStep
    engine: Plan | None
    """None if the step has no stages, or just those of the splitter itself."""


@dataclass(frozen=True)
class _Joined:
    stages: tuple[Stage, ...]
    machine: Bimachine
    pattern: Pattern | None = None
    """If it is a single stage."""


def make_plan(spec: SplitterSpec, *, bit_streams: bool = True, searchers: bool = True) -> Plan:
    """Raises PatternError.

    Without `bit_streams`, every automaton runs as tables, and without `searchers` on all the text.
    """
    parsed = [parse_stage(stage, spec.unicode_version) for stage in spec.stages]
    lexer = _plan_lexer(parsed[0], spec.engine) if spec.kinds else None
    # Each attempt gets half of what is left, so one that fails never starves the later stages.
    budget = Budget()
    parts: list[_Joined | BacktrackPlan] = []
    for stage, pattern in zip(spec.stages, parsed, strict=True):
        part = _plan_stage(stage, _simplified(pattern, keep_captures=False), spec.engine, budget)
        if parts and (joined := _join(parts[-1], part, budget)):
            parts[-1] = joined
        else:
            parts.append(part)

    equation_budget = Budget(_EQUATION_STEPS) if bit_streams else None
    planned = [
        _plan_automaton(part, equation_budget, searchers) if isinstance(part, _Joined) else part
        for part in parts
    ]
    if lexer:
        planned = [_sharing(planned[0], lexer.forward, spec.engine)]
    elif len(parsed) == 1 and searchers and spec.engine is not Engine.BACKTRACK:
        planned = [_with_forward(planned[0], parts[0].pattern, bit_streams)]
    steps = lowered_steps(spec.pipeline) if spec.pipeline else iter(())
    return Plan(
        spec,
        tuple(planned),
        _simplified(parsed[-1], keep_captures=True) if spec.captures else None,
        tuple(_plan_step(step, spec, bit_streams) for step in steps),
        lexer,
    )


def plan_tables(pattern: Pattern, budget: Budget) -> AutomatonPlan:
    """Just an automaton for the matches of one tree. Raises NoAutomatonError."""
    stage = Stage(pattern.source)
    machine = build_bimachine(_simplified(pattern, keep_captures=False), stage, budget)
    return _plan_automaton(_Joined((stage,), _checked(machine)), None, searchers=False)


def _plan_lexer(parsed: Pattern, engine: Engine) -> LexerPlan:
    kinds = tuple(kinds_of(parsed))
    pattern = _simplified(tagged(parsed), keep_captures=False)
    if engine is Engine.BACKTRACK:
        return LexerPlan(kinds, ForwardPlan(pattern, None, "it was asked for"))
    return LexerPlan(kinds, _plan_forward(pattern, MAX_ENTRIES))


def _plan_forward(pattern: Pattern, most_entries: int, late_starts: bool = False) -> ForwardPlan:
    try:
        budget = Budget(_FORWARD_STEPS)
        machine = build_forward_machine(pattern.root, budget, most_entries, late_starts)
        return ForwardPlan(pattern, machine)
    except NoAutomatonError as reason:
        return ForwardPlan(pattern, None, str(reason))


def _sharing(part: Part, forward: ForwardPlan, engine: Engine) -> Part:
    """A lexer's own engine serves for the other calls too, unless a bimachine is faster."""
    if isinstance(part, BacktrackPlan):
        return BacktrackPlan(part.stage, forward.pattern, part.reason, forward=forward)
    if engine is Engine.AUTO and forward.machine and _is_slow(part):
        return BacktrackPlan(part.stages[0], forward.pattern, "it has kinds", forward=forward)
    return part


def _is_slow(part: AutomatonPlan) -> bool:
    return any(
        planned.equations is None or has_slow_cycle(planned.followed, planned.equations)
        for planned in filter(None, (part.cuts, part.details))
    )


def _with_forward(part: Part, pattern: Pattern | None, bit_streams: bool) -> Part:
    """Where needles are rare and matches are short, a filter does better alone."""
    assert pattern is not None
    if isinstance(part, BacktrackPlan):
        gains = not _has_rare_needles(pattern)
    elif is_slow_to_forget(part.machine):
        gains = _is_slow(part)
    else:
        gains = bit_streams and _is_slow(part) and not _has_rare_needles(pattern)
    if not gains:
        return part
    most = _MOST_ENTRIES_UNASKED * (3 if isinstance(part, BacktrackPlan) else 1)
    plans = (_plan_forward(pattern, most, late_starts) for late_starts in (True, False))
    forward = next((plan for plan in plans if plan.machine and plan.machine.is_whole), None)
    if forward is None:
        return part
    if isinstance(part, BacktrackPlan):
        return replace(part, forward=forward)
    if part.searcher and _may_beat_forward(pattern):
        # A searcher that keeps up with equations also keeps up with wrong guesses at the state.
        has_equations = part.details is not None and part.details.equations is not None
        searcher = part.searcher if has_equations else Searcher(pattern, _STEPS_OF_FORWARD)
        return replace(part, forward=forward, searcher=searcher)
    reason = "its needles are too common to beat a forward automaton"
    return replace(part, forward=forward, searcher=None, no_searcher_reason=reason)


def _has_rare_needles(pattern: Pattern) -> bool:
    skips = choose_filter(pattern.root)
    return bool(skips.prefilters) and skips.rate <= _MOST_RATE_BEFORE_EQUATIONS


def _may_beat_forward(pattern: Pattern) -> bool:
    """Probes leave time for more hits. Grams alone take most of what the automaton would."""
    skips = choose_filter(pattern.root)
    if skips.prefilters and not any(prefilter.grams for prefilter in skips.prefilters):
        return skips.rate <= _MOST_RATE_BEFORE_FORWARD
    return _has_rare_needles(pattern)


def lowered_steps(pipeline: Iterable[Step]) -> Iterator[LoweredStep]:
    # A plain splitter does without these.
    from .inputs.json_file import json_object_in
    from .inputs.text_file import TextFile
    from .inputs.tokenizer_json import steps_of_pre_tokenizer
    from .pipeline.characters import REGEX_VERSION
    from .pipeline.lower import lower_step

    for step in pipeline:
        if isinstance(step, PreTokenizerJson):
            members = json_object_in(TextFile("pre_tokenizer", step.text))
            for lowered in map(lower_step, steps_of_pre_tokenizer(members)):
                yield replace(lowered, unicode_version=REGEX_VERSION)
        else:
            yield lower_step(step)


def _plan_step(step: LoweredStep, spec: SplitterSpec, bit_streams: bool) -> StepPlan:
    version = step.unicode_version or spec.unicode_version
    if not step.stages or (step.stages, version) == (spec.stages, spec.unicode_version):
        return StepPlan(step, None)
    with warnings.catch_warnings():
        if set(step.stages) & set(spec.stages):
            warnings.simplefilter("ignore", PatternWarning)
        own = SplitterSpec(spec.name, step.stages, version, spec.engine)
        return StepPlan(step, make_plan(own, bit_streams=bit_streams))


def _simplified(pattern: Pattern, keep_captures: bool) -> Pattern:
    return replace(pattern, root=simplify(pattern.root, keep_captures))


def _plan_stage(
    stage: Stage, pattern: Pattern, engine: Engine, budget: Budget
) -> _Joined | BacktrackPlan:
    if engine is Engine.BACKTRACK:
        return BacktrackPlan(stage, pattern, "it was asked for")
    try:
        with budget.share(2) as half:
            own = Budget(_STEPS_FOR_COUNTING) if _is_large_for_counting(pattern) else half
            return _Joined((stage,), _checked(build_bimachine(pattern, stage, own)), pattern)
    except NoAutomatonError as reason:
        if engine is Engine.AUTO:
            return BacktrackPlan(stage, pattern, str(reason))
        raise PatternError(
            f"the automaton cannot serve this pattern: {reason}",
            stage.pattern,
            (0, len(stage.pattern)),
            "use the engine auto or backtrack",
        ) from None


def _is_large_for_counting(pattern: Pattern) -> bool:
    """Not where a prefilter can skip most of the text, and so does as well as an automaton."""
    counts = [
        node.maximum or node.minimum
        for node in walk(pattern.root)
        if isinstance(node, Repeat) and isinstance(node.body, Chars)
    ]
    is_long = max(counts, default=0) > _DEPTHS[0] and sum(counts) <= MAX_STATES
    return is_long and not choose_filter(pattern.root).prefilters


def _join(
    outer: _Joined | BacktrackPlan, inner: _Joined | BacktrackPlan, budget: Budget
) -> _Joined | None:
    if isinstance(outer, BacktrackPlan) or isinstance(inner, BacktrackPlan):
        return None
    with budget.share(2) as half:
        try:
            machine = _checked(compose(outer.machine, inner.machine, half))
        except NoAutomatonError:
            return None
    return _Joined(outer.stages + inner.stages, machine)


def _checked(machine: Bimachine) -> Bimachine:
    lefts, rights = len(machine.left), len(machine.right)
    require_at_most(max(lefts, rights), MAX_STATES, "states on one side")
    distinct_rows = len({row for rows in machine.out for row in rows})
    entries = distinct_rows * rights + (2 * lefts + rights) * len(machine.classes)
    require_at_most(entries, MAX_OUTPUT_ENTRIES, "table entries")
    return machine


def _plan_automaton(joined: _Joined, budget: Budget | None, searchers: bool) -> AutomatonPlan:
    machine = joined.machine
    codes = assign_codes(machine.classes)
    cutter = minimise_states(machine.keeping(Mark.CUT), Budget.unlimited())
    cuts = _plan_machine(cutter, Mark.CUT, codes, budget)

    values = machine.mark_values()
    details = None
    if not values <= {Mark.IN_MATCH, Mark.IN_MATCH | Mark.MATCH_STARTS | Mark.CUT}:
        used = Mark(sum(mark for mark in Mark if any(value & mark for value in values)))
        details = _plan_machine(machine, used, codes, budget)
    # With gaps, a single pattern has a prefilter or a forward automaton to fall back on.
    if budget and not cuts.equations and not (details and joined.pattern):
        cuts = _plan_shallow(cutter, codes) or cuts
    plan = AutomatonPlan(joined.stages, machine, codes, cuts, details)
    return _with_searcher(plan, joined.pattern) if searchers else plan


def _plan_shallow(machine: Bimachine, codes: ClassCodes) -> MachinePlan | None:
    budget = Budget(_EQUATION_STEPS)
    longest = max(
        len(path) for side in (machine.left, machine.right) for path in shortest_paths(side)
    )
    for depth in _DEPTHS:
        if depth < longest and not is_deep_in_prose(machine, depth):
            with suppress(NoAutomatonError):
                shallow = make_shallow(machine, depth, budget)
                equations = derive_equations(shallow.machine, Mark.CUT | Mark.UNSURE, codes, budget)
                return MachinePlan(machine, Mark.CUT, equations, "", shallow)
    return None


def _with_searcher(plan: AutomatonPlan, pattern: Pattern | None) -> AutomatonPlan:
    if pattern is None:
        return replace(plan, no_searcher_reason="several stages run as one automaton")
    if plan.details is None:
        return replace(plan, no_searcher_reason="every character lies in a match")
    skips, equations = choose_filter(pattern.root), plan.details.equations
    if equations is None and is_plain(pattern.root) and minimum_length(pattern.root):
        return replace(plan, searcher=Searcher(pattern, STEPS_OF_TABLES))
    if not skips.prefilters:
        return replace(plan, no_searcher_reason=skips.reason)
    if skips.rate > _MOST_RATE_BEFORE_EQUATIONS:
        return replace(plan, no_searcher_reason="its needles are too common to beat bit streams")
    assert equations is not None
    gates = len(equations.forward.gates) + len(equations.backward.gates)
    steps = _STEPS_OF_BLOCKS + gates // _GATES_PER_STEP + _STEPS_OF_CYCLES * bool(equations.cycles)
    return replace(plan, searcher=Searcher(pattern, steps))


def _plan_machine(
    machine: Bimachine, marks: Mark, codes: ClassCodes, budget: Budget | None
) -> MachinePlan:
    if budget is None:
        return MachinePlan(machine, marks, None, "tables were asked for")
    try:
        return MachinePlan(machine, marks, derive_equations(machine, marks, codes, budget), "")
    except NoAutomatonError as reason:
        return MachinePlan(machine, marks, None, str(reason))
