"""A small machine that agrees with a large one, except inside very long runs.

`\\s{512}` needs a state for each count, but text seldom has more than 31 spaces in a row. A state
is deep if no text that short reaches it. In the shallow machine, a state is a set of the large
one's, and all the counts beyond the limit are one such set. A mark is unsure where the members of
the two sets disagree. The runtime looks those up in the large machine's tables.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from .bimachine import Bimachine, Mark, Transitions, shortest_paths
from .budget import Budget, require_at_most
from .minimise import minimise_states
from .numbering import Numbering

_MOST_SETS = 256


@dataclass(frozen=True)
class Shallow:
    machine: Bimachine
    depth: int
    left_of: tuple[int, ...]
    """By state of the large machine: one whose set holds it."""

    right_of: tuple[int, ...]


def make_shallow(machine: Bimachine, depth: int, budget: Budget) -> Shallow:
    """For a machine that only cuts. Raises NoAutomatonError."""
    (left, left_sets), (right, right_sets) = (
        _sets_of_states(side, depth, budget) for side in (machine.left, machine.right)
    )

    @cache
    def agreed(rows: frozenset[bytes]) -> bytes:
        budget.spend(len(rows) * sum(map(len, right_sets)), "finding its shallow states")
        marks = ({row[state] for row in rows for state in states} for states in right_sets)
        return bytes(values.pop() if len(values) == 1 else Mark.UNSURE.value for values in marks)

    out = tuple(
        tuple(
            agreed(frozenset(rows)) for rows in zip(*(machine.out[s] for s in states), strict=True)
        )
        for states in left_sets
    )
    small = minimise_states(replace(machine, left=left, right=right, out=out), budget)
    left_of = _holders(left, left_sets, small.left)
    return Shallow(small, depth, left_of, _holders(right, right_sets, small.right))


def _sets_of_states(
    transitions: Transitions, depth: int, budget: Budget
) -> tuple[Transitions, list[frozenset[int]]]:
    deep = {state for state, path in enumerate(shortest_paths(transitions)) if len(path) > depth}

    def with_longer_runs(states: frozenset[int]) -> frozenset[int]:
        """Adds whatever follows on the classes that can keep a state deep."""
        found, classes = Numbering(*states), set[int]()
        while True:
            rows = [transitions[state] for state in deep.intersection(found)]
            keeping = {index for row in rows for index, target in enumerate(row) if target in deep}
            if keeping == classes:
                return frozenset(found)
            classes = keeping
            for state in found:
                for index in classes:
                    found.number(transitions[state][index])

    sets, runs = Numbering(frozenset([0])), Numbering[frozenset[int]]()
    rows = []
    for states in sets:
        require_at_most(len(sets), _MOST_SETS, "shallow states")
        budget.spend(len(states) * len(transitions[0]), "finding its shallow states")
        row = []
        for index in range(len(transitions[0])):
            targets = frozenset(transitions[state][index] for state in states)
            if not deep.isdisjoint(targets):
                run = next((r for r in runs if r >= targets), None) or with_longer_runs(targets)
                runs.number(run)
                # The last character is still known.
                targets = targets | {transitions[state][index] for state in run}
            row.append(sets.number(targets))
        rows.append(tuple(row))
    return tuple(rows), sets.items


def _holders(
    transitions: Transitions, sets: Sequence[frozenset[int]], minimal: Transitions
) -> tuple[int, ...]:
    """For each state, the one of `minimal` that stands for the smallest set with it."""
    holders: dict[int, int] = {}
    paths = zip(sets, shortest_paths(transitions), strict=True)
    for states, path in sorted(paths, key=lambda pair: len(pair[0])):
        reached = 0
        for index in path:
            reached = minimal[reached][index]
        holders = dict.fromkeys(states, reached) | holders
    return tuple(holders[state] for state in range(len(holders)))
