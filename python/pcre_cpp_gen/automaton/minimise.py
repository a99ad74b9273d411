"""The smallest bimachine with the same marks. It is unique, so equal splitters give equal ones."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from ..pattern.charset import CharSet
from .bimachine import Bimachine, Transitions
from .budget import Budget
from .numbering import Numbering


def minimise(machine: Bimachine, budget: Budget) -> Bimachine:
    return _merge_classes(minimise_states(machine, budget))


def minimise_states(machine: Bimachine, budget: Budget) -> Bimachine:
    left, kept_left = minimise_side(machine.left, machine.out, budget)
    out = [machine.out[state] for state in kept_left]
    rows = dict.fromkeys(row for by_class in out for row in by_class)
    right, kept_right = minimise_side(machine.right, zip(*rows, strict=True), budget)
    narrowed = {row: bytes(row[state] for state in kept_right) for row in rows}
    return replace(
        machine,
        left=left,
        right=right,
        out=tuple(tuple(narrowed[row] for row in by_class) for by_class in out),
    )


def minimise_side(
    transitions: Transitions, outputs: Iterable[Hashable], budget: Budget
) -> tuple[Transitions, list[int]]:
    """Moore's refinement. Returns the new transitions, and an old state for each new one."""
    groups = group_numbers(outputs)
    columns = leaps = list(dict.fromkeys(zip(*transitions, strict=True)))
    while True:
        budget.spend(len(transitions) * (len(transitions[0]) // 4 + 2), "minimising its automaton")
        # Each class is also read 2, 4, 8, ... times, so a counter takes few rounds.
        leaps = [tuple(map(column.__getitem__, column)) for column in leaps]
        targets = (map(groups.__getitem__, column) for column in (*columns, *leaps))
        refined = group_numbers(zip(groups, *targets, strict=True))
        if refined == groups:
            break
        groups = refined

    member = {group: state for state, group in enumerate(groups)}
    order = Numbering(groups[0])
    rows = [tuple(order.number(groups[t]) for t in transitions[member[group]]) for group in order]
    return tuple(rows), [member[group] for group in order]


def _merge_classes(machine: Bimachine) -> Bimachine:
    groups = group_numbers(zip(*machine.left, *machine.right, *machine.out, strict=True))
    kept = [groups.index(group) for group in range(max(groups) + 1)]
    merged = (
        CharSet.union(c for c, g in zip(machine.classes, groups, strict=True) if g == group)
        for group in range(len(kept))
    )
    return select_classes(machine, tuple(merged), kept)


def select_classes(
    machine: Bimachine, classes: tuple[CharSet, ...], acts_as: Sequence[int]
) -> Bimachine:
    """The machine over other classes, each of which acts as one of the present ones."""
    return replace(
        machine,
        classes=classes,
        left=tuple(tuple(row[c] for c in acts_as) for row in machine.left),
        right=tuple(tuple(row[c] for c in acts_as) for row in machine.right),
        out=tuple(tuple(row[c] for c in acts_as) for row in machine.out),
    )


def group_numbers(keys: Iterable[Hashable]) -> list[int]:
    return list(map(Numbering[Hashable]().number, keys))
