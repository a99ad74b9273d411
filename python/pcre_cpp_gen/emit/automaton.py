"""Prints an automaton as the data of automaton.h, ending in `kEngine`."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from ..automaton.bimachine import Bimachine, shortest_paths
from ..bitstream.codes import ClassCodes
from ..bitstream.equations import Equations
from ..bitstream.nibbles import ascii_terms, uniform_leads
from ..charset import CharSet
from ..plan import AutomatonPlan, Scanner
from .class_table import class_of_each_code_point, emit_class_table
from .equations import emit_equations
from .names import class_names, describe_set
from .writer import Writer

Entry = TypeVar("Entry")


def emit_automaton(out: Writer, plan: AutomatonPlan, unicode_version: str) -> list[str]:
    """Returns the runtime headers that the code needs."""
    classes, codes = plan.machine.classes, plan.codes
    names = class_names(classes, unicode_version)
    out.comment("The classes of characters, by code:")
    for code, name, members in sorted(zip(codes.of_class, names, classes, strict=True)):
        out.comment(f"{code:5}  {name:12} {describe_set(members)}")

    scanners = {"Cuts": plan.cuts} | ({"Details": plan.details} if plan.details else {})
    for title, scanner in scanners.items():
        out.line()
        _emit_machine(out, title, scanner, codes, names)

    out.line()
    _emit_alphabet(out, classes, codes)
    details = "&kDetails" if plan.details else "nullptr"
    matches_empty = str(plan.machine.matches_empty_text).lower()
    out.line(f"constexpr Automaton kAutomaton{{kAlphabet, &kCuts, {details}, {matches_empty}}};")
    out.line("constexpr Engine kEngine{&run_automaton, &kAutomaton, &kAutomaton};")
    uses_equations = any(scanner.equations for scanner in scanners.values())
    return ["automaton/scan.h"] + ["automaton/equations.h"] * uses_equations


def _emit_alphabet(out: Writer, classes: Sequence[CharSet], codes: ClassCodes) -> None:
    def braces(values: Iterable[object]) -> str:
        return f"{{{','.join(map(str, values))}}}"

    by_code = dict(zip(codes.of_class, classes, strict=True))
    emit_class_table(out, "kClasses", by_code)
    code_of = class_of_each_code_point(by_code)
    terms, leads = ascii_terms(classes, codes.of_class, codes.planes), uniform_leads(code_of)
    with out.block("constexpr NibbleTables kNibbles{", "};"):
        out.line(f"{len(terms.by_low)},")
        for tables in (terms.by_low, terms.by_high):
            out.line(f"{braces(map(braces, tables))},")
        out.line(f"{braces(terms.fold)},")
        out.line(f"{braces(map(braces, (leads.of_two[:16], leads.of_two[16:])))},")
        for column in zip(*leads.of_three, strict=True):
            out.line(f"{braces(column)},")
    fingerprint = hashlib.sha256(code_of).hexdigest()[:16]
    members = f"kClasses, {codes.limit}, {codes.planes}, &kNibbles, 0x{fingerprint}"
    out.line(f"constexpr Alphabet kAlphabet{{{members}}};")


def _emit_machine(
    out: Writer, title: str, scanner: Scanner, codes: ClassCodes, names: Sequence[str]
) -> None:
    machine, prefix = scanner.machine, f"k{title}"
    purpose = "Where pieces start" if title == "Cuts" else "Matches and removed pieces"
    out.comment(f"{purpose}: {machine.shape()}.")
    equations = "nullptr"
    if scanner.equations is not None:
        with out.block("PCRE_TO_CPP_FOR_EACH_ISA(", ")"):
            emit_equations(out, f"find_{title.lower()}", machine, scanner.equations, codes, names)
        _emit_block_edges(out, title, machine, scanner.equations, codes)
        equations = f"&{prefix}Equations"
    _emit_tables(out, prefix, machine, codes)
    sides = f"{{{len(machine.left)}, {prefix}Left}}, {{{len(machine.right)}, {prefix}Right}}"
    members = f"{sides}, {{{prefix}Rows, {prefix}Marks}}, {scanner.marks.value}, {equations}"
    out.line(f"constexpr Machine {prefix}{{{members}}};")


def _emit_block_edges(
    out: Writer,
    title: str,
    machine: Bimachine,
    equations: Equations,
    codes: ClassCodes,
) -> None:
    """How states enter the equations: the left one as bits, the right one as padding."""
    prefix, function = f"k{title}", f"find_{title.lower()}"
    sets = [update.states for update in equations.forward.updates()]
    memberships = (
        sum((states >> state & 1) << index for index, states in enumerate(sets))
        for state in range(len(machine.left))
    )
    out.array("uint64_t", f"{prefix}LeftStreams", map(hex, memberships))
    paths = shortest_paths(machine.right)
    spellings = [0, 0]
    for path in paths[1:]:
        spellings += (codes.of_class[path[-1]], paths.index(path[:-1]))
    out.array("uint8_t", f"{prefix}Spellings", spellings)
    short = f"PCRE_TO_CPP_FOR_SHORT_TEXTS({function}, {prefix}LeftStreams[0])"
    with out.block(f"constexpr Equations {prefix}Equations{{", "};"):
        out.line(f"PCRE_TO_CPP_BY_ISA({function}),")
        out.line(f"{short if title == 'Cuts' else 'nullptr, nullptr'},")
        out.line(f"{prefix}LeftStreams, {prefix}Spellings,")


def _emit_tables(out: Writer, prefix: str, machine: Bimachine, codes: ClassCodes) -> None:
    out.array("uint16_t", f"{prefix}Left", _by_code(machine.left, codes, 0))
    out.array("uint16_t", f"{prefix}Right", _by_code(machine.right, codes, 0))
    distinct = dict.fromkeys(row for rows in machine.out for row in rows)
    starts = {row: index * len(machine.right) for index, row in enumerate(distinct)}
    out.array(
        "uint32_t", f"{prefix}Rows", (starts.get(r, 0) for r in _by_code(machine.out, codes, b""))
    )
    out.array("uint8_t", f"{prefix}Marks", b"".join(distinct))


def _by_code(rows: Sequence[Sequence[Entry]], codes: ClassCodes, unused: Entry) -> Iterator[Entry]:
    for row in rows:
        entries = dict(zip(codes.of_class, row, strict=True))
        yield from (entries.get(code, unused) for code in range(codes.limit))
