"""Reads a text file however it was saved, and names places in it."""

from __future__ import annotations

import codecs
import os
import warnings
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError, PatternWarning, printable

StrPath = str | os.PathLike[str]

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}
_SAMPLE_SIZE = 4096


@dataclass(frozen=True)
class TextFile:
    name: str
    text: str


@dataclass(frozen=True)
class Place:
    file: TextFile
    offset: int

    @property
    def line(self) -> int:
        return self.file.text.count("\n", 0, self.offset) + 1

    def __str__(self) -> str:
        column = self.offset - self.file.text.rfind("\n", 0, self.offset)
        return f"{self.file.name}, line {self.line}, column {column}"

    def error(self, cause: str, fix: str | None = None) -> InputError:
        return InputError(f"{self}: {cause}", fix=fix)

    def warn(self, cause: str, fix: str | None = None) -> None:
        warnings.warn(PatternWarning(f"{self}: {cause}", fix=fix), stacklevel=2)


def read_text_file(path: StrPath) -> TextFile:
    """The text has no byte-order mark. Its line ends are as they were saved."""
    name = printable(os.fspath(path))
    try:
        data = Path(path).read_bytes()
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot read {name}: {reason}") from None
    encoding = encoding_of(data)
    try:
        file = TextFile(name, data.decode(encoding).lstrip("\ufeff"))
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding).lstrip("\ufeff")
        raise Place(TextFile(name, before), len(before)).error(
            f"the byte 0x{data[error.start]:02X} is not valid in {encoding}",
            "save the file as UTF-8",
        ) from None
    if "\0" in file.text:
        raise Place(file, file.text.index("\0")).error(
            "a NUL character, so this may not be a text file",
            r"save the file as UTF-8; in a pattern, write NUL as \x00",
        )
    if not file.text.strip("\r\n"):
        raise InputError(f"{name}: the file is empty")
    return file


def encoding_of(data: bytes) -> str:
    sample = data[:_SAMPLE_SIZE]
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if sample.startswith(mark):
            return encoding
    if b"\0" not in sample:
        return "UTF-8"
    # Without a mark, a wide encoding shows by the zeros that pad its ASCII characters: most of
    # the text, or in other scripts its spaces.
    readings = {
        encoding: sample.decode(encoding, "replace") for encoding in BYTE_ORDER_MARKS.values()
    }
    plausible = {
        encoding: (sum(map(str.isascii, text)) + 5 * text.count(" ")) / len(text)
        for encoding, text in readings.items()
        if "\0" not in text and "\ufffd" not in text[:-1]
    }
    best = max(plausible, key=plausible.__getitem__, default="UTF-8")
    return best if plausible.get(best, 0) >= 0.5 else "UTF-8"
