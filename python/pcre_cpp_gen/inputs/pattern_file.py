"""A file that holds one pattern. Only the byte-order mark and the final line ends are dropped."""

from __future__ import annotations

import re

from .text_file import Place, TextFile

# Real tokenizers spell [\r\n] with the raw characters, so inside a class CR LF is no line end.
_CLASS_OR_LINE_END = re.compile(r"\\[^\r]|\[(?:\\.|[^\\\]\[])*\]|(\r\n)", re.DOTALL)
_EXTENDED_FLAG = re.compile(r"\(\?[A-Za-z^]*x")


def pattern_in(file: TextFile) -> str:
    text = file.text if "\n" in file.text else file.text.replace("\r", "\n")
    pattern = _CLASS_OR_LINE_END.sub(lambda m: "\n" if m[1] else m[0], text.rstrip("\r\n"))
    if not _EXTENDED_FLAG.search(pattern):
        _warn_of_unseen_characters(TextFile(file.name, pattern))
    return pattern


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
