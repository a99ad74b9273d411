"""The map from code point to class, laid out as `ClassTable` in class_table.h reads it."""

from __future__ import annotations

from collections.abc import Mapping

from ..charset import MAX_CODE_POINT, CharSet
from .writer import Writer

_ROW = 64
_BMP_ROWS = 0x10000 // _ROW


def class_of_each_code_point(classes: Mapping[int, CharSet]) -> bytes:
    flat = bytearray(MAX_CODE_POINT + 1)
    for code, members in classes.items():
        for low, high in members.ranges:
            flat[low : high + 1] = bytes([code]) * (high - low + 1)
    return bytes(flat)


def emit_class_table(out: Writer, name: str, classes: Mapping[int, CharSet]) -> None:
    """Defines the `ClassTable` `name`. Keys are below 256; a code point in no set gets 0."""
    flat = class_of_each_code_point(classes)
    # ASCII comes first, as one flat run, even where its two rows are equal.
    leaves = bytearray(flat[: 2 * _ROW])
    leaf_numbers = {flat[_ROW : 2 * _ROW]: 1, flat[:_ROW]: 0}
    rows = []
    for start in range(0, len(flat), _ROW):
        leaf = flat[start : start + _ROW]
        if leaf not in leaf_numbers:
            leaf_numbers[leaf] = len(leaves) // _ROW
            leaves += leaf
        rows.append(leaf_numbers[leaf])

    stored_rows = rows[:_BMP_ROWS]
    page_starts: dict[tuple[int, ...], int] = {}
    pages = []
    for start in range(_BMP_ROWS, len(rows), _ROW):
        page = tuple(rows[start : start + _ROW])
        if page not in page_starts:
            page_starts[page] = len(stored_rows)
            stored_rows += page
        pages.append(page_starts[page])

    out.array("uint8_t", f"{name}_leaves", leaves)
    out.array("uint16_t", f"{name}_rows", stored_rows)
    out.array("uint16_t", f"{name}_pages", pages)
    out.line(f"constexpr ClassTable {name}{{{name}_leaves, {name}_rows, {name}_pages}};")
