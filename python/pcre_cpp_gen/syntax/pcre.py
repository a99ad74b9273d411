"""The `pcre` dialect: PCRE2's syntax in UTF mode, plus `\\uHHHH`."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cached_property

from ..charset import CharSet
from ..tree import (
    EMPTY,
    TEXT_END,
    TEXT_START,
    Alternation,
    Backreference,
    Boundary,
    Chars,
    Concat,
    Conditional,
    EmptyMatches,
    Look,
    Node,
    SearchStart,
)
from . import lowering, refusals
from .limits import MAX_REPEAT, decimal
from .parser import CLOSERS, Bounds, Flags, Parser, repeat
from .pcre_sets import PcreSets

_COMMENT = r"\(\?#[^)]*\)|\\Q\\E|\\E"
_IGNORED = rf"(?:{_COMMENT})+"
_IGNORED_IF_EXTENDED = rf"(?:{_COMMENT}|#[^\n]*|[\s\x85\u200e\u200f\u2028\u2029])+"
_ANCHOR = re.compile(r"[$^]|\\[AbBGzZ]|\[\[:[<>]:\]\]")

_FIXED_ESCAPES: dict[str, Node] = {
    "A": TEXT_START,
    "z": TEXT_END,
    "Z": lowering.LAST_LINE_END,
    "G": SearchStart(),
    "R": lowering.LINE_BREAK,
}
_LOOK_WORDS = {
    **dict.fromkeys(("pla", "positive_lookahead"), "="),
    **dict.fromkeys(("nla", "negative_lookahead"), "!"),
    **dict.fromkeys(("plb", "positive_lookbehind"), "<="),
    **dict.fromkeys(("nlb", "negative_lookbehind"), "<!"),
}

_REFUSED_ESCAPES = {
    **refusals.ESCAPES,
    "C": (r"\C (a single code unit)", None),
    r"N\{(?![ \t]*U\+|[0-9, \t]+\})[^}]*\}?": (r"\N{name} (a character by name)", r"write \x{E9}"),
}
_REFUSED_GROUPS = {
    r"\?R\)": refusals.RECURSION,
    r"\?\((?:R\d*|R&\w+)\)": ("a condition on recursion", None),
    r"\?\(VERSION[>=][^)]*\)?": ("a condition on PCRE2's version", None),
    r"\?(?:\(\?)?C[^)]*\)?": ("a callout", None),
    r"\?[\^imsxnJU-]*[ar][A-Za-z-]*[:)]": ("an ASCII-only flag, (?a) or (?r),", "write [a-z]"),
    r"\?\[": ("an extended class (?[...])", "use lookahead, or the tiktoken dialect's &&"),
    r"\?<?\*|\*(?:napl[ab]|non_atomic_\w+):": ("a non-atomic lookaround", None),
    r"\*(?:a?sr|(?:atomic_)?script_run):": ("a script run", None),
    r"\*(?:UTF8?|UCP)\)": ("an option verb", "remove it: UTF and UCP are always on"),
    **refusals.GROUPS,
}


class PcreParser(Parser):
    EMPTY_MATCHES = EmptyMatches.RETRY
    FLAG_LETTERS = "imsxnJU"

    @cached_property
    def _sets(self) -> PcreSets:
        return PcreSets(self)

    def skip_ignored(self) -> None:
        if self.flags.extended:
            self.scanner.match(_IGNORED_IF_EXTENDED)
        elif self.scanner.sees("(?#", "\\"):
            self.scanner.match(_IGNORED)

    def line_anchor(self, symbol: str) -> Node:
        if symbol == "^":
            return lowering.LINE_START_BUT_NOT_AFTER_TEXT if self.flags.multiline else TEXT_START
        return lowering.LINE_END if self.flags.multiline else lowering.LAST_LINE_END

    def counted_bounds(self) -> Bounds | None:
        start = self.scanner.position
        if found := self.scanner.match(r"\{(?=,?\d)(\d*)(?:(,)(\d*))?\}"):
            return self.ordered(self.counts(found[1], found[2], found[3], start), start)
        if self.scanner.match(
            r"\{[ \t]*(?:\d+[ \t]*(?:,[ \t]*(?:\d+[ \t]*)?)?|,[ \t]*\d+[ \t]*)\}"
        ):
            raise self.scanner.error(
                "spaces in a repeat count are ambiguous: only PCRE2 10.43 and later allow them",
                start,
                r"remove the spaces, or write \{ for a literal brace",
            )
        return None

    def repeated(self, atom: Node, start: int) -> Node:
        place = self.scanner.position
        if not (bounds := self.bounds()):
            return atom
        if _ANCHOR.match(self.scanner.text, start):
            raise self.scanner.error("an anchor cannot be repeated", place, "remove the quantifier")
        self.skip_ignored()
        if self.scanner.take("+"):
            node = repeat(atom, bounds, possessive=True)
        else:
            node = repeat(atom, bounds, greedy=self.scanner.take("?") == self.flags.ungreedy)
        self.refuse_second_quantifier()
        return node

    def bracket(self, start: int) -> Node:
        if self.scanner.take("[:<:]]"):
            return lowering.word_start(self.unicode.word)
        if self.scanner.take("[:>:]]"):
            return lowering.word_end(self.unicode.word)
        return Chars(self._sets.bracket(start))

    def escape(self, start: int) -> list[Node]:
        scanner = self.scanner
        if quoted := scanner.match(r"Q(.*?)(?:\\E|\Z)"):
            return self.literals(quoted[1])
        if scanner.peek() in _FIXED_ESCAPES:
            return [_FIXED_ESCAPES[scanner.next()]]
        if scanner.sees("b", "B"):
            return [Boundary(self.unicode.word, positive=scanner.next() == "b")]
        if scanner.sees("K", "X", "C", "g", "N"):
            self.refuse(_REFUSED_ESCAPES, start)
            if scanner.match(r"N(?!\{[ \t]*U\+)"):
                return [lowering.NOT_NEWLINE]
        if groups := self._referenced_groups(start):
            return [self._backreference(groups, start)]
        member = self._sets.escape(start)
        return [self.literal(member) if isinstance(member, int) else Chars(member)]

    def _referenced_groups(self, start: int) -> list[int] | None:
        """The groups that the escape ahead refers to, if it is a backreference."""
        scanner = self.scanner
        if digits := scanner.match(r"[1-9]\d*"):
            number = decimal(digits[0])
            if number < 10 or digits[0][0] in "89" or number <= self.groups.count:
                return [self.groups.numbered(digits[0], start)]
            scanner.position = digits.start()  # It is an octal escape.
        elif digits := scanner.match(r"g([+-]?\d+)|g\{[ \t]*([+-]?\d+)[ \t]*\}"):
            return [self.groups.numbered(digits[1] or digits[2], start)]
        elif opener := scanner.match(r"k[<'{]|g\{"):
            return self.groups.named(self.group_name(CLOSERS[opener[0][1]], start), start)
        elif scanner.match("[gk]"):
            raise scanner.error("malformed backreference", start, r"write \g{1} or \k<name>")
        return None

    def _backreference(self, groups: list[int], start: int) -> Node:
        """Of several groups with one name, the first that took part is meant."""
        node: Node = Backreference(groups[-1], self.flags.ignore_case)
        for group in reversed(groups[:-1]):
            node = Conditional(group, Backreference(group, self.flags.ignore_case), node)
            self.limits.check_node(node, start)
        if self.in_lookbehind and len(groups) == 1:
            # Spelling the length out makes the body of the lookbehind bounded.
            length = self.groups.length(groups[0])
            if length is not None and length <= MAX_REPEAT:
                return Concat(
                    (lowering.ahead(node), repeat(lowering.ANY_CHARACTER, (length, length)))
                )
        return node

    def group(self, start: int) -> Node | None:
        scanner = self.scanner
        if scanner.take("?:") or (self.flags.no_auto_capture and not scanner.sees("?", "*")):
            return self.group_body(start)
        if not scanner.sees("?", "*"):
            return self.capture(start)
        if opener := self._look_opener():
            return self.look(opener, start)
        if scanner.take("?>") or scanner.take("*atomic:"):
            return self.atomic(start)
        self.refuse(_REFUSED_GROUPS, start)
        if named := scanner.match(r"\?(?:P?<|')"):
            return self.capture(start, self._new_name(CLOSERS[named[0][-1]], start))
        if scanner.take("?P="):
            return self._backreference(self.groups.named(self.group_name(")", start), start), start)
        if scanner.take("?("):
            return self._conditional(start)
        if not scanner.take("?"):
            return self.capture(start)
        flags = self._flags(start)
        if scanner.next() == ":":
            return self.group_body(start, flags)
        self.flags = flags
        return None

    def _look_opener(self) -> str | None:
        found = self.scanner.match(rf"\?(<?[=!])|\*({'|'.join(_LOOK_WORDS)}):")
        return (found[1] or _LOOK_WORDS[found[2]]) if found else None

    def _new_name(self, closer: str, start: int) -> str:
        name = self.group_name(closer, start)
        if name in self.groups.names and not self.flags.duplicate_names:
            fix = "rename one of them, or allow it with (?J)"
            raise self.scanner.error("two groups have the same name", start, fix)
        return name

    def _flags(self, start: int) -> Flags:
        flags = self.flags
        if self.scanner.match(r"\^(?!\w*-)"):
            flags = Flags(ungreedy=flags.ungreedy, duplicate_names=flags.duplicate_names)
        place = self.scanner.position
        flags = self.read_flags(flags, start)
        letters = self.scanner.since(place)
        if "x" in letters:
            flags = replace(flags, extended_classes=flags.extended and "xx" in letters)
        return flags

    def _conditional(self, start: int) -> Node:
        if self.scanner.take("DEFINE)"):
            body, *others = self.group_branches(start).options
            if others:
                raise self.scanner.error("(?(DEFINE)...) has more than one branch", start)
            return repeat(body, (0, 0))
        condition = self._condition(start + 2)
        yes, *others = self.group_branches(start).options
        if len(others) > 1:
            fix = "put the further alternatives in a (?:...) group"
            raise self.scanner.error("a conditional has more than two branches", start, fix)
        return Conditional(condition, yes, others[0] if others else EMPTY)

    def _condition(self, start: int) -> int | Look:
        scanner = self.scanner
        if scanner.sees("?#"):
            scanner.position = start
            self.skip_ignored()
            scanner.take("(")
        with self.limits.nested(start):
            if opener := self._look_opener():
                return self.look(opener, start)
        if number := scanner.match(r"([+-]?\d+)\)"):
            return self.groups.numbered(number[1], start)
        if scanner.sees("?", "*", ")"):
            fix = "write a group's number or name, or a lookaround"
            raise scanner.error("invalid condition", start, fix)
        closer = CLOSERS[scanner.next()] + ")" if scanner.sees("<", "'") else ")"
        groups = self.groups.named(self.group_name(closer, start), start)
        if len(groups) == 1:
            return groups[0]
        took_part = (Conditional(group, EMPTY, Chars(CharSet())) for group in groups)
        return lowering.ahead(Alternation(tuple(took_part)))
