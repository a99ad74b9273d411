"""A forward automaton: it reads each character once, and says which token ends before it.

A token is a match, or a gap between matches. The character that ends one token is also the first of
the next, so the automaton never goes back. Where it would have to, as `1e` turns out to be no
number, it is *stuck*, and the backtracker takes that token. So it is where it meets a
backreference, or a state beyond its budget.

A search fails at most starts, as `to|the` does at the first `t` of `tto`. So without kinds, it also
follows the attempts that have started in the last few characters. When one of them takes over, the
ending says how far back it started.

Unlike a bimachine, it needs no state for each way in which the text could go on. So it stays small
for a lexer with many keywords, and does not read ahead to the end of a string.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from ..errors import counted
from ..pattern import tree
from ..pattern.charset import CharSet, partition
from .bimachine import Transitions
from .budget import MAX_CLASSES, Budget, NoAutomatonError, require_at_most
from .minimise import group_numbers, minimise_side
from .numbering import Numbering
from .program import compile_any_program
from .threads import Follower, Move, Sight, Thread

# An ending is a kind, or one of these.
GAP, STUCK, GOES_ON = -1, -2, -3

MAX_ENTRIES = 120_000
"""States times classes. The runtime numbers pairs of entries with 16 bits."""

_ENTRIES_PER_NODE = 10

_OLDEST_LATE_START = 15
"""In characters. kLateEndings in forward.h follows from it."""


@dataclass(frozen=True)
class ForwardMachine:
    """State 0 is the start of the text."""

    classes: tuple[CharSet, ...]
    next: Transitions
    endings: tuple[tuple[int, ...], ...]
    """By state and class, and last for the end of the text."""

    starts: tuple[int, ...]
    """By class: the state in which a token starts after it."""

    is_whole: bool
    """No state was left out."""

    has_late_starts: bool
    """Then an ending 2n + 1 is a gap that ended n characters ago, and 2n a match of n of them."""

    def shape(self) -> str:
        states, classes = counted(len(self.next), "state"), len(self.classes)
        return f"{states}, {counted(classes, 'class', 'es')}"


class _Attempts(NamedTuple):
    """Those that are under way, from the oldest on."""

    each: tuple[tuple[int, tuple[Thread, ...]], ...]
    """How many characters it has read, or 0 for the oldest, and its threads."""

    are_all: bool
    """If they fail, no match has started so far."""


_State = tuple[int, _Attempts | int]
"""What the lookbehinds see, and the attempts. Without any, the ending before the next one."""

_LATE_GAP = 1


def build_forward_machine(
    root: tree.Node, budget: Budget, most_entries: int = MAX_ENTRIES, late_starts: bool = False
) -> ForwardMachine:
    """A Tag at the end of a match gives its kind. Raises NoAutomatonError."""
    if not tree.is_plain(root) or tree.contains(root, tree.SearchStart):
        raise NoAutomatonError("it has a verb, a call, a script run, \\K or \\G")
    if tree.contains(root, tree.Words):
        raise NoAutomatonError("it has a very long list of words")
    if tree.minimum_length(root) == 0:
        raise NoAutomatonError("it may match the empty text")
    program = compile_any_program(root, most_entries // _ENTRIES_PER_NODE)
    classes = tuple(partition(program.character_sets()))
    require_at_most(len(classes), MAX_CLASSES, "character classes")
    samples = [members.first for members in classes]
    follower = Follower(program, budget)
    contexts = Numbering(follower.behind(None))
    context_after = [contexts.number(follower.behind(sample)) for sample in samples]
    sights = [[Sight(behind, sample) for sample in (*samples, None)] for behind in contexts]
    openings = [[follower.step([Thread(program.start)], sight) for sight in row] for row in sights]

    follow = cache(follower.step)
    states: Numbering[_State] = Numbering(*((c, GOES_ON) for c in range(len(contexts))))
    most_states = most_entries // (len(classes) + 4)
    rows, endings, is_whole = [], [], True
    has_late_starts = False
    for context, attempts in states:
        budget.spend(len(classes), "building its forward automaton")
        targets, row = [], []
        for index, sight in enumerate(sights[context]):
            opening = openings[context][index]
            ending, after = _move(attempts, sight, opening, follow, late_starts)
            if index < len(classes):
                target = (context_after[index], after)
                if len(states) >= most_states and target not in states:
                    ending, is_whole = STUCK, False
                targets.append(target[0] if ending == STUCK else states.number(target))
            has_late_starts |= late_starts and ending > 0
            row.append(ending)
        rows.append(tuple(targets))
        endings.append(tuple(row))
    machine = ForwardMachine(
        classes, tuple(rows), tuple(endings), tuple(context_after), is_whole, has_late_starts
    )
    return _minimal(machine, budget)


def _move(
    before: _Attempts | int,
    sight: Sight,
    opening: Move,
    follow: Callable[[tuple[Thread, ...], Sight], Move],
    late_starts: bool,
) -> tuple[int, _Attempts | int]:
    """The ending before a character, and what is under way after it."""
    ending = before
    if not isinstance(ending, int):
        alive, are_all, ending = _go_on(ending, sight, follow)
        if alive:
            if are_all:
                alive.append((0, opening.threads))
            return ending, _without_doubles(alive, are_all and not opening.is_lost)
    if sight.character is None:
        return ending, GAP
    if opening.threads:
        return ending, _Attempts(((0, opening.threads),), late_starts and not opening.is_lost)
    if opening.is_lost:
        return STUCK, GAP
    return (
        (GOES_ON, ending)
        if ending == GAP or (late_starts and ending == _LATE_GAP)
        else (ending, GAP)
    )


def _go_on(
    attempts: _Attempts, sight: Sight, follow: Callable[[tuple[Thread, ...], Sight], Move]
) -> tuple[list[tuple[int, tuple[Thread, ...]]], bool, int]:
    """Those that survive the character, whether they are all, and the ending."""
    alive, are_all = [], attempts.are_all
    for age, threads in attempts.each:
        threads_after, kind, is_lost = follow(threads, sight)
        if threads_after:
            alive.append((age, threads_after))
        if is_lost or kind is not None:
            if not alive:
                return [], False, STUCK if is_lost or kind is None else kind + 2 * age
            are_all = False
            break
    if not alive:
        return [], False, _LATE_GAP if are_all and sight.character is not None else STUCK
    age = alive[0][0]
    return alive, are_all, _LATE_GAP + 2 * age if age else GOES_ON


def _without_doubles(alive: list[tuple[int, tuple[Thread, ...]]], are_all: bool) -> _Attempts:
    """One character older. A thread that an older attempt has too can never decide."""
    kept, seen = [(0, alive[0][1])], set(alive[0][1])
    for age, threads in alive[1:]:
        if own := tuple(thread for thread in threads if thread not in seen):
            if age == _OLDEST_LATE_START:
                return _Attempts(tuple(kept), are_all=False)
            kept.append((age + 1, own))
            seen.update(own)
    return _Attempts(tuple(kept), are_all)


def _minimal(machine: ForwardMachine, budget: Budget) -> ForwardMachine:
    # One more column in each row leads to a start, so that the starts are kept and renumbered too.
    starts = sorted(set(machine.starts))
    padded = tuple((*row, *starts) for row in machine.next)
    rows, kept = minimise_side(padded, machine.endings, budget)
    count = len(machine.classes)
    new_starts = [rows[0][count + starts.index(start)] for start in machine.starts]
    endings = [machine.endings[state] for state in kept]

    groups = group_numbers(zip(new_starts, *rows, *endings, strict=False))
    columns = [groups.index(number) for number in range(max(groups) + 1)]
    classes = (
        CharSet.union(c for c, g in zip(machine.classes, groups, strict=True) if g == number)
        for number in range(len(columns))
    )
    return replace(
        machine,
        classes=tuple(classes),
        next=tuple(tuple(row[c] for c in columns) for row in rows),
        endings=tuple(tuple(row[c] for c in (*columns, count)) for row in endings),
        starts=tuple(new_starts[c] for c in columns),
    )
