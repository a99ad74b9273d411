"""Prints a filter as the data of filter/screen.h."""

from __future__ import annotations

from collections.abc import Iterable

from ..filters.description import describe_screen
from ..filters.screens import Screen
from .writer import Writer


def emit_screen(out: Writer, name: str, screen: Screen, bytes_before: str | None) -> None:
    """`bytes_before` names the ByteFilter to walk back over."""
    out.line()
    out.paragraph(describe_screen(screen))
    probes = grams = groups = "nullptr"
    if screen.probes:
        probes = f"{name}Probes"
        with out.block(f"constexpr Probe {probes}[] = {{", "};"):
            for p in screen.probes:
                tables = f"{_braces(p.by_low)}, {_braces(p.by_high)}"
                out.line(f"{{{p.offset}, 0x{p.care:02X}, 0x{p.value:02X}, {tables}}},")
    if table := screen.grams:
        grams = f"&{name}Grams"
        out.array("uint8_t", f"{name}Misses", table.misses)
        shape = f"{table.shape.stride}, {table.shape.offsets}"
        members = f"{name}Misses, {table.hash_bits}, 0x{table.care:X}, {shape}"
        out.array("uint64_t", f"{name}LastGrams", (hex(w) if w else 0 for w in table.last_grams))
        last = f"{name}LastGrams, 0x{table.last_care:X}, {table.shape.last_offset}"
        out.line(f"constexpr Grams {name}Grams{{{members}, {last}}};")
    if rows := screen.groups():
        groups = f"{name}Groups"
        out.array("uint32_t", groups, (bits for row in rows for bits in row))
    needs_wide = all(needle.is_rare_spelling for needle in screen.needles)
    shortest = min(len(needle.sets) for needle in screen.needles)
    place = screen.place
    with out.block(f"constexpr Screen {name}{{", "};"):
        out.line(f"{probes}, {len(screen.probes)}, {screen.run}, {grams},")
        out.line(f"{str(needs_wide).lower()}, {shortest}, {groups}, {len(rows)},")
        before = f"&{bytes_before}" if bytes_before else "nullptr"
        out.line(f"{place.min_offset}, {place.max_offset}, {before},")


def _braces(values: Iterable[int]) -> str:
    return f"{{{','.join(map(str, values))}}}"
