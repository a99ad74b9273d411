"""The lowered tree: what every dialect parses to, and what both engines compile from.

Flags, case folding and most anchors are gone by now. `\\A` is "no character behind", `\\z` is "no
character ahead", a possessive repeat is an atomic group, and a literal is a sequence of sets.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum

from .charset import ANY, CharSet


@dataclass(frozen=True)
class Chars:
    """One character of the set. The empty set never matches."""

    members: CharSet


@dataclass(frozen=True)
class Concat:
    items: tuple[Node, ...]


@dataclass(frozen=True)
class Alternation:
    """The options in order of preference."""

    options: tuple[Node, ...]
    spans: tuple[tuple[int, int], ...] = field(default=(), compare=False)
    """Where each option stands in the pattern, if the user wrote it."""


@dataclass(frozen=True)
class Repeat:
    """As in PCRE2, only an unbounded repeat stops after an iteration that consumed nothing."""

    body: Node
    minimum: int
    maximum: int | None
    greedy: bool = True


@dataclass(frozen=True)
class Atomic:
    body: Node


@dataclass(frozen=True)
class Look:
    """Lookahead or lookbehind. The body of a lookbehind has a bounded length."""

    body: Node
    behind: bool
    positive: bool


@dataclass(frozen=True)
class Boundary:
    """`\\b`, or `\\B` if not positive: exactly one neighbour is in `word`."""

    word: CharSet
    positive: bool


@dataclass(frozen=True)
class SearchStart:
    """`\\G`: the place where the search for this match began."""


@dataclass(frozen=True)
class Capture:
    body: Node
    group: int


@dataclass(frozen=True)
class Backreference:
    """The text of a group again. It fails if the group took no part."""

    group: int
    ignore_case: bool


@dataclass(frozen=True)
class Conditional:
    """`yes` if the group with that number took part, or if the assertion holds; else `no`."""

    condition: int | Look
    yes: Node
    no: Node


Node = (
    Chars
    | Concat
    | Alternation
    | Repeat
    | Atomic
    | Look
    | Boundary
    | SearchStart
    | Capture
    | Backreference
    | Conditional
)

EMPTY = Concat(())
TEXT_START = Look(Chars(ANY), behind=True, positive=False)
TEXT_END = Look(Chars(ANY), behind=False, positive=False)


class EmptyMatches(Enum):
    """How the search goes on around an empty match."""

    RETRY = "retry"
    """As `regex.finditer`: after an empty match, look for a longer one at the same place."""

    SKIP = "skip"
    """An empty match where the last match (empty or not) ended is dropped, and the next search
    begins one character later."""


@dataclass(frozen=True)
class Pattern:
    """A parsed pattern, with all that an engine needs to know about its dialect."""

    source: str
    root: Node
    empty_matches: EmptyMatches
    unicode_version: str
    group_count: int = 0
    group_names: tuple[tuple[str, int], ...] = ()


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Concat(items) | Alternation(items):
            return items
        case Repeat(body) | Atomic(body) | Look(body) | Capture(body):
            return (body,)
        case Conditional(condition, yes, no):
            return (yes, no) if isinstance(condition, int) else (condition, yes, no)
    return ()


def walk(root: Node) -> Iterator[Node]:
    """Every node, parents first, from left to right."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def minimum_length(node: Node) -> int:
    """A lower bound on the characters that a match consumes."""
    match node:
        case Chars():
            return 1
        case Concat(items):
            return sum(map(minimum_length, items))
        case Alternation(options):
            return min(map(minimum_length, options), default=0)
        case Repeat(body, minimum):
            return minimum * minimum_length(body)
        case Atomic(body) | Capture(body):
            return minimum_length(body)
        case Conditional(_, yes, no):
            return min(minimum_length(yes), minimum_length(no))
    return 0
