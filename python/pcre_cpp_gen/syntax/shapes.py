"""Questions about the lengths that a node can match."""

from __future__ import annotations

from ..tree import (
    Alternation,
    Atomic,
    Backreference,
    Capture,
    Chars,
    Concat,
    Conditional,
    Look,
    Node,
    Repeat,
    children,
    minimum_length,
    walk,
)


def is_bounded(node: Node) -> bool:
    """Whether there is a limit to the characters that a match consumes."""
    match node:
        case Look() | Repeat(maximum=0):
            return True
        case Backreference():
            return False
        case Repeat(body, maximum=None):
            return is_zero_width(body)
    return all(map(is_bounded, children(node)))


def is_zero_width(node: Node) -> bool:
    match node:
        case Chars() | Backreference():
            return False
        case Concat() | Alternation() | Repeat() | Atomic() | Capture() | Conditional():
            return all(map(is_zero_width, children(node)))
    return True


def is_empty_only_as_last_resort(node: Node) -> bool:
    """Whether it is never empty, or can be so anywhere but tries all else first, as `a*b?` does.

    Engines end a loop differently after an empty iteration, but agree on such a body.
    """
    if minimum_length(node) > 0:
        return True
    match node:
        case Repeat(body, _, _, greedy):
            return greedy and is_empty_only_as_last_resort(body)
        case Alternation((*others, last)):
            return all(map(minimum_length, others)) and is_empty_only_as_last_resort(last)
        case Concat() | Capture():
            return all(map(is_empty_only_as_last_resort, children(node)))
    return False


def has_atomic_choice(node: Node) -> bool:
    """Whether it holds an atomic group that chooses between ways to match."""
    return any(
        isinstance(inner, Alternation)
        or (isinstance(inner, Repeat) and inner.minimum != inner.maximum)
        for atomic in walk(node)
        if isinstance(atomic, Atomic)
        for inner in walk(atomic)
    )
