"""The bimachine of one stage.

Knowing the right state, the search never guesses: it stands at one resume node, or in a gap. A left
state is the tuple of those places, one for each right state that could hold at this position.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from operator import getitem, itemgetter

from ..pattern.charset import partition
from ..pattern.tree import EmptyMatches, Pattern
from ..spec import Behavior, Stage
from .bimachine import Bimachine, Mark
from .budget import MAX_CLASSES, Budget, require_at_most
from .context import build_context
from .minimise import minimise
from .numbering import Numbering
from .outcomes import ACCEPTS, Outcomes, build_right_automaton
from .program import compile_program

# A place is the number of a resume node, or one of these.
_TEXT_START, _GAP, _GAP_AT_SEARCH_START = -1, -2, -3


def build_bimachine(pattern: Pattern, stage: Stage, budget: Budget) -> Bimachine:
    """The minimal machine for `pattern`, with the stage's behavior. Raises NoAutomatonError."""
    program = compile_program(pattern.root)
    classes = tuple(partition(program.character_sets()))
    require_at_most(len(classes), MAX_CLASSES, "character classes")
    samples = [members.first for members in classes]
    context = build_context(program, samples, budget)
    right = build_right_automaton(program, context, samples, budget)
    search = _Search(pattern.empty_matches, stage.behavior, stage.invert)

    @cache
    def moves_by_place(behind: int, index: int) -> list[_Moves]:
        return [_Moves(search, by_class[index][behind], budget) for by_class in right.outcomes]

    # Most classes lead to few right states, so they do the same in many left states.
    columns = list(zip(*right.transitions, strict=True))
    keys = [itemgetter(*set(column)) for column in columns]
    known: dict[tuple[int, int, object], tuple[int, bytes]] = {}
    states = Numbering((0, (_TEXT_START,) * len(right.transitions)))
    left, out = [], []
    for behind, places in states:
        budget.spend(2 * len(classes) * len(places), "building its left automaton")
        entries = []
        for index, next_context in enumerate(context.next[behind]):
            key = (behind, index, keys[index](places))
            if (entry := known.get(key)) is None:
                before = map(places.__getitem__, columns[index])
                moves = map(getitem, moves_by_place(behind, index), before)
                next_places, marks = zip(*moves, strict=True)
                row = bytearray(marks)
                if search.ends_with_empty_match(
                    next_places[0], right.outcomes_at_end[next_context]
                ):
                    row[0] |= Mark.EMPTY_MATCH_AFTER
                entry = known[key] = (states.number((next_context, next_places)), bytes(row))
            entries.append(entry)
        left.append(tuple(target for target, _ in entries))
        out.append(tuple(row for _, row in entries))

    matches_empty_text = search.ends_with_empty_match(_TEXT_START, right.outcomes_at_end[0])
    machine = Bimachine(classes, tuple(left), right.transitions, tuple(out), matches_empty_text)
    return minimise(machine, budget)


class _Moves(dict[int, tuple[int, int]]):
    """By place: the place after this character, and the character's marks."""

    def __init__(self, search: _Search, here: Outcomes, budget: Budget) -> None:
        self._search, self._here, self._budget = search, here, budget
        self._after_match: tuple[int, int] | None = None

    def __missing__(self, place: int) -> tuple[int, int]:
        self._budget.spend(10, "building its left automaton")
        if place < 0:
            move = self._search.start(place, self._here)
        elif (outcome := self._here.resumed[place]) != ACCEPTS:
            move = (outcome, self._search.marks_inside_match)
        else:
            move = self._after_match = self._after_match or self._search.start(place, self._here)
        self[place] = move
        return move


@dataclass(frozen=True)
class _Search:
    empty_matches: EmptyMatches
    behavior: Behavior
    invert: bool

    @cached_property
    def marks_inside_match(self) -> int:
        return Mark.IN_MATCH.value | self._piece_marks([True])

    def start(self, place: int, here: Outcomes) -> tuple[int, int]:
        """The move at a character that does not go on with a match."""
        empty_match, next_place = self._start_match(place, here)
        matches = next_place >= 0
        # Whether each stretch that meets here is a match. A gap that goes on is one stretch.
        stretches = [place >= 0, True, matches] if empty_match else [place >= 0, matches]
        marks = self._piece_marks(stretches if any(stretches) else [False])
        if place == _TEXT_START:
            marks |= Mark.CUT.value
        if empty_match:
            marks |= Mark.EMPTY_MATCH_BEFORE.value
        if matches:
            marks |= Mark.MATCH_STARTS.value | Mark.IN_MATCH.value
        return next_place, marks

    def ends_with_empty_match(self, place: int, at_end: Outcomes) -> bool:
        return self._start_match(place, at_end)[0]

    def _start_match(self, place: int, here: Outcomes) -> tuple[bool, int]:
        """Whether there is an empty match here, and the place after this character."""
        outcome = here.start if place == _GAP else here.anchored_start
        retries = self.empty_matches is EmptyMatches.RETRY
        empty_match = outcome == ACCEPTS and (retries or place < 0)
        if empty_match:
            outcome = here.anchored_start_not_empty if retries else here.anchored_start
        if outcome == ACCEPTS:
            return empty_match, _GAP_AT_SEARCH_START
        return empty_match, outcome if outcome >= 0 else _GAP

    def _piece_marks(self, stretches: list[bool]) -> int:
        """For a character in the last of these stretches; the others end just before it."""
        delimiters = [is_match != self.invert for is_match in stretches]
        cut = not all(self._merges(*pair) for pair in pairwise(delimiters))
        if self.behavior is Behavior.CHARACTERS and not delimiters[-1]:
            cut = True
        removed = self.behavior is Behavior.REMOVED and delimiters[-1]
        return Mark.CUT.value * cut | Mark.REMOVED.value * removed

    def _merges(self, first_is_delimiter: bool, second_is_delimiter: bool) -> bool:
        match self.behavior:
            case Behavior.CONTIGUOUS:
                return first_is_delimiter == second_is_delimiter
            case Behavior.MERGED_WITH_PREVIOUS:
                return second_is_delimiter and not first_is_delimiter
            case Behavior.MERGED_WITH_NEXT:
                return first_is_delimiter and not second_is_delimiter
        return False
