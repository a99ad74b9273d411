"""The straight-line program that runs a bimachine on one word of characters.

The class of each character arrives as a few bit planes. A backward pass computes the right streams,
and a forward pass the left streams and the marks.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..automaton.bimachine import Bimachine, Mark, Transitions, shortest_paths
from ..automaton.budget import Budget, require_at_most
from ..errors import counted
from .circuit import FALSE, Circuit, Literal, widened
from .codes import END_CODE, ClassCodes, class_weights
from .rewire import Root, rewire
from .streams import MAX_STREAMS, Component, Stream, choose_streams

MAX_STATES = 128
MAX_COMBINATIONS = 120_000
MAX_GATES = 700
MAX_LOOKAHEAD_STREAMS = 32
RUNG_BITS = 6
MAX_PADDING = 56
"""kMaxPadding in block.h: the right state at the end of a block is spelled out in characters."""


@dataclass(frozen=True)
class Rung:
    """One of a ladder of streams, each of which holds after a run one longer than the one `below`.

    It is `base` here and `distance` characters away, so a run of n takes log n steps.
    """

    base: int
    distance: int
    height: int
    """How many characters the run has more than that of the lowest stream."""

    below: int


@dataclass(frozen=True)
class Update:
    """Computes one stream, and from it `shifted`: the same stream one character later."""

    states: int
    shifted: int
    value: Literal
    self_loop: tuple[Literal, Literal] | None
    """If set, `value` is `start | (keep & shifted)`, and `shifted` comes first."""

    seldom_loops: bool = False
    rung: Rung | None = None
    """If set, there is no `value`."""

    def literals(self) -> tuple[Literal, ...]:
        return (2 * self.rung.below,) if self.rung else (self.value, *(self.self_loop or ()))


@dataclass(frozen=True)
class Assignments:
    updates: tuple[Update, ...]
    guessed: tuple[int, ...]
    """Shifted signals that are read before they are computed. The step repeats until they hold."""


@dataclass(frozen=True)
class Pass:
    """Signals are numbers. The first ones after 0 (false) are the planes."""

    gates: dict[int, tuple[Literal, Literal]]
    class_masks: dict[int, frozenset[int]]
    """The gates that depend on the class alone, with the classes where they are true."""

    imports: dict[int, int]
    """Signals that the backward pass left behind, with their sets of right states."""

    steps: tuple[Assignments, ...]
    outputs: dict[Mark, Literal]

    def updates(self) -> list[Update]:
        return [update for step in self.steps for update in step.updates]

    def state_size(self) -> int:
        return sum(RUNG_BITS * (u.rung.height == 1) if u.rung else 1 for u in self.updates())

    def state_bits(self) -> list[int]:
        """By update: where it adds one to the state between blocks. A ladder has one count."""
        bits: dict[int, int] = {}
        free = 0
        for update in self.updates():
            if update.rung and update.rung.height > 1:
                bits[update.shifted] = bits[update.rung.below]
            else:
                bits[update.shifted] = free
                free += RUNG_BITS if update.rung else 1
        return [*bits.values()]


@dataclass(frozen=True)
class Equations:
    backward: Pass
    forward: Pass

    @property
    def cycles(self) -> int:
        return sum(bool(step.guessed) for step in self.backward.steps + self.forward.steps)

    def summary(self) -> str:
        steps = self.backward.steps + self.forward.steps
        counts = {
            "stream": sum(len(step.updates) for step in steps),
            "gate": len(self.backward.gates) + len(self.forward.gates),
            "cycle": self.cycles,
        }
        return ", ".join(counted(count, noun) for noun, count in counts.items())


def derive_equations(
    machine: Bimachine, marks: Mark, codes: ClassCodes, budget: Budget
) -> Equations:
    """Raises NoAutomatonError if the equations are over budget."""
    lefts, rights = len(machine.left), len(machine.right)
    require_at_most(max(lefts, rights), MAX_STATES, "states on one side")
    require_at_most(lefts * len(machine.classes) * rights, MAX_COMBINATIONS, "combinations")
    longest_path = max(map(len, shortest_paths(machine.right)))
    require_at_most(longest_path, MAX_PADDING, "characters to reach a right state")

    wanted = [mark for mark in Mark if mark in marks]
    weights = class_weights(machine.classes)
    by_class = list(zip(*machine.out, strict=True))
    columns = dict.fromkeys(bytes(c) for rows in by_class for c in zip(*rows, strict=True))
    rows = dict.fromkeys(row for rows in by_class for row in rows)
    # Only a shallow machine may have rungs, as they do not report the state after a block.
    left, right = (
        choose_streams(side, _sets_with(lines, wanted), weights, Mark.UNSURE in marks)
        for side, lines in ((machine.left, columns), (machine.right, rows))
    )

    forward = _PassBuilder(machine.left, codes, budget)
    forward.add_components(left, end_state=None)
    forward.add_other_side(rights)
    forward.add_imports(stream.states for component in right for stream in component.streams)
    forward_pass = forward.finish({mark: forward.output(machine, mark) for mark in wanted}, ())
    require_at_most(len(forward_pass.imports), MAX_LOOKAHEAD_STREAMS, "stored right streams")
    require_at_most(forward_pass.state_size(), MAX_STREAMS, "streams on one side")

    backward = _PassBuilder(machine.right, codes, budget)
    backward.add_components(right, end_state=0)
    backward_pass = backward.finish({}, forward_pass.imports.values())
    require_at_most(len(backward_pass.gates) + len(forward_pass.gates), MAX_GATES, "gates")
    return Equations(backward_pass, forward_pass)


def _sets_with(lines: Iterable[bytes], marks: Sequence[Mark]) -> Iterator[int]:
    """For each line of the output table and each mark, the states that give the mark."""
    for line in lines:
        for mark in marks:
            yield sum(1 << state for state, value in enumerate(line) if value & mark.value)


class _PassBuilder:
    """Truth tables are indexed by class, then own state, then the other side's state.

    One more class stands for the padding after the text.
    """

    def __init__(self, own: Transitions, codes: ClassCodes, budget: Budget) -> None:
        self._states, self._others, self._classes = len(own), 1, len(own[0])
        self._per_class = self._states
        self._circuit = Circuit((1 << self._per_class * (self._classes + 1)) - 1, budget)
        self._padding = self._class_table([self._classes])
        self._text = self._circuit.everything ^ self._padding
        all_codes = (*codes.of_class, END_CODE)
        self._planes = {
            self._input(self._class_table(c for c, code in enumerate(all_codes) if code >> bit & 1))
            for bit in range(codes.planes)
        }
        self._available = set(self._planes)
        self._imports: dict[int, int] = {}
        self._steps: list[Assignments] = []
        self._stream_roots: dict[int, list[Root]] = {}
        """By shifted signal: the stream's value, or its `start` and `keep`."""

    def add_components(self, components: list[Component], end_state: int | None) -> None:
        """`end_state` is the state that padding must lead to, if it matters."""
        for component in components:
            shifted = {s.states: self._input(self._own_table(s.states)) for s in component.streams}
            updates, guessed = [], set[int]()
            for stream in component.streams:
                if stream.counts_on is not None:
                    updates.append(
                        self._rung(stream.states, shifted[stream.states], stream.counts_on)
                    )
                    continue
                early = {shifted[s] for s in stream.reads if s in shifted} - self._available
                guessed |= early
                ones = self._table_by_class(map(self._own_block, stream.preimages))
                zeros = self._text & ~ones
                if end_state is not None and stream.states >> end_state & 1:
                    ones |= self._padding
                elif end_state is not None or component.cyclic:
                    # Left to chance, a cycle could take long to settle on the padding.
                    zeros |= self._padding
                self._offer_class_masks(stream.preimages)
                updates.append(self._update(stream, shifted[stream.states], ones, zeros, early))
                self._available.add(shifted[stream.states])
            self._steps.append(Assignments(tuple(updates), tuple(sorted(guessed))))

    def add_other_side(self, states: int) -> None:
        """Only the marks depend on it, so the streams are worked out on far smaller tables."""
        self._others = states
        self._per_class *= states
        self._circuit.widen(states)
        self._padding, self._text = widened(self._padding, states), widened(self._text, states)
        for roots in self._stream_roots.values():
            roots[:] = [replace(root, care=widened(root.care, states)) for root in roots]

    def add_imports(self, right_sets: Iterable[int]) -> None:
        for states in right_sets:
            block = sum(states << state * self._others for state in range(self._states))
            signal = self._input(self._table_by_class([block] * (self._classes + 1)))
            self._imports[signal] = states
            self._available.add(signal)

    def output(self, machine: Bimachine, mark: Mark) -> Root:
        digits = bytes(b"01"[bool(value & mark.value)] for value in range(256))
        blocks = [
            int(b"".join(rows).translate(digits)[::-1], 2)
            for rows in zip(*machine.out, strict=True)
        ]
        self._offer_class_masks(blocks)
        ones = self._table_by_class(blocks)
        care = self._text | self._padding * (mark is Mark.UNSURE)
        literal = self._circuit.realise(ones, care & ~ones, self._available.__contains__)
        return Root(literal, care, frozenset(self._available))

    def finish(self, outputs: dict[Mark, Root], exported: Iterable[int]) -> Pass:
        sets = set(exported)
        draft = self._needed_part({mark: root.literal for mark, root in outputs.items()}, sets)
        require_at_most(len(draft.gates), MAX_GATES, "gates")
        roots = [root for update in draft.updates() for root in self._stream_roots[update.shifted]]
        literals = iter(rewire(self._circuit, [*roots, *outputs.values()]))

        def rewired(update: Update) -> Update:
            if update.rung:
                return update
            parts = [next(literals) for _ in self._stream_roots[update.shifted]]
            return self._assemble(update, *parts)

        self._steps = [Assignments(tuple(map(rewired, s.updates)), s.guessed) for s in draft.steps]
        return self._needed_part(dict(zip(outputs, literals, strict=True)), sets)

    def _needed_part(self, outputs: dict[Mark, Literal], sets: set[int]) -> Pass:
        """Keeps only what the outputs and the streams of these sets need."""
        updates = {update.shifted: update for step in self._steps for update in step.updates}
        pending = [literal >> 1 for literal in outputs.values()]
        pending += [signal for signal, update in updates.items() if update.states in sets]
        live: set[int] = set()
        while pending:
            if (signal := pending.pop()) not in live:
                live.add(signal)
                pending += [literal >> 1 for literal in self._circuit.gates.get(signal, ())]
                if update := updates.get(signal):
                    pending += [literal >> 1 for literal in update.literals()]

        steps = [
            Assignments(
                tuple(update for update in step.updates if update.shifted in live),
                tuple(signal for signal in step.guessed if signal in live),
            )
            for step in self._steps
        ]
        gates = {signal: pair for signal, pair in self._circuit.gates.items() if signal in live}
        imports = {signal: states for signal, states in self._imports.items() if signal in live}
        live_steps = tuple(step for step in steps if step.updates)
        return Pass(gates, self._class_masks(gates), imports, live_steps, outputs)

    def _update(
        self, stream: Stream, shifted: int, ones: int, zeros: int, early: set[int]
    ) -> Update:
        circuit, inputs = self._circuit, frozenset(self._available | early)

        def root(true_on: int, false_on: int) -> Root:
            literal = circuit.realise(true_on, false_on, inputs.__contains__)
            return Root(literal, circuit.table(literal) & ones | true_on | false_on, inputs)

        if stream.self_loop:
            inside = circuit.table(2 * shifted)
            start = root(ones & ~inside, zeros)
            roots = [start, root(ones & ~circuit.table(start.literal), zeros & inside)]
        else:
            roots = [root(ones, zeros)]
        self._stream_roots[shifted] = roots
        blank = Update(stream.states, shifted, FALSE, None, stream.seldom_loops)
        return self._assemble(blank, *(root.literal for root in roots))

    def _rung(self, states: int, shifted: int, counts_on: int) -> Update:
        below = next(u for step in self._steps for u in step.updates if u.states == counts_on)
        last = below.rung
        if last is None or last.height & last.height + 1 == 0:
            base, distance = below.shifted, 1
        else:
            base, distance = last.base, last.distance + 1
        height = last.height + 1 if last else 1
        require_at_most(height, (1 << RUNG_BITS) - 1, "characters in a counted run")
        self._stream_roots[shifted] = []
        self._available.add(shifted)
        return Update(
            states, shifted, FALSE, None, rung=Rung(base, distance, height, below.shifted)
        )

    def _assemble(self, update: Update, start: Literal, keep: Literal = FALSE) -> Update:
        kept = self._circuit.conjunction(keep, 2 * update.shifted)
        value = self._circuit.disjunction(start, kept)
        return replace(update, value=value, self_loop=None if keep == FALSE else (start, keep))

    def _offer_class_masks(self, effects: Sequence[int]) -> None:
        """Builds a mask for each group of classes that act alike. Unused ones are dropped later."""
        for effect in dict.fromkeys(effects):
            ones = self._class_table(c for c, other in enumerate(effects) if other == effect)
            self._circuit.realise(ones, self._text & ~ones, self._planes.__contains__)

    def _class_masks(self, gates: dict[int, tuple[Literal, Literal]]) -> dict[int, frozenset[int]]:
        masks: dict[int, frozenset[int]] = {}
        for signal, pair in gates.items():
            if all(x >> 1 in masks or x >> 1 in self._planes for x in pair):
                table = self._circuit.table(2 * signal)
                classes = range(self._classes)
                masks[signal] = frozenset(c for c in classes if table >> c * self._per_class & 1)
        return masks

    def _input(self, table: int) -> int:
        return self._circuit.add_input(table) >> 1

    def _class_table(self, classes: Iterable[int]) -> int:
        return sum((1 << self._per_class) - 1 << index * self._per_class for index in classes)

    def _own_block(self, states: int) -> int:
        row = (1 << self._others) - 1
        return sum(row << s * self._others for s in range(self._states) if states >> s & 1)

    def _own_table(self, states: int) -> int:
        return self._table_by_class([self._own_block(states)] * (self._classes + 1))

    def _table_by_class(self, blocks: Iterable[int]) -> int:
        return sum(block << index * self._per_class for index, block in enumerate(blocks))
