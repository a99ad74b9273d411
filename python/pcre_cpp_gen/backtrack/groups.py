"""Lowers groups, and keeps their slots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from ..pattern.tree import (
    Call,
    Capture,
    Keep,
    Look,
    Node,
    Pattern,
    Verb,
    contains,
    groups_read,
    minimum_length,
    walk,
)
from .builder import Builder, Context, Rest
from .program import GroupSlots, Position, Slot, Undo
from .verbs import Verbs

KEPT = 0
"""`\\K` is an empty group with this number."""


class Groups:
    """Without `all_groups`, only those that the pattern itself reads get slots."""

    def __init__(
        self,
        builder: Builder,
        pattern: Pattern,
        all_groups: bool,
        verbs: Verbs,
        lower: Callable[[Node, Rest, Context], Rest],
    ) -> None:
        root = pattern.root
        self._builder = builder
        self._verbs = verbs
        self._lower = lower
        self._read = groups_read(root)
        self._names = _group_names(pattern)
        numbers = range(1, pattern.group_count + 1) if all_groups else sorted(self._read)
        self.slots = {
            n: GroupSlots(self._new_slot(n, "Start"), self._new_slot(n, "End"))
            for n in (*numbers, *[KEPT] * contains(root, Keep))
        }
        needs_last = all_groups and pattern.group_count > 1 and not _ends_tell_last_group(root)
        self.last_group = builder.new_slot("LastGroup") if needs_last else None
        self.slot_count = len(builder.slots)
        self._always_set: set[int] = set()

    def may_stay_unset(self) -> bool:
        """Known once all are lowered."""
        return len(self._always_set) < len(self.slots)

    def kept_slot(self) -> Slot | None:
        return self.slots[KEPT].start if KEPT in self.slots else None

    def are_in(self, body: Node) -> bool:
        return contains(body, Capture, Keep, Call) and any(
            (isinstance(node, Capture) and node.group in self.slots)
            or (isinstance(node, Keep | Call) and KEPT in self.slots)
            for node in walk(body)
        )

    def lower(self, node: Capture, rest: Rest, context: Context, backwards: bool = False) -> Rest:
        slots = self.slots.get(node.group)
        if slots is None:
            return self._lower(node.body, rest, context)
        store = self._builder.store
        undo = Undo.ALWAYS if context.scope else Undo.WITHIN_SCOPE
        first, last = (slots.end, slots.start) if backwards else (slots.start, slots.end)
        opened, opening_undo = first, undo
        # The program grows from its end, so a group that is always set closes after this one.
        is_last = node.group != KEPT and not self._always_set
        last_group = self.last_group if is_last else None
        if node.group in self._read:
            # Until the group closes, a backreference still means its previous text.
            opened = self._new_slot(node.group, f"Opened{len(self._builder.slots)}")
            opening_undo = Undo.WITHIN_SCOPE
        elif context.on_every_path and node.group != KEPT:
            self._always_set.add(node.group)
            undo = opening_undo = Undo.NEVER

        def close(after: Rest) -> Rest:
            if last_group:
                after = store(last_group, node.group, after, context, undo)
            after = store(last, Position(), after, context, undo)
            return after if opened is first else store(first, opened, after, context, undo)

        with self._verbs.closing(close):
            inside = self._lower(node.body, close(rest), context)
        return store(opened, Position(), inside, context, opening_undo)

    def _new_slot(self, group: int, role: str) -> Slot:
        return self._builder.new_slot(self._names.get(group, f"Group{group}") + role)


def _group_names(pattern: Pattern) -> dict[int, str]:
    """As parts of identifiers. A name that cannot be told from another there gets its number."""
    words = {
        group: "".join(word[:1].upper() + word[1:] for word in name.split("_"))
        for name, group in reversed(pattern.group_names)
        if name.isascii() and name.isidentifier()
    }
    counts = Counter(words.values())
    return {g: f"{w}Group{g if counts[w] > 1 else ''}" for g, w in words.items() if w}


def _ends_tell_last_group(root: Node) -> bool:
    """As Search::last_group reads them. Where a number comes twice, it tells nothing of nesting."""
    nodes = list(walk(root))
    numbers = [node.group for node in nodes if isinstance(node, Capture)]
    return len(set(numbers)) == len(numbers) and not any(
        isinstance(node, Verb)
        or (isinstance(node, Capture) and minimum_length(node.body) == 0)
        or (isinstance(node, Look) and contains(node, Capture))
        for node in nodes
    )
