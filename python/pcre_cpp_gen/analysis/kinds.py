"""The top-level alternatives that never give a token, each with a text on which another wins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..automaton.budget import MAX_CLASSES, Budget, NoAutomatonError, require_at_most
from ..automaton.numbering import Numbering
from ..automaton.program import compile_any_program
from ..automaton.threads import Follower, Move, Sight, Thread
from ..pattern import tree
from ..pattern.charset import partition
from ..pattern.kinds import Kind
from ..pattern.simplify import simplify
from .samples import readable_order, sample_text

_MOST_NODES = 20_000

_State = tuple[tuple[bool | None, ...], tuple[Thread, ...]]


@dataclass(frozen=True)
class Loser:
    kind: int
    example: str | None = None
    """A text at whose start it matches, if one was found."""

    winner: int | None = None
    """The kind that is found there in its place."""


def can_be_examined(kind: Kind) -> bool:
    """One that cannot is taken to win, and to stand in no other's way."""
    return tree.is_plain(kind.root) and not any(
        isinstance(node, tree.Backreference | tree.Conditional | tree.SearchStart)
        or (isinstance(node, tree.Look) and node.behind and not isinstance(node.body, tree.Chars))
        for node in tree.walk(kind.root)
    )


def losers(kinds: Sequence[Kind], budget: Budget) -> Iterator[Loser]:
    """Raises NoAutomatonError if the pattern is too large."""
    options = {
        number: tree.Concat((kind.root, tree.Tag(number)))
        for number, kind in enumerate(kinds)
        if can_be_examined(kind) and tree.maximum_length(kind.root) != 0
    }
    whole = _Graph(list(options.values()), budget)
    for number in sorted(options.keys() - whole.winners()):
        example = _Graph([options[number]], budget).example()
        yield Loser(number, example, None if example is None else whole.winner_on(example))


class _Graph:
    """All the steps that one token can take. An empty one does not count."""

    def __init__(self, options: Sequence[tree.Node], budget: Budget) -> None:
        root = simplify(tree.Alternation(tuple(options)), keep_captures=False)
        if tree.contains(root, tree.Words):
            raise NoAutomatonError("it has a very long list of words")
        program = compile_any_program(root, _MOST_NODES)
        self._follower = follower = Follower(program, budget)
        self._first: tuple[Thread, ...] = (Thread(program.start_not_empty),)
        classes = partition(program.character_sets())
        require_at_most(len(classes), MAX_CLASSES, "character classes")
        characters = [None, *(ord(sample_text(classes, [c])) for c in readable_order(classes))]
        contexts = {character: follower.behind(character) for character in characters}

        states: Numbering[_State] = Numbering(*((seen, self._first) for seen in contexts.values()))
        self._moves: list[dict[int | None, tuple[Move, int | None]]] = []
        for behind, threads in states:
            self._moves.append({})
            for character in characters:
                step = follower.step(threads, Sight(behind, character))
                after = states.number((contexts[character], step.threads)) if step.threads else None
                self._moves[-1][character] = (step, after)

    def winners(self) -> set[int | None]:
        """A match wins if the text can go on in a way that gives no better one."""
        quiet: set[int | None] = {None}
        while more := {
            state
            for state, moves in enumerate(self._moves)
            if state not in quiet
            and any(step.kind is None and after in quiet for step, after in moves.values())
        }:
            quiet |= more
        return {step.kind for row in self._moves for step, after in row.values() if after in quiet}

    def example(self) -> str | None:
        texts: dict[int | None, str] = {0: "", None: ""}
        for state in (found := Numbering(0)):
            for character, (step, after) in self._moves[state].items():
                text = texts[state] + ("" if character is None else chr(character))
                if step.kind is not None:
                    return text
                if after is not None and after not in texts:
                    texts[after] = text
                    found.number(after)
        return None

    def winner_on(self, text: str) -> int | None:
        threads, winner, before = self._first, None, None
        for character in (*map(ord, text), None):
            sight = Sight(self._follower.behind(before), character)
            threads, kind, _ = self._follower.step(threads, sight)
            winner, before = winner if kind is None else kind, character
        return winner
