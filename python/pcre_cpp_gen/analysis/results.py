"""What a splitter returns for one text, in a form that can be compared and shown."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple

from ..automaton.bimachine import Bimachine, Mark


class Results(NamedTuple):
    split: list[str]
    ends: list[int]
    findall: list[str]


def run_machine(machine: Bimachine, text: str, classes: Sequence[int]) -> Results:
    """`classes` has the class of each character of `text`."""
    pieces: list[str] = []
    kept: list[bool] = []
    matches = [""] if not text and machine.matches_empty_text else []
    for character, marks in zip(text, machine.marks(classes), strict=True):
        if Mark.CUT in marks:
            pieces.append("")
            kept.append(Mark.REMOVED not in marks)
        pieces[-1] += character
        if Mark.EMPTY_MATCH_BEFORE in marks:
            matches.append("")
        if Mark.MATCH_STARTS in marks:
            matches.append("")
        if Mark.IN_MATCH in marks:
            matches[-1] += character
        if Mark.EMPTY_MATCH_AFTER in marks:
            matches.append("")
    return results_of(list(zip(pieces, kept, strict=True)), matches)


def results_of(pieces: Sequence[tuple[str, bool]], matches: list[str]) -> Results:
    """Each piece comes with whether it is kept. A lone surrogate stands for one bad byte."""
    ends, end = [], 0
    for piece, _ in pieces:
        end += len(piece.encode(errors="surrogateescape"))
        ends.append(end)
    return Results([piece for piece, kept in pieces if kept], ends, matches)


def quoted(value: str | Sequence[str] | Sequence[int]) -> str:
    """As JSON, in which every character that cannot be seen is an escape."""
    shown = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in shown)
