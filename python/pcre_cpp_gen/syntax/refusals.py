"""Features that no dialect supports: the token, the feature's name, and a way round it."""

from __future__ import annotations

Refusals = dict[str, tuple[str, str | None]]

GROUPS: Refusals = {
    r"\?~": ("the absent operator (?~...)", "write (?:(?!x).)* for text that holds no x"),
    r"\?\??\{": ("embedded code", None),
}
"""After an opening parenthesis."""
