"""What the dialects of other tokenizers' engines have in common.

Each must give exactly its engine's matches. Where those hang on the engine's inner workings,
the construct is refused.
"""

from __future__ import annotations

import re
from abc import abstractmethod
from typing import ClassVar

from ..errors import PatternError
from ..tree import Backreference, EmptyMatches, Look, Node
from . import refusals
from .parser import CLOSERS, Flags, Parser
from .shapes import has_atomic_choice, is_empty_only_as_last_resort, is_zero_width

_COMMENT = r"\(\?#(?:\\.|[^\\)])*\)"
_USE_PCRE = "use the pcre dialect"


class ForeignParser(Parser):
    EMPTY_MATCHES = EmptyMatches.SKIP
    EXTENDED_SPACE: ClassVar[str]
    """The characters that (?x) ignores."""

    @abstractmethod
    def flag_group(self, flags: Flags, start: int) -> Node | None:
        """What follows the letters of `(?i:` or `(?i)`."""

    def skip_ignored(self) -> None:
        if self.flags.extended:
            self.scanner.match(rf"(?:{_COMMENT}|#[^\n]*|[{self.EXTENDED_SPACE}])+")
        elif self.scanner.sees("(?#"):
            self.scanner.match(f"(?:{_COMMENT})+")

    def group(self, start: int) -> Node | None:
        scanner = self.scanner
        if not scanner.sees("?", "*"):
            return self.capture(start)
        if opener := scanner.match(r"\?(<?[=!])"):
            return self.look(opener[1], start)
        if scanner.take("?>"):
            return self.atomic(start)
        if named := scanner.match(r"\?[<']"):
            return self.capture(start, self.group_name(CLOSERS[named[0][1]], start))
        self.refuse(refusals.GROUPS, start)
        if scanner.take("?("):
            return self._conditional(start)
        if scanner.take("?"):
            return self.flag_group(self.read_flags(self.flags, start), start)
        return self.capture(start)

    def look(self, opener: str, start: int) -> Look:
        node = super().look(opener, start)
        if node.behind and has_atomic_choice(node.body):
            raise self.inexact(r"an atomic group, possessive repeat or \R in a lookbehind", start)
        return node

    def check_loop_body(self, body: Node, start: int) -> None:
        if not (is_zero_width(body) or is_empty_only_as_last_resort(body)):
            fix = "let what is repeated match at least one character"
            raise self.inexact("this repeat of something that can be empty", start, fix)

    def named_backreference(self, start: int) -> Node | None:
        """`\\k<name>` or `\\k'name'`, if that is the escape ahead."""
        if not (opener := self.scanner.match("k([<'])")):
            return None
        return self.backreference(self.scanner.until(CLOSERS[opener[1]], "name", start), start)

    def backreference(self, reference: str, start: int) -> Node:
        group = self._earlier_group(reference, start)
        if self.flags.ignore_case:
            # Both engines compare as many bytes as the group has, whatever the characters are.
            raise self.inexact("a backreference under (?i)", start)
        return Backreference(group, ignore_case=False)

    def inexact(self, feature: str, start: int, fix: str = _USE_PCRE) -> PatternError:
        message = f"{feature} is not supported in this dialect: it cannot be matched exactly"
        return self.scanner.error(message, start, fix)

    def _conditional(self, start: int) -> Node:
        if not (found := self.scanner.match(r"([+-]?\d+)\)|<([^>)]+)>\)|'([^')]+)'\)")):
            fix = "write (?:(?=x)yes|(?!x)no)"
            raise self.inexact("a condition on anything but a group", start, fix)
        node = self.conditional(self._earlier_group(found[1] or found[2] or found[3], start), start)
        return node

    def _earlier_group(self, reference: str, start: int) -> int:
        if re.fullmatch("[+-]?[0-9]+", reference):
            groups = [self.groups.numbered(reference, start)]
        else:
            groups = self.groups.named(reference, start)
        if len(groups) > 1:
            raise self.inexact("a reference to a name that several groups have", start)
        if self.groups.is_unfinished(groups[0]):
            raise self.inexact("a reference to a group that has not ended", start)
        return groups[0]
