"""From tree to program. Each method takes the rest of the pattern and puts a node in front."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from functools import partial
from itertools import groupby
from operator import itemgetter

from ..pattern.charset import ANY
from ..pattern.tree import (
    EMPTY,
    TEXT_END,
    Alternation,
    Atomic,
    Backreference,
    Backwards,
    Boundary,
    Call,
    Capture,
    Chars,
    Concat,
    Conditional,
    Keep,
    Look,
    Node,
    Pattern,
    Repeat,
    ScriptRun,
    SearchStart,
    Subroutines,
    Tag,
    Verb,
    Words,
    contains,
)
from .builder import FAILURE, SUCCESS, Builder, Context, Rest
from .first import ANYTHING, First, Openings
from .gates import Fork
from .groups import KEPT, Groups
from .lengths import literal_bytes
from .memo import reason_for_no_memo
from .program import (
    FAIL,
    AtBoundary,
    AtForbiddenEnd,
    AtSearchStart,
    Cut,
    CutKind,
    EnterCall,
    Instruction,
    IsOpen,
    IsScriptRun,
    IsSet,
    LoopHead,
    Position,
    Program,
    Return,
    Sees,
    Slot,
    Spend,
    StepBack,
    TakeAgain,
    TakeLiteral,
    TakeWord,
    Undo,
)
from .repeats import Repeats
from .scopes import Scopes
from .verbs import Verbs
from .words import Trie, Vocabularies, build_packed_trie, build_trie

FEWEST_SETS_IN_TRIE = 64
"""Below this, plain code is faster and compiles quickly enough."""

_GATES_IN_A_ROW = 8

_CALL_SLOTS = ("CallRecord", "CallSite", "CallFurthest", "CallStalls")
"""As in control.h."""


class Ending(Enum):
    """Where a match may end."""

    ANYWHERE = auto()
    AT_END = auto()
    AS_ASKED = auto()
    """The interpreter tests the end of the match, if the search wants that."""


def lower(
    pattern: Pattern, *, all_groups: bool, ending: Ending, retries: bool, fork: Fork | None = None
) -> Program:
    """Without `all_groups`, only the groups that the pattern itself reads are recorded.

    With `retries`, it looks for a longer match where the search forbids an empty one. The options
    of `fork` stand behind gates.
    """
    return _Lowering(pattern, all_groups, ending, retries, fork).program()


class _Lowering:
    def __init__(
        self, pattern: Pattern, all_groups: bool, ending: Ending, retries: bool, fork: Fork | None
    ) -> None:
        self._fork = fork
        self._root = root = pattern.root
        self._builder = builder = Builder(pattern.source, reason_for_no_memo(root) is None)
        self._verbs = Verbs(builder, root, self._accept)
        self._groups = Groups(builder, pattern, all_groups, self._verbs, self._node)
        self._alternative = builder.new_slot("Alternative") if contains(root, Tag) else None
        self._parts: dict[Instruction, list[Node]] = {}
        self._openings = Openings()
        self._vocabularies = Vocabularies()
        self._repeats = Repeats(builder, self._openings, self._node)
        self._scopes = Scopes(
            builder, self._openings, self._verbs, self._groups, self._repeats, self._node
        )
        self._subroutines: dict[int, tuple[LoopHead, list[EnterCall]]] = {}
        self._first_call_slot: Slot | None = None
        # A verb can make any way fail, or leave a group unset.
        self._is_predictable = not self._verbs.are_present
        self._ending = ending
        end = builder.test(AtForbiddenEnd(), FAILURE, SUCCESS) if retries else SUCCESS
        self._end = Rest(end.entry, ANYTHING, 0, sure=self._is_predictable)
        if ending is Ending.AT_END:
            self._end = self._scopes.look(TEXT_END, self._end, FAILURE)
        elif ending is Ending.AS_ASKED:
            self._end = self._end._replace(sure=False)

    def program(self) -> Program:
        context = Context(on_every_path=self._is_predictable, leading=self._is_predictable)
        whole = self._node(self._root, self._end, context)
        if not isinstance(self._root, Concat | Alternation):
            self._noted(self._root, whole, self._end)
        return Program(
            whole.entry,
            self._builder.instructions(),
            tuple(self._builder.slots),
            self._groups.slot_count,
            clears_groups=self._groups.may_stay_unset(),
            memoizes=self._builder.memoizes,
            kept=self._groups.kept_slot(),
            last_group=self._groups.last_group,
            alternative=self._alternative,
            first_call_slot=self._first_call_slot,
            parts=self._parts,
        )

    def _noted(self, node: Node, whole: Rest, rest: Rest) -> Rest:
        """`whole` is the node in front of `rest`."""
        if whole.entry is not rest.entry:
            self._parts.setdefault(whole.entry, []).insert(0, node)
        return whole

    def _accept(self) -> Rest:
        """As in PCRE2, a full match that (*ACCEPT) ends too soon tries no other way."""
        if self._ending is not Ending.AT_END:
            return self._end
        return self._end.after(self._builder.add(Cut(self._end.entry, CutKind.GIVE_UP)))

    def _node(self, node: Node, rest: Rest, context: Context) -> Rest:
        match node:
            case Chars():
                return self._characters([node], rest, context)
            case Concat(items):
                return self._sequence(items, rest, context)
            case Alternation() if self._fork and node is self._fork.alternation:
                return self._gated(self._fork, rest, context.in_branch())
            case Alternation(options):
                return self._alternation(options, rest, context.in_branch())
            case Words():
                return self._word(node, build_packed_trie(node), rest, context)
            case Repeat():
                return self._repeats.lower(node, rest, context)
            case Atomic(Repeat(Chars(), greedy=True) as run):
                return self._repeats.lower(run, rest, context, possessive=True)
            case Atomic(body):
                return self._scopes.atomic(body, rest, context)
            case Look(atomic=False):
                return self._scopes.non_atomic_look(node, rest, context.in_branch())
            case Look():
                return self._scopes.look(node, rest, FAILURE)
            case Boundary(word, positive):
                ways = (rest, FAILURE) if positive else (FAILURE, rest)
                return self._builder.test(AtBoundary(word), *ways)
            case SearchStart():
                return self._builder.test(AtSearchStart(), rest, FAILURE)
            case Capture():
                return self._groups.lower(node, rest, context)
            case Backreference(group, ignore_case, folding):
                again = TakeAgain(rest.entry, self._groups.slots[group], ignore_case, folding)
                return Rest(self._builder.add(again), First(ANY) | rest.first, rest.steps + 1)
            case Conditional():
                return self._conditional(node, rest, context.in_branch())
            case Keep():
                return self._groups.lower(Capture(EMPTY, KEPT), rest, context)
            case Tag(number):
                slot = self._alternative
                return (
                    self._builder.store(slot, number, rest, context, Undo.NEVER) if slot else rest
                )
            case Verb():
                return self._verbs.lower(node, rest)
            case Call():
                return self._call(node, rest)
            case Subroutines(main):
                self._define(node)
                return self._node(main, rest, context.in_branch())
            case ScriptRun(body):
                start = self._builder.new_slot(f"ScriptRunStart{len(self._builder.slots)}")
                rest = self._builder.test(IsScriptRun(start), rest, FAILURE)
                inside = self._node(body, rest, context.in_branch())
                return self._builder.store(start, Position(), inside, context)
            case Backwards(inner):
                return self._backwards(inner, rest, context)
        raise AssertionError(f"{node} should have been resolved")

    def _define(self, node: Subroutines) -> None:
        self._openings.of(node)
        self._first_call_slot, *_ = map(self._builder.new_slot, _CALL_SLOTS)
        self._subroutines = {group: (LoopHead(FAIL), []) for group in node.groups}
        for body, (head, calls) in zip(node.bodies, self._subroutines.values(), strict=True):
            with self._verbs.accepting(partial(self._return, calls, for_good=True)):
                whole = partial(self._node, body, self._return(calls, for_good=False), Context())
                head.next = self._verbs.catching(body, whole, Context(), all_cuts=True).entry
            self._builder.add(head)

    def _return(self, calls: list[EnterCall], for_good: bool) -> Rest:
        return Rest(self._builder.add(Return(FAIL, calls, for_good)), ANYTHING, 1)

    def _call(self, node: Call, rest: Rest) -> Rest:
        head, calls = self._subroutines[node.group]
        calls.append(EnterCall(head, rest.entry))
        first = self._openings.of(node).before(rest.first)
        return Rest(self._builder.add(calls[-1]), first, rest.steps + 1)

    def _backwards(
        self, node: Chars | Capture | Backreference, rest: Rest, context: Context
    ) -> Rest:
        add = self._builder.add
        if isinstance(node, Capture):
            return self._groups.lower(node, rest, context, backwards=True)
        if isinstance(node, Backreference):
            group = self._groups.slots[node.group]
            again = TakeAgain(rest.entry, group, node.ignore_case, node.folding, backwards=True)
            return Rest(add(again), ANYTHING, rest.steps + 1)
        back = add(StepBack(add(Spend(rest.entry, 1)), 1, exactly=False))
        moved = Rest(back, ANYTHING, rest.steps + 1)
        return self._builder.test(Sees(node.members, behind=True), moved, FAILURE)

    def _sequence(self, items: Sequence[Node], rest: Rest, context: Context) -> Rest:
        later = context._replace(leading=False)
        stretches = [(spelled, list(nodes)) for spelled, nodes in groupby(items, self._is_letter)]
        remaining = len(items)
        for spelled, nodes in reversed(stretches):
            if spelled:
                rest = self._noted(Concat(tuple(nodes)), self._characters(nodes, rest, later), rest)
                remaining -= len(nodes)
                continue
            for node in reversed(nodes):
                remaining -= 1
                whole = self._node(node, rest, later if remaining else context)
                rest = self._noted(node, whole, rest)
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
                self._noted(Alternation(nodes), later, rest)
                continue
            for node in reversed(nodes):
                option = self._option(node, rest, context)
                later = option if later is None else self._builder.choice(option, later)
                self._noted(node, later, rest)
        return later or FAILURE

    def _gated(self, fork: Fork, rest: Rest, context: Context) -> Rest:
        """One more test passes several shut gates at once."""
        builder = self._builder
        rest = builder.joined(rest, context)
        behind = groupby(zip(fork.gates(), fork.alternation.options, strict=True), itemgetter(0))
        gated = [(gate, [option for _, option in options]) for gate, options in behind]
        later = after_row = FAILURE
        row = 0
        for index, (gate, options) in reversed(list(enumerate(gated))):
            inside = self._alternation(options, rest, context)
            inside = inside if later is FAILURE else builder.choice(inside, later)
            later = builder.test(IsOpen(gate), inside, later)
            row |= gate
            if index % _GATES_IN_A_ROW == 0:
                later = after_row = builder.test(IsOpen(row), later, after_row)
                row = 0
        return later

    def _option(self, node: Node, rest: Rest, context: Context) -> Rest:
        if not self._verbs.are_present:
            return self._node(node, rest, context)
        whole = partial(self._node, node, rest, context)
        return self._verbs.catching(node, whole, context, all_cuts=False)

    def _as_trie(self, node: Node, rest: Rest, context: Context) -> Rest | None:
        vocabulary = self._vocabularies.of(node)
        if vocabulary is None or vocabulary.sets < FEWEST_SETS_IN_TRIE:
            return None
        trie = build_trie(node)
        return None if trie is None else self._word(node, trie, rest, context)

    def _word(self, node: Node, trie: Trie, rest: Rest, context: Context) -> Rest:
        if trie.most_candidates > 1:
            rest = self._builder.joined(rest, context)
        tags = (self._alternative, trie.tags) if self._alternative and trie.tags else None
        word = self._builder.add(TakeWord(rest.entry, trie.table, trie.longest, tags))
        first = self._openings.of(node).before(rest.first)
        return Rest(word, first, trie.most_candidates * (rest.steps + trie.longest))

    def _conditional(self, node: Conditional, rest: Rest, context: Context) -> Rest:
        rest = self._builder.joined(rest, context)
        no = self._node(node.no, rest, context)
        yes = self._node(node.yes, rest, context)
        if isinstance(node.condition, Look):
            return self._scopes.look(node.condition, yes, no, is_condition=True)
        return self._builder.test(IsSet(self._groups.slots[node.condition].end), yes, no)
