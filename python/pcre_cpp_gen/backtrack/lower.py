"""From tree to program. Each method takes the rest of the pattern and puts a node in front."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ..charset import ANY
from ..tree import (
    Alternation,
    Atomic,
    Backreference,
    Boundary,
    Capture,
    Chars,
    Concat,
    Conditional,
    Look,
    Node,
    Pattern,
    Repeat,
    SearchStart,
    walk,
)
from .builder import CHEAP_STEPS, FAILURE, SUCCESS, Builder, Context, Rest
from .first import ANYTHING, First, Openings
from .lengths import MOST_BYTES_PER_CHARACTER, character_range, literal_bytes
from .program import (
    FAIL,
    AtBoundary,
    AtPosition,
    AtSearchStart,
    Condition,
    Enter,
    GroupSlots,
    IsSet,
    Key,
    Leave,
    LoopHead,
    Offer,
    Position,
    Program,
    Scope,
    ScopeResult,
    Sees,
    StepBack,
    TakeAgain,
    TakeLiteral,
    TakeWord,
    Undo,
)
from .repeats import Repeats
from .words import Vocabularies, build_trie

FEWEST_SETS_IN_TRIE = 64
"""Below this, plain code is faster and compiles quickly enough."""

_MOST_LOOKBEHIND_OPTIONS = 8

_CHARACTERS_PER_STEP = 4
"""Going back over this many takes about as long as resuming a choice."""


def lower(pattern: Pattern, *, all_groups: bool) -> Program:
    """Without `all_groups`, only the groups that the pattern itself reads are recorded."""
    return _Lowering(pattern, all_groups).program()


class _Lowering:
    def __init__(self, pattern: Pattern, all_groups: bool) -> None:
        self._root = pattern.root
        self._groups_read = set(_groups_read(pattern.root))
        self._builder = builder = Builder(pattern.source, memoizes=not self._groups_read)
        numbers = range(1, pattern.group_count + 1) if all_groups else sorted(self._groups_read)
        self._groups = {
            n: GroupSlots(builder.new_slot(f"Group{n}Start"), builder.new_slot(f"Group{n}End"))
            for n in numbers
        }
        self._groups_always_set: set[int] = set()
        self._scope_count = 0
        self._openings = Openings()
        self._vocabularies = Vocabularies()
        self._repeats = Repeats(builder, self._openings, self._node)

    def program(self) -> Program:
        whole = self._node(self._root, SUCCESS, Context(on_every_path=True, leading=True))
        return Program(
            whole.entry,
            self._builder.instructions(),
            tuple(self._groups.values()),
            tuple(self._builder.slots[2 * len(self._groups) :]),
            clears_groups=len(self._groups_always_set) < len(self._groups),
            memoizes=self._builder.memoizes,
        )

    def _node(self, node: Node, rest: Rest, context: Context) -> Rest:
        match node:
            case Chars():
                return self._characters([node], rest, context)
            case Concat(items):
                return self._sequence(items, rest, context)
            case Alternation(options):
                return self._alternation(options, rest, context.in_branch())
            case Repeat():
                return self._repeats.lower(node, rest, context)
            case Atomic(Repeat(Chars(), greedy=True) as run):
                return self._repeats.lower(run, rest, context, possessive=True)
            case Atomic(body):
                return self._atomic(body, rest, context)
            case Look():
                return self._look(node, rest, FAILURE)
            case Boundary(word, positive):
                return self._assertion(AtBoundary(word), positive, rest, FAILURE)
            case SearchStart():
                return self._builder.test(AtSearchStart(), rest, FAILURE)
            case Capture():
                return self._capture(node, rest, context)
            case Backreference(group, ignore_case):
                again = self._builder.add(TakeAgain(rest.entry, self._groups[group], ignore_case))
                return Rest(again, First(ANY) | rest.first, rest.steps + 1)
            case Conditional():
                return self._conditional(node, rest, context.in_branch())

    def _sequence(self, items: Sequence[Node], rest: Rest, context: Context) -> Rest:
        later = replace(context, leading=False)
        stretches = [(spelled, list(nodes)) for spelled, nodes in groupby(items, self._is_letter)]
        remaining = len(items)
        for spelled, nodes in reversed(stretches):
            if spelled:
                rest = self._characters(nodes, rest, later)
                remaining -= len(nodes)
                continue
            for node in reversed(nodes):
                remaining -= 1
                rest = self._node(node, rest, later if remaining else context)
        return rest

    def _is_letter(self, node: Node) -> bool:
        return isinstance(node, Chars) and self._vocabularies.of(node) is not None

    def _characters(self, nodes: list[Node], rest: Rest, context: Context) -> Rest:
        if len(nodes) > 1 and (word := self._as_trie(Concat(tuple(nodes)), rest, context)):
            return word
        for is_literal, group in groupby(reversed(nodes), lambda n: literal_bytes(n) is not None):
            sets = [node for node in group if isinstance(node, Chars)]
            if is_literal:
                data = b"".join(literal_bytes(node) or b"" for node in reversed(sets))
                literal = self._builder.add(TakeLiteral(rest.entry, data))
                rest = Rest(literal, First(sets[-1].members), rest.steps + 1)
                continue
            for node, copies in groupby(sets):
                rest = self._repeats.take(node.members, len(list(copies)), rest)
        return rest

    def _alternation(self, options: Sequence[Node], rest: Rest, context: Context) -> Rest:
        rest = self._builder.joined(rest, context)
        later = None
        stretches = groupby(options, lambda option: self._vocabularies.of(option) is not None)
        for are_words, nodes in reversed([(key, tuple(group)) for key, group in stretches]):
            if are_words and (words := self._as_trie(Alternation(nodes), rest, context)):
                later = words if later is None else self._builder.choice(words, later)
                continue
            for node in reversed(nodes):
                option = self._node(node, rest, context)
                later = option if later is None else self._builder.choice(option, later)
        return later or FAILURE

    def _as_trie(self, node: Node, rest: Rest, context: Context) -> Rest | None:
        vocabulary = self._vocabularies.of(node)
        if vocabulary is None or vocabulary.sets < FEWEST_SETS_IN_TRIE:
            return None
        trie = build_trie(node)
        if trie is None:
            return None
        if trie.most_candidates > 1:
            rest = self._builder.joined(rest, context)
        word = self._builder.add(TakeWord(rest.entry, trie.table))
        first = self._openings.of(node).before(rest.first)
        return Rest(word, first, trie.most_candidates * (rest.steps + trie.longest))

    def _capture(self, node: Capture, rest: Rest, context: Context) -> Rest:
        slots = self._groups.get(node.group)
        if slots is None:
            return self._node(node.body, rest, context)
        store = self._builder.store
        undo = Undo.ALWAYS if context.scope else Undo.WITHIN_SCOPE
        if node.group in self._groups_read:
            # Until the group closes, a backreference still means its previous text.
            opened = self._builder.new_slot(f"Group{node.group}Opened{len(self._builder.slots)}")
            rest = store(slots.end, Position(), rest, context, undo)
            rest = store(slots.start, opened, rest, context, undo)
            return store(opened, Position(), self._node(node.body, rest, context), context)
        if context.on_every_path:
            self._groups_always_set.add(node.group)
            undo = Undo.NEVER
        rest = self._node(node.body, store(slots.end, Position(), rest, context, undo), context)
        return store(slots.start, Position(), rest, context, undo)

    def _conditional(self, node: Conditional, rest: Rest, context: Context) -> Rest:
        rest = self._builder.joined(rest, context)
        no = self._node(node.no, rest, context)
        yes = self._node(node.yes, rest, context)
        if isinstance(node.condition, Look):
            return self._look(node.condition, yes, no)
        return self._builder.test(IsSet(self._groups[node.condition].end), yes, no)

    def _assertion(self, condition: Condition, positive: bool, yes: Rest, no: Rest) -> Rest:
        return self._builder.test(condition, *((yes, no) if positive else (no, yes)))

    def _atomic(self, body: Node, rest: Rest, context: Context) -> Rest:
        rest = self._builder.joined(rest, context)
        scope, end = self._new_scope("Atomic", body, rest, returns=False)
        inside = self._node(body, end, Context(scope))
        return Rest(
            self._builder.add(Enter(inside.entry, scope)),
            self._openings.of(body).before(rest.first),
            inside.steps + rest.steps,
            inside.sure and rest.sure,
        )

    def _look(self, node: Look, yes: Rest, no: Rest) -> Rest:
        first = (self._openings.of(node).passing & yes.first) | no.first
        if isinstance(node.body, Chars):
            test = self._assertion(Sees(node.body.members, node.behind), node.positive, yes, no)
            return replace(test, first=first)
        matched, unmatched = (yes, no) if node.positive else (no, yes)
        scope, end = self._new_scope("Look", node.body, matched, returns=True)
        if node.behind:
            inside = self._lookbehind(node.body, end, scope)
        else:
            inside = self._node(node.body, end, Context(scope))
        entry = inside.entry
        if unmatched is not FAILURE:
            entry = self._builder.add(Offer(entry, unmatched.entry))
        steps = inside.steps + max(yes.steps, no.steps)
        return Rest(self._builder.add(Enter(entry, scope)), first, steps, yes.sure and no.sure)

    def _lookbehind(self, body: Node, end: Rest, scope: Scope) -> Rest:
        """As in PCRE2, each option steps back and then matches forwards, the longest way first."""
        options: Sequence[Node] = (body,)
        if isinstance(body, Alternation) and (
            len(body.options) <= _MOST_LOOKBEHIND_OPTIONS or self._has_groups(body)
        ):
            options = body.options
        later = None
        for option in reversed(options):
            least, most = character_range(option)
            if least == most:
                forwards = self._node(option, end, Context(scope))
            else:
                forwards = self._from_each_start(option, most, end, scope)
            back = self._builder.add(StepBack(forwards.entry, most, exactly=least == most))
            whole = Rest(back, ANYTHING, forwards.steps + most)
            if most > CHEAP_STEPS:
                whole = self._builder.charged(most // _CHARACTERS_PER_STEP, whole)
            later = whole if later is None else self._builder.choice(whole, later)
        return later or FAILURE

    def _from_each_start(self, node: Node, most: int, end: Rest, scope: Scope) -> Rest:
        builder = self._builder
        assert scope.position is not None
        arrived = AtPosition(scope.position)
        head = LoopHead(FAIL)
        later = builder.test(arrived, FAILURE, self._repeats.take(ANY, 1, Rest(head, ANYTHING, 0)))
        state = Key(0, lookbehind=(scope.position, most * MOST_BYTES_PER_CHARACTER))
        here = self._node(node, builder.test(arrived, end, FAILURE), Context(scope, state))
        either = builder.choice(here, later)
        head.next = either.entry
        return Rest(builder.add(head), ANYTHING, (most + 1) * either.steps)

    def _new_scope(self, kind: str, body: Node, rest: Rest, returns: bool) -> tuple[Scope, Rest]:
        """The scope, and the end of its body."""
        self._scope_count += 1
        name = f"{kind}{self._scope_count}"
        result = ScopeResult.NOTHING if returns else ScopeResult.POSITION
        scope = Scope(
            ScopeResult.POSITION_AND_GROUPS if self._has_groups(body) else result,
            self._builder.new_slot(f"{name}Floor"),
            self._builder.new_slot(f"{name}Position") if returns else None,
        )
        scope.exit = self._builder.add(Leave(rest.entry, scope))
        return scope, Rest(scope.exit, ANYTHING, 1, sure=True)

    def _has_groups(self, body: Node) -> bool:
        return bool(self._groups) and any(
            isinstance(node, Capture) and node.group in self._groups for node in walk(body)
        )


def _groups_read(root: Node) -> Iterator[int]:
    for node in walk(root):
        if isinstance(node, Backreference):
            yield node.group
        elif isinstance(node, Conditional) and isinstance(node.condition, int):
            yield node.condition
