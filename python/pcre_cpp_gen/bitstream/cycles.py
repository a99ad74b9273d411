"""Which automata remember something through running text, as one for `"[^"]*"` does.

The cycle of `\\d{1,3}` stands still after a round or two, as a letter ends it. That of a string
takes a round for every quote in a vector. Tables suffer too, since a guessed state stays wrong.
"""

from __future__ import annotations

from ..automaton.bimachine import Bimachine, Transitions, shortest_paths
from ..pattern.charset import CharSet
from .equations import Equations

_PROSE = "then Jo was given a box of quartz " * 4


def has_slow_cycle(machine: Bimachine, equations: Equations) -> bool:
    for transitions, stage in (
        (machine.left, equations.forward),
        (machine.right, equations.backward),
    ):
        states = _states_after_prose(transitions, machine.classes)
        in_cycles = (update for step in stage.steps if step.guessed for update in step.updates)
        if any(len({update.states >> state & 1 for state in states}) > 1 for update in in_cycles):
            return True
    return False


def is_slow_to_forget(machine: Bimachine) -> bool:
    sides = (machine.left, machine.right)
    return any(len(_states_after_prose(side, machine.classes)) > 1 for side in sides)


def is_deep_in_prose(machine: Bimachine, depth: int) -> bool:
    """Whether running text reaches states that no text of `depth` characters does."""
    return is_slow_to_forget(machine) or any(
        len(shortest_paths(side)[min(_states_after_prose(side, machine.classes))]) > depth
        for side in (machine.left, machine.right)
    )


def quotes_of(machine: Bimachine) -> str:
    """The ASCII characters that change what the left automaton remembers, without erasing it."""
    lasting, quotes = _states_after_prose(machine.left, machine.classes), ""
    for index, members in enumerate(machine.classes):
        after = {
            state: min(
                _states_after_prose(machine.left, machine.classes, machine.left[state][index])
            )
            for state in lasting
        }
        if len(set(after.values())) > 1 and any(old != new for old, new in after.items()):
            quotes += "".join(chr(code) for code in range(1, 128) if code in members)
    return quotes


def _states_after_prose(
    transitions: Transitions, classes: tuple[CharSet, ...], start: int | None = None
) -> set[int]:
    class_of = {c: next(i for i, cs in enumerate(classes) if ord(c) in cs) for c in set(_PROSE)}
    states = set(range(len(transitions))) if start is None else {start}
    for character in _PROSE:
        states = {transitions[state][class_of[character]] for state in states}
    return states
