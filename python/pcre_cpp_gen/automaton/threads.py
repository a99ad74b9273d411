"""Follows every path through a program at once, one character at a time, in order of preference.

A thread is a place in the program, with the duties that the text ahead still has to fulfil. A
lookahead is a duty. So is the second option of a choice in an atomic group: it counts only if the
first option cannot reach the end of the group.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .budget import Budget
from .program import (
    Accept,
    Ahead,
    Behind,
    Choice,
    Consume,
    EnterAtomic,
    Fail,
    NextIsIn,
    Program,
    Test,
)

# A thread's place is the number of a node, or one of these.
_UNKNOWN = -1
"""Only the backtracker can tell how it goes on."""

_ARRIVED = -2
"""Less its kind. It has reached its end, and at most its duties are open."""


class Duty(NamedTuple):
    """One of the threads must reach its end, or if not `positive`, none."""

    positive: bool
    depth: int
    """They end where they leave an atomic group this deep."""

    threads: frozenset[Thread]


class Thread(NamedTuple):
    place: int
    duties: frozenset[Duty] = frozenset()


class Sight(NamedTuple):
    """All that a step can see."""

    behind: tuple[bool | None, ...]
    """By lookbehind. None for one that takes more than a character."""

    character: int | None


class Move(NamedTuple):
    threads: tuple[Thread, ...]
    """Those that go on, and would be preferred to a match that has been found."""

    kind: int | None
    """Of the match that has been found."""

    is_lost: bool
    """A match has been found, or may have been, that did not end just before the character."""


_Result = tuple[Thread, bool]
"""A thread after the character, and whether it has ended just before it."""


class Follower:
    def __init__(self, program: Program, budget: Budget) -> None:
        self._program, self._nodes, self._budget = program, program.nodes, budget
        self._results: dict[tuple[Thread, Sight, int], list[_Result]] = {}

    def behind(self, character: int | None) -> tuple[bool | None, ...]:
        """Which lookbehinds hold after it."""
        return tuple(
            character is not None and character in node.members
            if isinstance(node, Consume) and isinstance(self._nodes[node.next], Accept)
            else None
            for node in map(self._nodes.__getitem__, self._program.lookbehinds)
        )

    def step(self, threads: Iterable[Thread], sight: Sight) -> Move:
        alive: dict[Thread, None] = {}
        for thread in threads:
            for after, ends_here in self._advance(thread, sight, 0):
                if after.place < 0 and not after.duties:
                    kind = None if after.place == _UNKNOWN else _ARRIVED - after.place
                    return Move(tuple(alive), kind, not ends_here)
                alive[after] = None
        self._budget.spend(10 + len(alive), "building its forward automaton")
        return Move(tuple(alive), None, False)

    def _advance(self, thread: Thread, sight: Sight, depth: int) -> list[_Result]:
        key = (thread, sight, depth)
        if key not in self._results:
            duties = self._with(frozenset(), thread.duties, sight)
            self._results[key] = list(self._explore(thread.place, duties, sight, depth))
        return self._results[key]

    def _explore(
        self, start: int, first_duties: frozenset[Duty] | bool | None, sight: Sight, depth: int
    ) -> Iterator[_Result]:
        pending, seen = [(start, first_duties)], set()
        while pending:
            place, duties = entry = pending.pop()
            if isinstance(duties, bool) or entry in seen:
                continue
            seen.add(entry)
            if duties is None or place < 0:
                yield Thread(_UNKNOWN) if duties is None else Thread(place, duties), False
                continue
            match node := self._nodes[place]:
                case Accept():
                    yield Thread(_ARRIVED - node.kind, duties), True
                case Fail():
                    pass
                case _ if node.depth < depth:
                    yield Thread(_ARRIVED, duties), False
                case Consume(members, following):
                    if sight.character is not None and sight.character in members:
                        yield Thread(following, duties), False
                case Choice(first, second, level):
                    rivals = [Duty(False, level, frozenset([Thread(first)]))] * (level > depth)
                    pending += ((second, self._with(duties, rivals, sight)), (first, duties))
                case EnterAtomic(following):
                    pending.append((following, duties))
                case Test():
                    pending.append((node.next, self._tested(node, duties, sight)))
                case _:
                    yield Thread(_UNKNOWN), False
        self._budget.spend(10 * len(seen), "building its forward automaton")

    def _tested(
        self, test: Test, duties: frozenset[Duty], sight: Sight
    ) -> frozenset[Duty] | bool | None:
        holds = None
        match test.condition:
            case Ahead(entry):
                duty = Duty(test.positive, 0, frozenset([Thread(entry)]))
                return self._with(duties, [duty], sight)
            case NextIsIn(members):
                holds = sight.character is not None and sight.character in members
            case Behind(index):
                holds = sight.behind[index]
        return None if holds is None else holds == test.positive and duties

    def _with(
        self, duties: frozenset[Duty], more: Iterable[Duty], sight: Sight
    ) -> frozenset[Duty] | bool | None:
        """Adds what is left of `more` after the character. False if one fails, None if unknown."""
        for positive, depth, threads in more:
            left = frozenset(after for t in threads for after, _ in self._advance(t, sight, depth))
            if Thread(_UNKNOWN) in left:
                return None
            if left and all(after.place >= 0 or after.duties for after in left):
                duties |= {Duty(positive, depth, left)}
            elif bool(left) != positive:
                return False
        return duties
