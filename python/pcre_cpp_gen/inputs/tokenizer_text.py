"""The text that a pre-tokenizer step sees, and patterns that see the original text in that way.

After ByteLevel, a step sees one printable character for each byte: a space is U+0120, and the two
bytes of U+00FC are U+00C3 U+00BC. A splitter can follow that only between whole characters.
"""

from __future__ import annotations

import string
from enum import Enum, auto
from functools import cache

from ..charset import ANY, MAX_CODE_POINT, SURROGATES, CharSet
from ..errors import printable
from ..spec import Dialect, Stage
from ..tree import Boundary, Chars, Look, Node, minimum_length, walk
from ..unicode import database
from .checking import parse_quietly

# The steps of tokenizers 0.22.2 draw on three versions of Unicode. The tests check each of them on
# every code point. Its two regex engines have this one:
UNICODE_VERSION = "16.0"
# Digits asks Rust's standard library:
_DIGITS_VERSION = "17.0"
# Punctuation has the category P of Unicode 8.0, which is that of 15.1 but for these:
_PUNCTUATION_SINCE_8 = """
    61D 9FD A76 C77 C84 1B7D-1B7E 2E43-2E4F 2E52-2E5D 10EAD 10F55-10F59 10F86-10F89 1144B-1144F
    1145A-1145B 1145D 11660-1166C 116B9 1183B 11944-11946 119E2 11A3F-11A46 11A9A-11A9C 11A9E-11AA2
    11B00-11B09 11C41-11C45 11C70-11C71 11EF7-11EF8 11F43-11F4F 11FFF 12FF1-12FF2 16E97-16E9A 16FE2
    1E95E-1E95F
"""
_PUNCTUATION_ONLY_IN_8 = "\u166d\U000111c9"

_NEVER = "(?!)"
_SPECIAL = frozenset("\\^$.|?*+()[]{}-&")
_UNMAPPED_BYTES = [*range(0x21, 0x7F), *range(0xA1, 0xAD), *range(0xAE, 0x100)]
_MAPPED_BYTES = [byte for byte in range(0x100) if byte not in _UNMAPPED_BYTES]
_SEEN_AS = {byte: byte for byte in _UNMAPPED_BYTES} | {
    byte: 0x100 + index for index, byte in enumerate(_MAPPED_BYTES)
}
_BYTE_OF = {chr(seen): byte for byte, seen in _SEEN_AS.items()}
_FAMILIAR_EXAMPLES = " \n\u00fc\u00e9\u00e1\u4e2d"


class Group(Enum):
    """The sets of characters that the steps without a pattern ask for."""

    NUMERIC = auto()
    PUNCTUATION = auto()
    SPACE = auto()
    WORD = auto()


class PlainText:
    """Each method gives the pattern for one thing that a step looks for."""

    difference: str | None = None
    """An example, if one of the patterns given so far is not exact."""

    def regex(self, pattern: str) -> str:
        return pattern

    def literal(self, text: str) -> str:
        return escaped(text) or "(?:)"

    def group(self, group: Group) -> str:
        """What goes between the brackets of a class."""
        if group is Group.NUMERIC:
            return r"\p{N}" + _ranges(_members(group) - _category(UNICODE_VERSION, "N"))
        return {Group.SPACE: r"\s", Group.WORD: r"\w"}.get(group) or _ranges(_members(group))


class ByteMappedText(PlainText):
    def regex(self, pattern: str) -> str:
        root = parse_quietly(Stage(pattern, Dialect.ONIGURUMA), UNICODE_VERSION).root
        if (character := _first_seen_otherwise(root)) is not None:
            self.difference = f"where the text has {_seen(character)}"
        return pattern

    def literal(self, text: str) -> str:
        if not set(text) <= _BYTE_OF.keys():
            return _NEVER
        if not text:
            self.difference = f"it cuts inside {_seen(chr(0xFC))}"
        data = bytes(map(_BYTE_OF.__getitem__, text))
        try:
            return super().literal(data.decode())
        except UnicodeDecodeError:
            self.difference = (
                f'it cuts inside characters, wherever it finds "{text}", '
                f"which is the bytes {data.hex(' ').upper()}"
            )
            return _NEVER

    def group(self, group: Group) -> str:
        """A character counts as its first byte does."""
        members = _members(group)
        matching = {byte for byte, seen in _SEEN_AS.items() if seen in members}
        for character in _examples():
            if len({byte in matching for byte in character.encode()}) == 2:
                self.difference = f"it cuts inside {_seen(character)}"
                break
        return _ranges(CharSet.union(map(_starting_with, matching)) - SURROGATES)


def escaped(text: str) -> str:
    """A pattern for exactly this text, in or outside a class."""
    return "".join(
        f"\\{c}" if c in _SPECIAL else c if " " <= c < "~" else f"\\x{{{ord(c):X}}}" for c in text
    )


def _ranges(members: CharSet) -> str:
    return "".join(
        escaped(chr(low)) + (f"-{escaped(chr(high))}" if high > low else "")
        for low, high in members.ranges
    )


@cache
def _members(group: Group) -> CharSet:
    match group:
        case Group.NUMERIC:
            return _category(_DIGITS_VERSION, "N")
        case Group.SPACE:
            return database(UNICODE_VERSION).whitespace
        case Group.WORD:
            return database(UNICODE_VERSION).word
    bounds = (entry.split("-") for entry in _PUNCTUATION_SINCE_8.split())
    newer = CharSet.from_ranges((int(ends[0], 16), int(ends[-1], 16)) for ends in bounds)
    return _category("15.1", "P") - newer | CharSet.of(_PUNCTUATION_ONLY_IN_8 + string.punctuation)


def _category(version: str, name: str) -> CharSet:
    return database(version).category(name) or CharSet()


def _starting_with(byte: int) -> CharSet:
    """The characters whose UTF-8 starts with this byte."""
    if byte < 0x80:
        return CharSet.between(byte, byte)
    if not 0xC2 <= byte <= 0xF4:
        return CharSet()
    size = 2 if byte < 0xE0 else 3 if byte < 0xF0 else 4
    shift = 6 * (size - 1)
    low = (byte & (0x7F >> size)) << shift
    shortest = (0x80, 0x800, 0x10000)[size - 2]
    return CharSet.between(max(low, shortest), min(low + (1 << shift) - 1, MAX_CODE_POINT))


def _first_seen_otherwise(root: Node) -> str | None:
    """A character on which byte mapping may change the matches. None if there is none."""
    # \A and \z look for any character at all, and the mapping does not change whether there is one.
    edges = {id(n.body) for n in walk(root) if isinstance(n, Look) and n.body == Chars(ANY)}
    sets = {n.members for n in walk(root) if isinstance(n, Chars) and id(n) not in edges}
    sets |= {n.word for n in walk(root) if isinstance(n, Boundary)}
    beyond_ascii = CharSet.union(sets) - CharSet.between(0, 0x7F)
    for character in [*_examples(), *(chr(low) for low, _ in (beyond_ascii - SURROGATES).ranges)]:
        for members in sets:
            seen = [_SEEN_AS[byte] in members for byte in character.encode()]
            if seen != [ord(character) in members] and (any(seen) or ord(character) in members):
                return character
    # An empty match can fall between the bytes of a character.
    return "\u00fc" if minimum_length(root) == 0 else None


def _examples() -> str:
    """Characters that between them have every byte of UTF-8, the familiar ones first."""
    longer = (_starting_with(byte).first for byte in range(0xE0, 0xF5))
    return _FAMILIAR_EXAMPLES + "".join(map(chr, [*range(0x800), *longer]))


def _seen(character: str) -> str:
    mapped = "".join(chr(_SEEN_AS[byte]) for byte in character.encode())
    return f'"{printable(character)}", which it sees as "{mapped}"'
