"""Lowers lookarounds and atomic groups. Most are scopes, whose choices are dropped at their end."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ..pattern.charset import ANY
from ..pattern.tree import Alternation, Chars, Look, Node, length_range, maximum_length
from .backwards import backwards
from .builder import CHEAP_STEPS, FAILURE, Builder, Context, Rest
from .first import ANYTHING, Openings
from .groups import Groups
from .lengths import MOST_BYTES_PER_CHARACTER
from .program import (
    FAIL,
    AtPosition,
    Enter,
    Key,
    Leave,
    LoopHead,
    Offer,
    Position,
    Rewind,
    Scope,
    ScopeResult,
    Sees,
    Slot,
    StepBack,
)
from .repeats import Repeats
from .verbs import Verbs

_MOST_LOOKBEHIND_OPTIONS = 8

_CHARACTERS_PER_STEP = 4
"""Going back over this many takes about as long as resuming a choice."""


class Scopes:
    def __init__(
        self,
        builder: Builder,
        openings: Openings,
        verbs: Verbs,
        groups: Groups,
        repeats: Repeats,
        lower: Callable[[Node, Rest, Context], Rest],
    ) -> None:
        self._builder = builder
        self._openings = openings
        self._verbs = verbs
        self._groups = groups
        self._repeats = repeats
        self._lower = lower
        self._count = 0

    def atomic(self, body: Node, rest: Rest, context: Context) -> Rest:
        rest = self._builder.joined(rest, context)
        scope, end = self._new_scope("Atomic", body, rest, returns=False)
        inside = self._lower(body, end, Context(scope))
        return Rest(
            self._builder.add(Enter(inside.entry, scope)),
            self._openings.of(body).before(rest.first),
            inside.steps + rest.steps,
            inside.sure and rest.sure,
        )

    def look(self, node: Look, yes: Rest, no: Rest, is_condition: bool = False) -> Rest:
        first = self._openings.of(node).before(yes.first) | no.first
        matched, unmatched = (yes, no) if node.positive else (no, yes)
        if isinstance(node.body, Chars):
            sees = Sees(node.body.members, node.behind)
            return self._builder.test(sees, matched, unmatched)._replace(first=first)
        scope, end = self._new_scope("Look", node.body, matched, returns=True)
        assert scope.position is not None
        # A cut ends a negative lookaround or a condition, but passes through any other.
        all_cuts = is_condition or not node.positive
        with self._verbs.accepting(lambda: end):
            inside = self._look_body(node, end, scope.position, Context(scope), all_cuts)
        entry = inside.entry
        if unmatched is not FAILURE:
            entry = self._builder.add(Offer(entry, unmatched.entry))
        steps = inside.steps + max(yes.steps, no.steps)
        return Rest(self._builder.add(Enter(entry, scope)), first, steps, yes.sure and no.sure)

    def non_atomic_look(self, node: Look, rest: Rest, context: Context) -> Rest:
        position = self._builder.new_slot(f"LookPosition{len(self._builder.slots)}")
        end = Rest(self._builder.add(Rewind(rest.entry, position)), ANYTHING, rest.steps + 1)
        inside = self._look_body(node, end, position, context, all_cuts=False)
        return self._builder.store(position, Position(), inside._replace(first=ANYTHING), context)

    def _look_body(
        self, node: Look, end: Rest, position: Slot, context: Context, all_cuts: bool
    ) -> Rest:
        if not node.behind:
            whole = partial(self._lower, node.body, end, context)
        elif maximum_length(node.body) is None:
            whole = partial(self._lower, backwards(node.body), end, context)
        else:
            whole = partial(self._lookbehind, node.body, end, position, context)
        return self._verbs.catching(node.body, whole, context, all_cuts=all_cuts)

    def _lookbehind(self, body: Node, end: Rest, position: Slot, context: Context) -> Rest:
        """As in PCRE2, each option steps back and then matches forwards, the longest way first."""
        options: Sequence[Node] = (body,)
        if isinstance(body, Alternation) and (
            len(body.options) <= _MOST_LOOKBEHIND_OPTIONS
            or self._groups.are_in(body)
            or self._verbs.are_present
        ):
            options = body.options
        later = None
        for option in reversed(options):
            least, most = length_range(option)
            if least == most:
                lower = partial(self._lower, option, end, context)
                forwards = self._verbs.catching(option, lower, context, all_cuts=False)
            else:
                forwards = self._from_each_start(option, most, end, position, context)
            back = self._builder.add(StepBack(forwards.entry, most, exactly=least == most))
            whole = Rest(back, ANYTHING, forwards.steps + most)
            if most > CHEAP_STEPS:
                whole = self._builder.charged(most // _CHARACTERS_PER_STEP, whole)
            later = whole if later is None else self._builder.choice(whole, later)
        return later or FAILURE

    def _from_each_start(
        self, node: Node, most: int, end: Rest, position: Slot, context: Context
    ) -> Rest:
        builder = self._builder
        arrived = AtPosition(position)
        head = LoopHead(FAIL)
        later = builder.test(arrived, FAILURE, self._repeats.take(ANY, 1, Rest(head, ANYTHING, 0)))
        state = Key(0, lookbehind=(position, most * MOST_BYTES_PER_CHARACTER))
        here = self._lower(node, builder.test(arrived, end, FAILURE), Context(context.scope, state))
        either = builder.choice(here, later)
        head.next = either.entry
        return Rest(builder.add(head), ANYTHING, (most + 1) * either.steps)

    def _new_scope(self, kind: str, body: Node, rest: Rest, returns: bool) -> tuple[Scope, Rest]:
        """The scope, and the end of its body."""
        self._count += 1
        name = f"{kind}{self._count}"
        result = ScopeResult.NOTHING if returns else ScopeResult.POSITION
        scope = Scope(
            ScopeResult.POSITION_AND_GROUPS if self._groups.are_in(body) else result,
            self._builder.new_slot(f"{name}Floor"),
            self._builder.new_slot(f"{name}Position") if returns else None,
        )
        scope.exit = self._builder.add(Leave(rest.entry, scope))
        return scope, Rest(scope.exit, ANYTHING, 1, sure=not self._verbs.are_present)
