"""Prints a machine's equations as one function over `Word`, which equations.h describes."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ..automaton.bimachine import Bimachine, Mark, Transitions, shortest_paths
from ..bitstream.circuit import FALSE, TRUE, Literal
from ..bitstream.codes import ClassCodes
from ..bitstream.equations import Assignments, Equations, Pass, Rung, Update
from .names import Names, sample
from .writer import Writer

_EXAMPLES_SHOWN = 5
_LONGEST_INLINED = 70
_MOST_GATES_REPEATED = 10


@dataclass(frozen=True)
class _Direction:
    """How the two passes differ in print."""

    shift: str
    stream_prefix: str
    shifted_prefix: str
    neighbour_prefix: str
    example_phrase: str
    backwards: bool
    stops_at_edges: bool = False


_FORWARD = _Direction("previous", "ends_", "after_", "earlier_", "the text so far is like", False)
_BACKWARD = _Direction("following", "begins_", "before_", "later_", "the rest is like", True)


@dataclass(frozen=True)
class _StreamNames:
    value: str
    shifted: str
    neighbour: str
    row: str
    comment: str


def emit_equations(
    out: Writer,
    function: str,
    machine: Bimachine,
    equations: Equations,
    codes: ClassCodes,
    class_names: Sequence[str],
    batches: bool,
) -> None:
    """With `batches`, they shift as batch_equations.h says."""
    backward, forward = (replace(d, stops_at_edges=batches) for d in (_BACKWARD, _FORWARD))
    left = _name_streams(equations.forward, machine.left, machine, class_names, _FORWARD)
    right = _name_streams(equations.backward, machine.right, machine, class_names, _BACKWARD)
    stored = {signal: right[states] for signal, states in equations.forward.imports.items()}
    parameters = "AnyBlock& block, [[maybe_unused]] uint64_t left_streams"
    with out.block(f"uint64_t {function}({parameters}) {{"):
        if stored:
            out.comment("Backwards: what the text ahead of each character holds.")
            for names in stored.values():
                out.line(f"RowOf<AnyBlock> {names.row};")
            printer = _PassPrinter(out, equations.backward, right, backward, codes, class_names)
            printer.print_backward(stored.values())
            out.line()
        out.comment("Forwards: what the text so far holds, and the marks.")
        printer = _PassPrinter(out, equations.forward, left, forward, codes, class_names)
        printer.print_forward(stored)


def _name_streams(
    stage: Pass,
    transitions: Transitions,
    machine: Bimachine,
    class_names: Sequence[str],
    direction: _Direction,
) -> dict[int, _StreamNames]:
    """Each stream is named after the shortest text that is not empty and leads into its set."""
    paths = shortest_paths(transitions)
    again = [
        (*paths[s], c) for s, row in enumerate(transitions) for c, t in enumerate(row) if not t
    ]
    paths[0] = min(again, key=len, default=())
    if direction.backwards:
        paths = [path[::-1] for path in paths]
    samples = [sample(members) for members in machine.classes]
    unique, result = Names(), {}
    for update in stage.updates():
        examples = [path for state, path in enumerate(paths) if update.states >> state & 1]
        examples.sort(key=lambda path: (not path, len(path)))
        nearest = examples[0][:3] if direction.backwards else examples[0][-3:]
        stem = unique.claim("_".join(class_names[c] for c in nearest) or "nothing")
        texts = [json.dumps("".join(samples[c] for c in path)) for path in examples]
        shown = " ".join(texts[:_EXAMPLES_SHOWN]) + " ..." * (len(texts) > _EXAMPLES_SHOWN)
        result[update.states] = _StreamNames(
            direction.stream_prefix + stem,
            direction.shifted_prefix + stem,
            direction.neighbour_prefix + stem,
            f"row_{stem}",
            f"{direction.example_phrase} {shown}",
        )
    return result


class _PassPrinter:
    def __init__(
        self,
        out: Writer,
        stage: Pass,
        streams: dict[int, _StreamNames],
        direction: _Direction,
        codes: ClassCodes,
        class_names: Sequence[str],
    ) -> None:
        self._out, self._pass, self._streams, self._direction = out, stage, streams, direction
        self._planes, self._class_names = codes.planes, class_names
        self._unique = Names()
        # What each literal is called at this point of the function.
        self._known: dict[Literal, str] = {FALSE: "repeat_bit(0, 0)", TRUE: "repeat_bit(1, 0)"}
        roots = [*stage.outputs.values()]
        for update in stage.updates():
            roots += update.literals()
        operands = [literal for pair in stage.gates.values() for literal in pair]
        self._uses = Counter(literal >> 1 for literal in roots + operands)

    def print_backward(self, stored: Iterable[_StreamNames]) -> None:
        out = self._out
        for _, states, neighbour in self._neighbours():
            out.line(f"Word {neighbour} = repeat_bit({states & 1}, 0);")
        for base in self._ladders():
            out.line(f"Word history_{base} = repeat_bit(0, 0);")
        out.line("const size_t vectors = (words_for(block.padded_count) + kLanes - 1) / kLanes;")
        with out.block("for (size_t at = vectors * kLanes; at != 0;) {"):
            out.line("at -= kLanes;")
            self._print_steps()
            for names in stored:
                out.line(f"store({names.row}, at, {names.shifted});")

    def print_forward(self, stored: dict[int, _StreamNames]) -> None:
        out = self._out
        for index, _, neighbour in self._neighbours():
            out.line(f"Word {neighbour} = repeat_bit(left_streams, {index});")
        for base, (bit, height) in self._ladders().items():
            out.line(
                f"Word history_{base} = repeat_word(run_above({height}, left_streams >> {bit}));"
            )
        out.line("const size_t last = block.count - 1;")
        with out.block("for (size_t at = 0; at <= last / 64; at += kLanes) {"):
            out.line("prefetch_text(block, at, kLanes);")
            self._print_steps()
            for signal, names in stored.items():
                self._define(2 * signal, names.shifted, f"load({names.row}, at)")
            for mark, literal in self._pass.outputs.items():
                out.line(
                    f"store(block.marks[{_mark_name(mark)}], at, {self._expression(literal)});"
                )
        out.line("uint64_t state = 0;")
        for index, _, neighbour in self._neighbours():
            out.line(f"state |= bit_of({neighbour}, last) << {index};")
        out.line("return state;")

    def _neighbours(self) -> list[tuple[int, int, str]]:
        """The bit, the states and the neighbouring word of each stream that is no rung."""
        updates = zip(self._pass.state_bits(), self._pass.updates(), strict=True)
        return [(i, u.states, self._streams[u.states].neighbour) for i, u in updates if not u.rung]

    def _ladders(self) -> dict[str, tuple[int, int]]:
        """By the name of each base of rungs: the bit of their count, and its own height."""
        names = {u.shifted: self._streams[u.states].shifted for u in self._pass.updates()}
        return {
            names[rung.base]: (bit, rung.height - rung.distance)
            for bit, update in zip(self._pass.state_bits(), self._pass.updates(), strict=True)
            if (rung := update.rung)
        }

    def _print_steps(self) -> None:
        if self._pass.steps and self._direction.stops_at_edges:
            side = "last" if self._direction.backwards else "first"
            self._out.line(f"const auto edges = {side}_characters(block, at);")
        for plane in range(self._planes):
            if self._uses[plane + 1]:
                self._define(2 * (plane + 1), f"bit{plane}", f"load(block.planes[{plane}], at)")
        for signal in self._pass.class_masks:
            self._name_if_shared(signal)
        for step in self._pass.steps:
            if rung := step.updates[0].rung:
                self._print_rung(step.updates[0], rung)
                continue
            if step.guessed:
                self._print_cycle(step)
            else:
                for update in step.updates:
                    self._print_update(update, "const Word ")
            for update in step.updates:
                names = self._streams[update.states]
                self._out.line(f"{names.neighbour} = {names.value};")
        for base in self._ladders():
            self._out.line(f"history_{base} = {base};")

    def _print_rung(self, update: Update, rung: Rung) -> None:
        base, names = self._known[2 * rung.base], self._streams[update.states]
        far = f"{self._direction.shift}_by<{rung.distance}>({base}, history_{base})"
        self._out.line(f"[[maybe_unused]] const Word {names.shifted} = {base} & {far};")
        self._remember(2 * update.shifted, names.shifted)

    def _print_update(self, update: Update, declaration: str) -> None:
        out, names, shift = self._out, self._streams[update.states], self._direction.shift
        last = names.neighbour
        if self._direction.stops_at_edges:
            shift, last = f"edges.{shift}", f"{last}, {'true' if update.states & 1 else 'false'}"
        if update.self_loop is None:
            value = self._expression(update.value)
            out.line(f"{declaration}{names.value} = {value};", names.comment)
            shifted = f"{shift}({names.value}, {last})"
            out.line(f"{declaration}{names.shifted} = {shifted};")
            self._remember(2 * update.shifted, names.shifted)
        else:
            start, keep = (self._shared(literal) for literal in update.self_loop)
            shifted = f"{shift}_in_run({start}, {keep}, {last})"
            if update.seldom_loops and self._direction.backwards:
                changing = declaration.removeprefix("const ")
                out.line(f"{changing}{names.shifted} = {shift}({start}, {last});")
                longer = f"any(({keep}) & {names.shifted} & ~({start}))"
                out.line(f"if ({longer}) {names.shifted} = {shifted};", "Rare, and dear.")
            else:
                out.line(f"{declaration}{names.shifted} = {shifted};")
            self._remember(2 * update.shifted, names.shifted)
            value = self._expression(update.value)
            out.line(f"{declaration}{names.value} = {value};", names.comment)
        if update.value >> 1 in self._pass.gates:
            self._remember(update.value, names.value)

    def _print_cycle(self, step: Assignments) -> None:
        out = self._out
        inside = self._gates_that_read({update.shifted for update in step.updates})
        for update in step.updates:
            self._name_invariants(update, inside)
        out.comment("A cycle: start from zeros, and repeat until nothing changes.")
        for update in step.updates:
            names = self._streams[update.states]
            out.line(f"Word {names.value};")
            if update.shifted in step.guessed:
                out.line(f"Word {names.shifted} = {self._expression(FALSE)};")
                self._remember(2 * update.shifted, names.shifted)
            else:
                out.line(f"Word {names.shifted};")
        outside = dict(self._known)
        with out.block("while (true) {"):
            self._print_round(step)
        self._known = outside
        for update in step.updates:
            names = self._streams[update.states]
            self._remember(2 * update.shifted, names.shifted)
            if update.value >> 1 in self._pass.gates:
                self._remember(update.value, names.value)

    def _print_round(self, step: Assignments) -> None:
        """A wrong guess mostly changes nothing. Where that is cheap to see, it saves a round."""
        readers, stale, pending = [], set[int](), set(step.guessed)
        for update in step.updates:
            if update.self_loop:
                pending.discard(update.shifted)
            if signals := self._gates_that_read(pending) & self._signals_under(update):
                readers.append(update)
                stale |= signals
            pending.discard(update.shifted)
        values = {update.value >> 1 for update in readers}
        if readers and len(stale) <= _MOST_GATES_REPEATED and values <= self._pass.gates.keys():
            stale &= self._pass.gates.keys()
            for update in step.updates:
                self._forget(stale - values)
                self._print_update(update, "")
            self._forget(stale)
            pairs = [
                (self._streams[u.states].value, f"({self._expression(u.value)})") for u in readers
            ]
        else:
            guessed = (self._streams[u.states] for u in step.updates if u.shifted in step.guessed)
            pairs = [(f"guess_{names.shifted}", names.shifted) for names in guessed]
            for guess, name in pairs:
                self._out.line(f"const Word {guess} = {name};")
            for update in step.updates:
                self._print_update(update, "")
        changes = " | ".join(f"({old} ^ {new})" for old, new in pairs)
        self._out.line(f"if (!any({changes})) break;")

    def _forget(self, signals: set[int]) -> None:
        self._known = {x: name for x, name in self._known.items() if x >> 1 not in signals}

    def _signals_under(self, update: Update) -> set[int]:
        """The signals that it is made of, down to the inputs."""
        pending, seen = [literal >> 1 for literal in update.literals()], set[int]()
        for signal in pending:
            if signal not in seen:
                seen.add(signal)
                pending += [literal >> 1 for literal in self._pass.gates.get(signal, ())]
        return seen

    def _gates_that_read(self, signals: set[int]) -> set[int]:
        readers = set(signals)
        for signal, pair in self._pass.gates.items():
            if any(literal >> 1 in readers for literal in pair):
                readers.add(signal)
        return readers

    def _name_invariants(self, update: Update, inside: set[int]) -> None:
        """Shared terms that no round of the cycle changes go before it."""
        pending, seen = [literal >> 1 for literal in update.literals()], set[int]()
        for signal in pending:
            if signal in self._pass.gates and signal not in seen and 2 * signal not in self._known:
                seen.add(signal)
                pending += [literal >> 1 for literal in self._pass.gates[signal]]
        for signal in sorted(seen - inside):
            self._name_if_shared(signal)

    def _shared(self, literal: Literal) -> str:
        self._name_if_shared(literal >> 1)
        return self._expression(literal)

    def _remember(self, literal: Literal, name: str) -> None:
        self._known[literal], self._known[literal ^ 1] = name, f"~{name}"

    def _define(self, literal: Literal, name: str, value: str, comment: str = "") -> None:
        self._out.line(f"const Word {name} = {value};", comment)
        self._remember(literal, name)

    def _name_if_shared(self, signal: int) -> None:
        if 2 * signal not in self._known and self._uses[signal] > 1:
            self._name(signal)

    def _name(self, signal: int) -> None:
        classes = self._pass.class_masks.get(signal)
        if classes is None:
            literal = 2 * signal + all(x & 1 for x in self._pass.gates[signal])
            value = self._expression(literal)
            self._define(literal, self._unique.claim("term"), value)
            return
        others = set(range(len(self._class_names))) - classes
        negated = len(others) < len(classes)
        names = [self._class_names[c] for c in sorted(others if negated else classes)]
        name = "is_" + ("_or_".join(names[:2]) or "padding") + "_etc" * (len(names) > 2)
        literal = 2 * signal + negated
        comment = ", ".join(names) if len(names) > 2 else ""
        self._define(literal, self._unique.claim(name), self._expression(literal), comment)

    def _expression(self, literal: Literal) -> str:
        """Prints whatever shared terms it needs first."""
        if literal in self._known:
            return self._known[literal]
        operator = " | " if literal & 1 else " & "
        operands = self._pass.gates[literal >> 1]
        return operator.join([self._operand(x ^ (literal & 1), literal & 1) for x in operands])

    def _operand(self, literal: Literal, inside_or: int) -> str:
        text = self._shared(literal)
        if len(text) > _LONGEST_INLINED and literal not in self._known:
            self._define(literal, self._unique.claim("term"), text)
        if literal in self._known:
            return self._known[literal]
        return text if literal & 1 == inside_or else f"({text})"


def _mark_name(mark: Mark) -> str:
    return "k" + str(mark.name).title().replace("_", "")
