"""A file that holds one pattern. Only a byte-order mark and blank lines at the end are dropped."""

from __future__ import annotations

import re

from .text_file import Place, TextFile

# Real tokenizers spell [\r\n] with the raw characters, so inside a class CR LF is no line end.
_CLASS_OR_LINE_END = re.compile(r"\\[^\r]|\[(?:\\.|[^\\\]\[])*\]|(\r\n)", re.DOTALL)
_LINE_END = re.compile(r"[\r\n]")
_EXTENDED_FLAG = re.compile(r"\(\?[A-Za-z^]*x")


def pattern_in(file: TextFile) -> str:
    text = file.text if "\n" in file.text else file.text.replace("\r", "\n")
    pattern = _CLASS_OR_LINE_END.sub(lambda m: "\n" if m[1] else m[0], _without_blank_end(text))
    if not _EXTENDED_FLAG.search(pattern):
        _warn_of_unseen_characters(TextFile(file.name, pattern))
    return pattern


def _without_blank_end(text: str) -> str:
    """The last line that is kept stays whole, with any spaces at its end."""
    line_end = _LINE_END.search(text, len(text.rstrip(" \t\r\n")) or len(text.rstrip("\r\n")))
    return text[: line_end.start()] if line_end else text


def _warn_of_unseen_characters(file: TextFile) -> None:
    if "\n" in file.text:
        Place(file, file.text.index("\n")).warn(
            "the file is one pattern, and this line break is a character in it",
            r"write \n to match a line break, start with (?x) to lay a pattern out in lines, "
            "or give each stage of a chain its own file",
        )
    visible = file.text.rstrip(" \t")
    if visible != file.text and not visible.endswith("\\"):
        Place(file, len(visible)).warn(
            "the white space at the end of the line is part of the pattern",
            r"remove it, or write a space as \x20",
        )
