"""A bimachine: what happens at a character depends on one finite state from each side.

    L[i+1] = left[L[i]][class[i]]                 L[0] = 0
    R[i]   = right[R[i+1]][class[i]]              R[n] = 0
    marks[i] = out[L[i]][class[i]][R[i+1]]

For `\\s+(?!\\S)|\\s`, R knows whether white space follows and L whether a run has begun. A plain
automaton would have to read the whole run and then go back.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntFlag

from ..errors import counted
from ..pattern.charset import CharSet

Transitions = tuple[tuple[int, ...], ...]
"""By state and class."""


class Mark(IntFlag):
    """What holds at a character. The bits are those of `Mark` in block.h."""

    CUT = 1
    """A piece starts here. Always set on the first character."""

    REMOVED = 2
    MATCH_STARTS = 4
    IN_MATCH = 8
    EMPTY_MATCH_BEFORE = 16
    EMPTY_MATCH_AFTER = 32
    """Only on the last character of the text, or of an earlier stage's piece."""

    UNSURE = 64
    """Only in a shallow machine, and then alone."""


PIECE_MARKS = Mark.CUT | Mark.REMOVED


@dataclass(frozen=True)
class Bimachine:
    classes: tuple[CharSet, ...]
    left: Transitions
    right: Transitions
    out: tuple[tuple[bytes, ...], ...]
    """Marks, by left state, class and right state."""

    matches_empty_text: bool

    def keeping(self, marks: Mark) -> Bimachine:
        table = bytes(value & marks.value for value in range(256))
        out = tuple(tuple(row.translate(table) for row in rows) for rows in self.out)
        return replace(self, out=out)

    def mark_values(self) -> set[int]:
        """Every combination of marks that some text produces."""
        return {value for row in {row for rows in self.out for row in rows} for value in row}

    def marks(self, classes: Sequence[int]) -> list[Mark]:
        """Runs the machine on a text, given as class numbers."""
        ahead = [0]
        for index in reversed(classes):
            ahead.append(self.right[ahead[-1]][index])
        result, state = [], 0
        for index, following in zip(classes, reversed(ahead[:-1]), strict=True):
            result.append(Mark(self.out[state][index][following]))
            state = self.left[state][index]
        return result

    def shape(self) -> str:
        left, right = counted(len(self.left), "left state"), counted(len(self.right), "right state")
        return f"{left}, {counted(len(self.classes), 'class', 'es')}, {right}"


def shortest_paths(transitions: Transitions) -> list[tuple[int, ...]]:
    """For each state, the fewest classes that lead there, in the order that the automaton reads."""
    paths: dict[int, tuple[int, ...]] = {0: ()}
    queue = [0]
    for state in queue:
        for index, target in enumerate(transitions[state]):
            if target not in paths:
                paths[target] = (*paths[state], index)
                queue.append(target)
    return [paths[state] for state in range(len(transitions))]
