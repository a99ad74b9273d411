"""Which sets of states get a bit stream, and in which order they can be computed.

The stream of a set S says, for each character, "the state after it is in S". That holds if the
state before it was in the preimage of S under the character's class, so following preimages from
the sets that the output needs gives a closed system. Most of those sets are then dropped again,
because the others already tell the same states apart.

A set of states is an int with one bit for each state.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..automaton.bimachine import Transitions, shortest_paths
from ..automaton.budget import require_at_most
from ..automaton.numbering import Numbering

MAX_CANDIDATES = 160
MAX_STREAMS = 64
"""Between blocks, the streams of one side are kept as the bits of one 64-bit word."""

_LONG_RUN = 6
_SELDOM = 0.006


@dataclass(frozen=True)
class Stream:
    states: int
    preimages: tuple[int, ...]
    """By class."""

    reads: frozenset[int]
    """The other streams that it needs, by their sets."""

    self_loop: bool
    """It is `start | (keep & itself one character earlier)`, which one addition solves."""

    seldom_loops: bool
    """In typical text, it seldom holds only because it held before."""

    counts_on: int | None
    """The stream that it is a longer run of: it holds where that one holds twice in a row."""


@dataclass(frozen=True)
class Component:
    """Streams that depend on each other. If `cyclic`, they are repeated until they stand still."""

    streams: tuple[Stream, ...]
    cyclic: bool


def choose_streams(
    transitions: Transitions,
    needed: Iterable[int],
    class_weights: Sequence[float],
    counts_runs: bool,
) -> list[Component]:
    """Streams from which each of the `needed` sets follows, in dependency order.

    With `counts_runs`, the lengths of long runs come first, and what follows from them gets none.
    """
    side = _Side(transitions, class_weights)
    targets = [s for s in dict.fromkeys(map(side.rarer, needed)) if s]
    reads = side.close(_ends_of_long_runs(transitions) if counts_runs else [], [])
    shorter = {run: side.one_shorter(run, reads) for run in reads}
    reads |= side.close(targets, [*reads])

    # A stream may lean on its own component and on earlier ones, so no cycle ever grows.
    components = _components(reads)
    rank = {states: index for index, members in enumerate(components) for states in members}
    kept = sorted(reads, key=lambda states: (rank[states], -side.likelihood(states)))

    def allowed(states: int, among: list[int]) -> list[int]:
        return [s for s in among if s != states and rank[s] <= rank[states]]

    for candidate in reversed(kept.copy()):
        rest = [states for states in kept if states != candidate]
        if side.follow_from(targets, rest) and all(
            side.computable(states, allowed(states, rest), states in reads[states])
            for states in rest
            if rank[states] >= rank[candidate]
        ):
            kept = rest
    require_at_most(
        sum(shorter.get(s) not in kept for s in kept), MAX_STREAMS, "streams on one side"
    )

    for states in kept:
        support = allowed(states, kept)
        for other in reversed(support.copy()):
            rest = [s for s in support if s != other]
            if side.computable(states, rest, states in reads[states]):
                support = rest
        below = shorter.get(states)
        reads[states] = [below] if below in kept else support
    components = _components({states: reads[states] for states in kept})
    return [side.component(members, reads, shorter) for members in components]


def _ends_of_long_runs(transitions: Transitions) -> list[int]:
    """The sets of states that the classes of a long run do not leave."""
    deep = [s for s, path in enumerate(shortest_paths(transitions)) if len(path) >= _LONG_RUN]
    ends: list[int] = []
    for state in deep:
        if state in transitions[state]:
            classes = [c for c, target in enumerate(transitions[state]) if target in deep]
            kept = (s for s, row in enumerate(transitions) if any(row[c] == s for c in classes))
            ends += (sum({1 << transitions[s][c] for c in classes}) for s in kept)
    return ends


class _Side:
    def __init__(self, transitions: Transitions, class_weights: Sequence[float]) -> None:
        self._columns = list(zip(*transitions, strict=True))
        self._everything = (1 << len(transitions)) - 1
        self._visits = _visit_rates(transitions, class_weights)
        self._class_weights = class_weights
        self._preimages: dict[int, tuple[int, ...]] = {}

    def likelihood(self, states: int) -> float:
        return math.fsum(rate for state, rate in enumerate(self._visits) if states >> state & 1)

    def rarer(self, states: int) -> int:
        """A set or its complement. Cycles start from zeros, so mostly-zero streams settle first."""
        pair = (states, states ^ self._everything)
        return min(pair, key=lambda s: (round(self.likelihood(s), 9), s))

    def close(self, targets: list[int], basis: list[int]) -> dict[int, list[int]]:
        """Every set that the targets lead to, beyond the basis, with the sets that it reads."""
        blocks = self._blocks(basis)

        def is_new(states: int) -> bool:
            return any(states & block not in (0, block) for block in blocks)

        found = Numbering(*filter(is_new, targets))
        reads: dict[int, list[int]] = {}
        for states in found:
            require_at_most(len(found) + len(basis), MAX_CANDIDATES, "candidate streams")
            self._preimages[states] = tuple(
                sum(1 << state for state, target in enumerate(column) if states >> target & 1)
                for column in self._columns
            )
            distinct = dict.fromkeys(self._preimages[states])
            preimages = [*filter(is_new, dict.fromkeys(map(self.rarer, distinct)))]
            reads[states] = basis + preimages
            for preimage in preimages:
                found.number(preimage)
        return reads

    def one_shorter(self, run: int, among: Iterable[int]) -> int | None:
        """What it is the `counts_on` of. Neither holds at the edge of a text."""
        for other in among:
            twice = tuple(preimage & other for preimage in self._preimages[other])
            if other != run and not (other | run) & 1 and twice == self._preimages[run]:
                return other
        return None

    def follow_from(self, targets: Iterable[int], streams: Iterable[int]) -> bool:
        blocks = self._blocks(streams)
        return all(target & block in (0, block) for target in targets for block in blocks)

    def computable(self, states: int, others: list[int], reads_itself: bool) -> bool:
        """Reading itself must not turn a self-loop, which is cheap, into a toggle."""
        if not reads_itself:
            return self.follow_from(set(self._preimages[states]), others)
        if self._everything ^ states in self._preimages[states]:
            return self.follow_from(set(self._preimages[states]), [*others, states])
        return self._is_self_loop(states, others)

    def component(
        self, members: list[int], reads: dict[int, list[int]], shorter: dict[int, int | None]
    ) -> Component:
        streams = []
        for states in _fewest_back_edges(members, reads, self):
            others = reads[states]
            below = (
                shorter.get(states)
                if len(members) == 1 and others == [shorter.get(states)]
                else None
            )
            plain = below is not None or self.computable(states, others, reads_itself=False)
            self_loop = not plain and self._is_self_loop(states, others)
            seldom = self._rate_of_staying(states) < _SELDOM
            toggles = [] if plain or self_loop else [states]
            streams.append(
                Stream(
                    states,
                    self._preimages[states],
                    frozenset(others + toggles),
                    self_loop,
                    seldom,
                    below,
                )
            )
        return Component(tuple(streams), len(streams) > 1 or members[0] in streams[0].reads)

    def _rate_of_staying(self, states: int) -> float:
        by_class = zip(self._class_weights, self._preimages[states], strict=True)
        return math.fsum(
            weight * self.likelihood(preimage & states)
            for weight, preimage in by_class
            if preimage != self._everything
        )

    def _is_self_loop(self, states: int, others: list[int]) -> bool:
        blocks = self._blocks(others)
        return all(
            preimage & block in (0, block, block & states)
            for preimage in set(self._preimages[states])
            for block in blocks
        )

    def _blocks(self, streams: Iterable[int]) -> list[int]:
        """The groups of several states that these streams do not tell apart."""
        blocks = [self._everything]
        for states in streams:
            halves = (half for block in blocks for half in (block & states, block & ~states))
            blocks = [half for half in halves if half & half - 1]
        return blocks


def _visit_rates(transitions: Transitions, class_weights: Sequence[float]) -> list[float]:
    """How often the automaton is in each state, on text with these class frequencies."""
    rates = [1 / len(transitions)] * len(transitions)
    for _ in range(16):
        following = [0.0] * len(transitions)
        for rate, row in zip(rates, transitions, strict=True):
            for weight, target in zip(class_weights, row, strict=True):
                following[target] += rate * weight
        rates = following
    return rates


def _fewest_back_edges(members: list[int], reads: dict[int, list[int]], side: _Side) -> list[int]:
    """Orders a cycle so that the streams which are read too early are the rarest ones."""
    order: list[int] = []
    waiting = members.copy()
    while waiting:
        risks = [math.fsum(side.likelihood(s) for s in reads[w] if s in waiting) for w in waiting]
        order.append(waiting.pop(risks.index(min(risks))))
    return order


def _components(reads: dict[int, list[int]]) -> list[list[int]]:
    """Strongly connected components, each after those that it reads."""
    reach: dict[int, frozenset[int]] = {}
    for states in reads:
        found = Numbering(states)
        for reached in found:
            for other in reads[reached]:
                found.number(other)
        reach[states] = frozenset(found)
    # Members of one component reach the same streams, and a later component reaches more.
    groups: dict[frozenset[int], list[int]] = {}
    for states in sorted(reads, key=lambda s: len(reach[s])):
        groups.setdefault(reach[states], []).append(states)
    return list(groups.values())
