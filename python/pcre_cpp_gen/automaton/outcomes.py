"""The right automaton: for each place in the program, whether the text ahead lets it succeed.

A *resume node* is where the program stands after a character. A right state holds the outcome of
every resume node, in every left context. From it and the class before, one pass over the program
gives the outcome of every node one position earlier, and the path that a backtracker would take.

A failure carries an atomic depth. A choice tries its second option only if the first failed at the
choice's own depth: in `(?>ab|a)b` on "ab", the last `b` fails at depth 0, so `a` is never tried.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from .bimachine import Transitions
from .budget import Budget
from .context import Context
from .numbering import Numbering
from .program import (
    Accept,
    Ahead,
    Behind,
    Choice,
    Consume,
    EnterAtomic,
    NextIsIn,
    Program,
    Test,
)

ACCEPTS = 1 << 30
"""An outcome is this, or the number of the resume node that the winning path reaches after the
character, or `-1 - depth` for a failure."""


@dataclass(frozen=True)
class Outcomes:
    """What happens at one position."""

    resumed: tuple[int, ...]
    """By resume node."""

    start: int
    anchored_start: int
    """Where `\\G` holds."""

    anchored_start_not_empty: int

    @cached_property
    def failures(self) -> tuple[int, ...]:
        """All of `resumed` that matters to earlier positions: zero for each success."""
        return tuple([outcome if outcome < 0 else 0 for outcome in self.resumed])


@dataclass(frozen=True)
class RightAutomaton:
    transitions: Transitions
    outcomes: list[list[list[Outcomes]]]
    """By right state after the character, class, and context before it."""

    outcomes_at_end: list[Outcomes]
    """By context."""


def build_right_automaton(
    program: Program, context: Context, samples: Sequence[int], budget: Budget
) -> RightAutomaton:
    evaluator = _Evaluator(program, budget)
    at_end = [evaluator.run(evaluator.prepare(None, h[-1]), ()) for h in context.holds]
    contexts = list(zip(context.holds, context.next, strict=True))
    prepared = [
        [(evaluator.prepare(sample, holds[index]), after[index]) for holds, after in contexts]
        for index, sample in enumerate(samples)
    ]

    # The end of the text is a state of its own, as an empty match there marks the last character.
    states = Numbering((True, _state_of(at_end)))
    transitions, outcomes = [], []
    for _, ahead in states:
        by_class = [
            [evaluator.run(steps, ahead[next_context]) for steps, next_context in by_context]
            for by_context in prepared
        ]
        outcomes.append(by_class)
        transitions.append(tuple(states.number((False, _state_of(here))) for here in by_class))
    return RightAutomaton(tuple(transitions), outcomes, at_end)


def _state_of(by_context: list[Outcomes]) -> tuple[tuple[int, ...], ...]:
    return tuple(here.failures for here in by_context)


# The nodes whose outcome depends on the right state, as plain tuples because this loop is where
# the generator spends its time: (kind, node, operand, operand, failure at the node's depth).
_Step = tuple[int, int, int, int, int]
_CONSUME, _CHOICE, _ATOMIC, _COPY, _AHEAD, _NOT_AHEAD, _ANCHORED = range(7)


@dataclass(frozen=True)
class _Prepared:
    """The program, specialised to one class and one context."""

    constants: list[int]
    steps: list[_Step]
    reads: list[int]
    """The resume nodes that follow this class."""

    known: dict[tuple[int, ...], tuple[Outcomes, int]] = field(default_factory=dict)
    """By their outcomes, which are the same in most right states: the result and its cost."""


class _Evaluator:
    def __init__(self, program: Program, budget: Budget) -> None:
        self._program = program
        self._budget = budget
        self._order = program.evaluation_order()
        nodes = [program.nodes[index] for index in self._order]
        self._resume = Numbering(*(node.next for node in nodes if isinstance(node, Consume)))

    def prepare(self, character: int | None, lookbehinds: tuple[bool, ...]) -> _Prepared:
        self._budget.spend(8 * len(self._order), "building its right automaton")
        constants = [-1] * len(self._program.nodes)
        steps: list[_Step] = []
        for index in self._order:
            node = self._program.nodes[index]
            if isinstance(node, Accept):
                constants[index] = ACCEPTS
            elif isinstance(node, Consume | Choice | EnterAtomic | Test):
                failure = constants[index] = -1 - node.depth
                if (step := self._specialise(node, character, lookbehinds)) is not None:
                    steps.append((step[0], index, step[1], step[2], failure))
        return _Prepared(constants, steps, [step[2] for step in steps if step[0] == _CONSUME])

    def _specialise(
        self,
        node: Consume | Choice | EnterAtomic | Test,
        character: int | None,
        lookbehinds: tuple[bool, ...],
    ) -> tuple[int, int, int] | None:
        """None if the node is sure to fail."""
        match node:
            case Consume(members, following):
                matches = character is not None and character in members
                return (_CONSUME, self._resume.number(following), 0) if matches else None
            case Choice(first, second):
                return _CHOICE, first, second
            case EnterAtomic(following):
                return _ATOMIC, following, 0
            case Test(NextIsIn(members), positive, following):
                holds = character is not None and character in members
                return (_COPY, following, 0) if holds == positive else None
            case Test(Behind(index), positive, following):
                return (_COPY, following, 0) if lookbehinds[index] == positive else None
            case Test(Ahead(entry), positive, following):
                return _AHEAD if positive else _NOT_AHEAD, following, entry
            case _:
                return _ANCHORED, node.next, 0

    def run(self, prepared: _Prepared, ahead: tuple[int, ...]) -> Outcomes:
        key = tuple(map(ahead.__getitem__, prepared.reads))
        if (result := prepared.known.get(key)) is None:
            free, reads_anchor = self._evaluate(prepared, ahead, anchored=False)
            anchored = self._evaluate(prepared, ahead, anchored=True)[0] if reads_anchor else free
            outcomes = Outcomes(
                tuple(map(free.__getitem__, self._resume.items)),
                free[self._program.start],
                anchored[self._program.start],
                anchored[self._program.start_not_empty],
            )
            work = (len(prepared.steps) + len(self._resume) + 20) * (1 + reads_anchor)
            result = prepared.known[key] = (outcomes, work)
        self._budget.spend(result[1], "building its right automaton")
        return result[0]

    def _evaluate(
        self, prepared: _Prepared, ahead: tuple[int, ...], anchored: bool
    ) -> tuple[list[int], bool]:
        results = prepared.constants.copy()
        reads_anchor = False
        for kind, node, first, second, failure in prepared.steps:
            if kind == _CHOICE:
                outcome = results[first]
                results[node] = results[second] if outcome == failure else outcome
            elif kind == _CONSUME:
                results[node] = ahead[first] or first
            elif kind == _ATOMIC:
                results[node] = max(results[first], failure)
            elif kind == _ANCHORED:
                reads_anchor = True
                results[node] = results[first] if anchored else failure
            elif kind == _COPY or (results[second] >= 0) == (kind == _AHEAD):
                results[node] = results[first]
        return results, reads_anchor
