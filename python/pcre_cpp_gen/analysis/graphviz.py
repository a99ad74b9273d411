"""The automata of a plan, as a graph in Graphviz's DOT language."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..automaton.bimachine import Transitions
from ..emit.names import class_names
from ..plan import AutomatonPlan, Plan
from .explanation import part_titles, state_texts
from .results import quoted

_LONGEST_TEXT = 24
_NAMES_PER_LINE = 4


def graph(plan: Plan) -> Iterator[str]:
    """Lines. A state is labelled with a text that reaches it, and an edge with its classes."""
    yield "digraph splitter {"
    yield "  rankdir=LR;"
    yield "  node [shape=box, style=rounded];"
    for number, (title, part) in enumerate(zip(part_titles(plan), plan.parts, strict=True)):
        if not isinstance(part, AutomatonPlan):
            yield f"  part{number} [label={_label(f'{title}: {part.describe()}')}];"
            continue
        machine = part.cuts.machine
        names = class_names(machine.classes, plan.spec.unicode_version)
        for letter, side, transitions, step in (
            ("L", "left automaton", machine.left, 1),
            ("R", "right automaton, which reads backwards", machine.right, -1),
        ):
            prefix = f"part{number}_{letter}"
            yield f"  subgraph cluster_{prefix} {{"
            yield f"    label={_label(f'{title}: {side}')};"
            for state, text in enumerate(state_texts(transitions, machine.classes, step)):
                shown = quoted(text) if len(text) <= _LONGEST_TEXT else f"{len(text)} characters"
                start = ", penwidth=3" if state == 0 else ""
                yield f"    {prefix}{state} [label={_label(f'{letter}{state}', shown)}{start}];"
            yield from _edges(prefix, transitions, names)
            yield "  }"
    yield "}"


def _edges(prefix: str, transitions: Transitions, names: Sequence[str]) -> Iterator[str]:
    for state, targets in enumerate(transitions):
        for target in dict.fromkeys(targets):
            leading = [name for name, other in zip(names, targets, strict=True) if other == target]
            starts = range(0, len(leading), _NAMES_PER_LINE)
            lines = (" ".join(leading[start : start + _NAMES_PER_LINE]) for start in starts)
            yield f"    {prefix}{state} -> {prefix}{target} [label={_label(*lines)}];"


def _label(*lines: str) -> str:
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(line.translate(escapes) for line in lines) + '"'
