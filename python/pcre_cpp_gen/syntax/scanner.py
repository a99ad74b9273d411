"""A position in a pattern, and the errors and warnings that point at it."""

from __future__ import annotations

import re
from functools import cache

from ..errors import PatternError, PatternWarning


@cache
def _compiled(token: str) -> re.Pattern[str]:
    return re.compile(token, re.ASCII | re.DOTALL)


class Scanner:
    """Errors and warnings underline the text from their `start` to the current position."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.warnings: dict[str, PatternWarning] = {}

    @property
    def at_end(self) -> bool:
        return self.position >= len(self.text)

    def peek(self) -> str:
        """The next character, or "" at the end."""
        return self.text[self.position : self.position + 1]

    def next(self) -> str:
        character = self.peek()
        self.position += len(character)
        return character

    def sees(self, *prefixes: str) -> bool:
        return self.text.startswith(prefixes, self.position)

    def take(self, prefix: str) -> bool:
        if not self.text.startswith(prefix, self.position):
            return False
        self.position += len(prefix)
        return True

    def match(self, token: str) -> re.Match[str] | None:
        """Consume the token, given as a regular expression, if it is next."""
        found = _compiled(token).match(self.text, self.position)
        if found:
            self.position = found.end()
        return found

    def until(self, closer: str, what: str, start: int) -> str:
        """The text before the next `closer`. Both are consumed."""
        end = self.text.find(closer, self.position)
        if end < 0:
            raise self.unclosed(what, closer, start)
        content = self.text[self.position : end]
        self.position = end + len(closer)
        return content

    def since(self, start: int) -> str:
        return self.text[start : self.position]

    def error(self, message: str, start: int, fix: str | None = None) -> PatternError:
        return PatternError(message, self.text, (start, self.position), fix)

    def unsupported(self, feature: str, start: int, fix: str | None = None) -> PatternError:
        return self.error(f"{feature} is not supported", start, fix)

    def unclosed(self, what: str, closer: str, start: int, fix: str | None = None) -> PatternError:
        message = f"unclosed {what}: the {closer} is missing"
        return PatternError(message, self.text, (start, start + 1), fix or f"add the {closer}")

    def warn(self, message: str, start: int, fix: str) -> None:
        """Keep the first warning of each kind."""
        if message not in self.warnings:
            self.warnings[message] = PatternWarning(message, self.text, (start, self.position), fix)
