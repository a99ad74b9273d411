"""The left context: a small automaton that knows which lookbehinds hold at a position.

A state is the set of places inside lookbehind bodies that some suffix of the text so far reaches.
`^` and `\\b` are lookbehinds too. A pattern without any has a single state.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .budget import Budget
from .numbering import Numbering
from .program import Accept, Behind, Choice, Consume, NextIsIn, Program, Test


@dataclass(frozen=True)
class Context:
    """State 0 is the start of the text."""

    next: tuple[tuple[int, ...], ...]
    """By state and class."""

    holds: tuple[tuple[tuple[bool, ...], ...], ...]
    """By state, class ahead (the last entry is the end of the text), and lookbehind."""


def build_context(program: Program, samples: Sequence[int], budget: Budget) -> Context:
    """`samples` has one code point of each class."""
    states: Numbering[frozenset[int]] = Numbering(frozenset())
    transitions, holds = [], []
    for state in states:
        steps = [_step(program, state, sample, budget) for sample in (*samples, None)]
        transitions.append(tuple(states.number(reached) for reached, _ in steps[:-1]))
        holds.append(tuple(holding for _, holding in steps))
    return Context(tuple(transitions), tuple(holds))


def _step(
    program: Program, state: frozenset[int], character: int | None, budget: Budget
) -> tuple[frozenset[int], tuple[bool, ...]]:
    """Places are numbered across lookbehinds, as lookbehind * node count + node."""
    size = len(program.nodes)
    reached: set[int] = set()
    holding: list[bool] = []
    for lookbehind, entry in enumerate(program.lookbehinds):
        pending = [entry, *(place % size for place in state if place // size == lookbehind)]
        seen: set[int] = set()
        accepted = False
        while pending:
            index = pending.pop()
            if index in seen:
                continue
            seen.add(index)
            match program.nodes[index]:
                case Accept():
                    accepted = True
                case Choice(first, second):
                    pending += (first, second)
                case Consume(members, following) if character is not None and character in members:
                    reached.add(lookbehind * size + following)
                case Test(NextIsIn(members), positive, following):
                    if (character is not None and character in members) == positive:
                        pending.append(following)
                case Test(Behind(inner), positive, following) if holding[inner] == positive:
                    pending.append(following)
        budget.spend(10 * len(seen) + len(state), "tracking its lookbehinds")
        holding.append(accepted)
    return frozenset(reached), tuple(holding)
