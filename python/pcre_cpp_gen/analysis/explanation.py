"""The report of `explain`: each step from a pattern to its equations, and what was found in it."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from ..automaton.bimachine import Transitions, shortest_paths
from ..automaton.budget import Budget, NoAutomatonError
from ..emit.equations import emit_equations
from ..emit.names import class_names, sample_characters
from ..emit.notation import set_notation
from ..emit.writer import Writer
from ..errors import PatternWarning, printable
from ..pattern.charset import CharSet
from ..pattern.kinds import Kind, kinds_of
from ..pattern.simplify import simplify
from ..pattern.tree import Pattern
from ..plan import AutomatonPlan, BacktrackPlan, Plan
from ..prefilter.description import describe_filter
from ..spec import Behavior, Stage
from ..syntax import parse_stage
from .findings import IdleAlternative, Inspector, UnmatchedText
from .kinds import Loser, can_be_examined, losers
from .notation import describe_stage, tree_lines
from .results import quoted
from .samples import character_classes, sample_text

_SAMPLES = 5
_INSPECTION_STEPS = 24_000_000
_NEVER_WINS = "This alternative can never win: the ones before it take all that it matches"
_MOVE_IT = "move it further to the front, or delete it"


def explanation(plan: Plan) -> Iterator[str]:
    """Lines. The findings come last, where a terminal leaves them in sight."""
    version = plan.spec.unicode_version
    stages = [(stage, parse_stage(stage, version)) for stage in plan.spec.stages]
    for number, (stage, pattern) in enumerate(stages, 1):
        simplified = simplify(pattern.root, keep_captures=False)
        yield f"Stage {number} {describe_stage(stage)}"
        yield from _section("Tree, as parsed", tree_lines(pattern.root, version))
        yield from _section("Tree, simplified", tree_lines(simplified, version))
        yield ""

    for title, part in zip(part_titles(plan), plan.parts, strict=True):
        yield f"Engine for {title}: {part.describe()}"
        yield from _section("Filter", _filter(part))
        if isinstance(part, AutomatonPlan):
            yield from _automaton(part, version)
        else:
            classes = character_classes([part.pattern.root])
            yield from _section(f"Classes (Unicode {version})", _classes(classes, version))
        yield ""

    budget = Budget(_INSPECTION_STEPS)
    if plan.lexer:
        yield f"Engine for lex: {plan.lexer.forward.describe()}"
        yield from _section("Kinds", _kinds(plan.lexer.kinds, stages[0][1]))
        yield from ("", "Findings")
        yield from _indented(_findings_on_kinds(plan.lexer.kinds, stages[0][1], budget))
        return
    for number, (stage, pattern) in enumerate(stages, 1):
        yield f"Findings for stage {number}"
        with budget.share(len(stages) - number + 1) as share:
            yield from _indented(_findings(stage, pattern, share))


def part_titles(plan: Plan) -> Iterator[str]:
    last = 0
    for part in plan.parts:
        first, last = last + 1, last + (len(part.stages) if isinstance(part, AutomatonPlan) else 1)
        yield f"stage {first}" if first == last else f"stages {first} to {last}"


def state_texts(transitions: Transitions, classes: Sequence[CharSet], step: int) -> list[str]:
    """A shortest text that reaches each state. `step` is -1 for the right automaton."""
    return [sample_text(classes, path[::step]) for path in shortest_paths(transitions)]


def _filter(part: AutomatonPlan | BacktrackPlan) -> Iterator[str]:
    if isinstance(part, BacktrackPlan):
        yield from describe_filter(part.pattern.root)
    elif part.searcher:
        yield from describe_filter(part.searcher.pattern.root)
        yield "The backtracker tries the starts. Where the automaton is faster, it takes over."
    else:
        yield f"None, as {part.no_searcher_reason}."


def _automaton(part: AutomatonPlan, version: str) -> Iterator[str]:
    machine = part.cuts.followed
    yield from _section(f"Classes (Unicode {version})", _classes(machine.classes, version))
    for title, letter, transitions, step in (
        ("Left states, each with a text that reaches it", "L", machine.left, 1),
        ("Right states, each with a text ahead that gives it", "R", machine.right, -1),
    ):
        texts = enumerate(state_texts(transitions, machine.classes, step))
        yield from _section(title, (f"{letter}{state:<4}{quoted(text)}" for state, text in texts))
    if part.cuts.equations is not None:
        out, names = Writer(), class_names(machine.classes, version)
        emit_equations(out, "find_cuts", machine, part.cuts.equations, part.codes, names, False)
        yield from _section(
            "Equations; a Word has a bit for each character", out.text().splitlines()
        )


def _classes(classes: Sequence[CharSet], version: str) -> Iterator[str]:
    for name, members in zip(class_names(classes, version), classes, strict=True):
        samples = " ".join(map(quoted, sample_characters(members, _SAMPLES)))
        yield f"{name:<13}{samples:<28} {set_notation(members, version)}"


def _findings(stage: Stage, pattern: Pattern, budget: Budget) -> Iterator[str]:
    try:
        inspector = Inspector(pattern, budget)
        unmatched = inspector.unmatched_text()
    except NoAutomatonError as reason:
        yield f"This pattern was not examined, as {reason}."
        return
    if unmatched is None:
        yield "Every character of every text lies in a match."
    else:
        yield from _unmatched(unmatched, stage, pattern.unicode_version)
    try:
        idle = False
        for alternative in inspector.idle_alternatives():
            idle = True
            yield _idle(alternative, pattern, budget)
        if not idle:
            yield "Every alternative is needed."
    except NoAutomatonError:
        yield "The pattern is too large for all of its alternatives to be examined."


def _kinds(kinds: Sequence[Kind], pattern: Pattern) -> Iterator[str]:
    for number, kind in enumerate(kinds):
        yield f"{number:<5}{kind.name or '':<16} {printable(pattern.source[slice(*kind.span)])}"


def _findings_on_kinds(kinds: Sequence[Kind], pattern: Pattern, budget: Budget) -> Iterator[str]:
    """An alternative that changes no piece is still needed here, if it changes a kind."""
    try:
        found = list(losers(kinds, budget))
    except NoAutomatonError as reason:
        yield f"This pattern was not examined, as {reason}."
        return
    yield from (_lost(loser, kinds, pattern) for loser in found)
    if skipped := [str(n) for n, kind in enumerate(kinds) if not can_be_examined(kind)]:
        yield f"No automaton can follow some kinds. They were not examined: {', '.join(skipped)}."
    elif not found:
        yield "Every alternative can win."


def _lost(loser: Loser, kinds: Sequence[Kind], pattern: Pattern) -> str:
    problem, fix = _NEVER_WINS, _MOVE_IT
    if loser.example is not None and loser.winner is not None:
        winner = printable(pattern.source[slice(*kinds[loser.winner].span)])
        problem += f". In {quoted(loser.example)}, the match is that of {winner}"
        fix = f"move it before {winner}, or delete it"
    return str(PatternWarning(problem, pattern.source, kinds[loser.kind].span, fix))


def _unmatched(found: UnmatchedText, stage: Stage, version: str) -> Iterator[str]:
    character = quoted(found.text[found.position])
    place = f" in {quoted(found.text)}, at position {found.position}" * (len(found.text) > 1)
    yield f"No alternative matches {character}{place}."
    yield f"  Characters that can be left unmatched: {set_notation(found.characters, version)}"
    removed = stage.behavior is Behavior.REMOVED and stage.invert
    yield f"  findall skips such text, and split {'removes' if removed else 'keeps'} it."


def _idle(found: IdleAlternative, pattern: Pattern, budget: Budget) -> str:
    if found.shadowed:
        if found.alternation is pattern.root:
            kinds = kinds_of(pattern)[: found.index + 1]
            for loser in losers(kinds, budget):
                if loser.kind == found.index:
                    return _lost(loser, kinds, pattern)
        problem, fix = _NEVER_WINS, _MOVE_IT
    else:
        problem = "This alternative is redundant: the rest of the pattern gives the same matches"
        fix = "delete it"
    return str(PatternWarning(problem, pattern.source, found.alternation.spans[found.index], fix))


def _section(title: str, lines: Iterable[str]) -> Iterator[str]:
    yield ""
    yield f"  {title}"
    yield from _indented(_indented(lines))


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (textwrap.indent(line, "  ") for line in lines)
