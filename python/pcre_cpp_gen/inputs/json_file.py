"""JSON whose values know their place in the file, with errors that say what to change.

The `json` module parses every value. Only the objects and arrays that a reader looks into are
walked here, to find where their members start, so a large vocabulary costs no more than usual.
"""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import TypeVar

from ..errors import InputError, printable
from .options import suggestion
from .text_file import Place, StrPath, TextFile, read_text_file

_T = TypeVar("_T")

_DECODER = json.JSONDecoder()
_SPACE = re.compile(r"[ \t\r\n]*")
_ESCAPE = re.compile(r"\\.")
_SURROGATE = re.compile("[\ud800-\udfff]")
_KINDS = {
    str: "a string",
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    list: "an array",
    dict: "an object",
    type(None): "null",
}


@dataclass(frozen=True)
class Value:
    content: object
    place: Place
    end: int
    label: str
    """How a message refers to it."""

    def expect(self, kind: type[_T]) -> _T:
        if not isinstance(self.content, kind):
            raise self.wrong_kind(_KINDS[kind])
        return self.content

    def wrong_kind(self, expected: str, fix: str | None = None) -> InputError:
        found = _KINDS[type(self.content)]
        return self.place.error(f"{self.label} must be {expected}, not {found}", fix)

    def string(self) -> str:
        text = self.expect(str)
        if half := _SURROGATE.search(text):
            raise self.place.error(f"\\u{ord(half[0]):04x} is only half of a surrogate pair")
        return text

    def pattern(self) -> str:
        text = self.string()
        file = self.place.file
        for escape in _ESCAPE.finditer(file.text, self.place.offset, self.end):
            if escape[0] == r"\b":
                Place(file, escape.start()).warn(
                    r'in JSON, "\b" is a backspace, not a word boundary',
                    r'write "\\b" for a word boundary, or "\u0008" for a backspace',
                )
                break
        return text

    def items(self) -> list[Value]:
        self.expect(list)
        walk = _Walk(self.place.file, self.place.offset)
        return [walk.value(f"an item of {self.label}") for _ in walk.elements("]")]

    def members(self) -> Members:
        self.expect(dict)
        return _Walk(self.place.file, self.place.offset).members()


@dataclass(frozen=True)
class Members:
    """An object in which no key is repeated."""

    place: Place
    keys: dict[str, Value]
    values: dict[str, Value]

    def allow_only(self, known: Collection[str]) -> None:
        for name, key in self.keys.items():
            if name not in known:
                raise key.place.error(f'unknown key "{printable(name)}"', suggestion(name, known))

    def required(self, name: str) -> Value:
        if name not in self.values:
            raise self.place.error(f'this object lacks the key "{name}"')
        return self.values[name]

    def optional(self, name: str) -> Value | None:
        """None if the key is absent or null."""
        value = self.values.get(name)
        return None if value is None or value.content is None else value

    def get(self, name: str, default: _T) -> _T:
        value = self.optional(name)
        return default if value is None else value.expect(type(default))


def read_json_object(path: StrPath) -> Members:
    return json_object_in(read_text_file(path))


def json_object_in(file: TextFile) -> Members:
    walk = _Walk(file, 0)
    if walk.peek() != "{":
        if file.text.startswith("version https://git-lfs"):
            raise walk.place.error("this is a Git LFS pointer, not the file", "run git lfs pull")
        raise walk.unexpected("a JSON object, which starts with {")
    members = walk.members()
    if walk.peek():
        raise walk.unexpected("the end of the file")
    return members


class _Walk:
    def __init__(self, file: TextFile, offset: int) -> None:
        self._file = file
        self._offset = offset

    @property
    def place(self) -> Place:
        return Place(self._file, self._offset)

    def peek(self) -> str:
        """Skips white space, and returns the next character, if any."""
        if space := _SPACE.match(self._file.text, self._offset):
            self._offset = space.end()
        return self._file.text[self._offset : self._offset + 1]

    def value(self, label: str) -> Value:
        self.peek()
        place = self.place
        try:
            content, self._offset = _DECODER.raw_decode(self._file.text, self._offset)
        except json.JSONDecodeError as error:
            raise _diagnose(Place(self._file, error.pos), error.msg) from None
        except RecursionError:
            raise place.error("this value is nested too deeply") from None
        except ValueError:
            raise place.error("this value holds a number that is too long") from None
        return Value(content, place, self._offset, label)

    def elements(self, closing: str) -> Iterator[None]:
        """Stops at each element of the array or object that opens here, for the caller to read."""
        self._offset += 1
        if self.peek() != closing:
            yield
            while self.peek() == ",":
                self._offset += 1
                yield
        if self.peek() != closing:
            raise self.unexpected(f"a comma or {closing}")
        self._offset += 1

    def members(self) -> Members:
        members = Members(self.place, {}, {})
        for _ in self.elements("}"):
            if self.peek() != '"':
                raise self.unexpected("a name in double quotes")
            key = self.value("a name")
            name = key.string()
            if first := members.keys.get(name):
                raise key.place.error(
                    f'the name "{printable(name)}" is repeated; line {first.place.line} has it too',
                    "rename or remove one of them",
                )
            if self.peek() != ":":
                raise self.unexpected("a colon")
            self._offset += 1
            members.keys[name] = key
            members.values[name] = self.value(f'"{printable(name)}"')
        return members

    def unexpected(self, expected: str) -> InputError:
        return _diagnose(self.place, f"Expecting {expected}")


def _diagnose(place: Place, complaint: str) -> InputError:
    """Goes by the text where it can, because the wording of `json` changes between versions."""
    text, offset = place.file.text, place.offset
    if "escape" in complaint:
        start = text.rfind("\\", 0, offset + 1)
        escape = printable(text[start : start + 2])
        return Place(place.file, start).error(
            f"{escape} is written with one backslash, which JSON takes for an escape of its own",
            f"double each backslash of a pattern: \\{escape}",
        )
    if "control character" in complaint:
        return place.error(
            f"a string holds a raw {printable(text[offset])}",
            "close the string, or write the character as an escape",
        )
    if "Unterminated" in complaint:
        return place.error("this string is never closed")
    found = text[offset : offset + 1]
    before = text[:offset].rstrip()
    if "trailing comma" in complaint:
        return place.error("a trailing comma, which JSON does not allow", "remove it")
    if found in ("]", "}") and before.endswith(","):
        return _diagnose(Place(place.file, len(before) - 1), "trailing comma")
    if not found:
        return place.error("the file ends too early", "check that it was saved or fetched in full")
    if text.startswith(("//", "/*", "#"), offset):
        return place.error("a comment, which JSON does not allow", "remove it")
    fix = 'use plain double quotes: "' if found in "'\u2018\u2019\u201c\u201d" else None
    expected = complaint.replace("Expecting", "expected")
    return place.error(f"{expected}, but found {printable(found)}", fix)
