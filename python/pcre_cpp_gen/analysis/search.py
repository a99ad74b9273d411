"""The shortest text on which bimachines do something of interest.

The marks of a character c in the text `u c v` depend only on the left state after u, on c, and on
the right state before v. So it is enough to try the shortest u for each left state, and the
shortest v for each right state. For several machines, a state is a tuple with one entry for each.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..automaton.bimachine import Bimachine, Transitions
from ..automaton.budget import Budget
from .samples import readable_order

_ACTIVITY = "searching the states"
_Path = tuple[int, ...]
_States = tuple[int, ...]


@dataclass(frozen=True)
class Witness:
    classes: _Path
    position: int
    """Of the character whose marks were accepted."""


def shortest_text(
    machines: Sequence[Bimachine], accepts: Callable[..., bool], budget: Budget
) -> Witness | None:
    """A text with a character for which `accepts(marks in each machine)` holds, if there is any.

    The machines have the same classes. Raises NoAutomatonError when the budget runs out.
    """
    order = readable_order(machines[0].classes)
    lefts = _reach([machine.left for machine in machines], order, budget)
    rights = _reach([machine.right for machine in machines], order, budget)
    endings: dict[tuple[bytes, ...], _Path | None] = {}

    def shortest_ending(rows: tuple[bytes, ...]) -> _Path | None:
        for states, path in rights.items():
            budget.spend(4, _ACTIVITY)
            if accepts(*map(bytes.__getitem__, rows, states)):
                return path[::-1]
        return None

    best: Witness | None = None
    for states, before in lefts.items():
        if best and len(before) + 1 >= len(best.classes):
            break
        for index in order:
            rows = tuple(m.out[state][index] for m, state in zip(machines, states, strict=True))
            if rows not in endings:
                endings[rows] = shortest_ending(rows)
            if (after := endings[rows]) is not None:
                text = (*before, index, *after)
                if not best or len(text) < len(best.classes):
                    best = Witness(text, len(before))
    return best


def _reach(
    automata: Sequence[Transitions], order: Sequence[int], budget: Budget
) -> dict[_States, _Path]:
    """Every combination of states that some text leads to, nearest first, with such a text."""
    start = (0,) * len(automata)
    paths: dict[_States, _Path] = {start: ()}
    queue = [start]
    for states in queue:
        budget.spend(4 * len(order) + len(paths[states]), _ACTIVITY)
        targets = list(zip(*map(tuple.__getitem__, automata, states), strict=True))
        for index in order:
            if targets[index] not in paths:
                paths[targets[index]] = (*paths[states], index)
                queue.append(targets[index])
    return paths
