"""Features that no dialect supports: the token, the feature's name, and a way round it."""

from __future__ import annotations

Refusals = dict[str, tuple[str, str | None]]

RECURSION = ("recursion (a subroutine call)", "write the group out where it is called")

ESCAPES: Refusals = {
    "K": (r"\K (resetting the start of the match)", "use a lookbehind"),
    "X": (r"\X (an extended grapheme cluster)", r"\P{M}\p{M}* is a character with its marks"),
    r"g(?:<[^>]*>?|'[^']*'?)": RECURSION,
}
"""After a backslash."""

GROUPS: Refusals = {
    r"\?(?:[+-]?\d+|&\w*|P>\w*)\)?": RECURSION,
    r"\?\|": ("branch reset (?|...)", "use (?:...), in which each group has its own number"),
    r"\?~": ("the absent operator (?~...)", "write (?:(?!x).)* for text that holds no x"),
    r"\?\??\{": ("embedded code", None),
    r"\*F(?:AIL)?\)": ("the verb (*FAIL)", "write (?!)"),
    r"\*[A-Za-z:][^)]*\)?": ("a verb such as (*SKIP) or (*PRUNE)", None),
}
"""After an opening parenthesis."""
