"""Prints an automaton as the data of automaton.h, ending in `kEngine`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..automaton.bimachine import Bimachine, Mark, shortest_paths
from ..automaton.shallow import Shallow
from ..bitstream.codes import ClassCodes, deciding_pairs, repeatable_codes
from ..bundle.instruction_sets import vector_folders
from ..plan import AutomatonPlan, MachinePlan
from ..program.automaton import Alphabet, Machine, lower_automaton
from .class_table import emit_class_table
from .equations import emit_equations
from .names import class_names, describe_set
from .needs import Needs
from .writer import Writer

_PURPOSES = {"Cuts": "Where pieces start", "Details": "Matches and removed pieces"}


def emit_automaton(
    out: Writer, plan: AutomatonPlan, unicode_version: str, needs: Needs
) -> list[str]:
    """Returns the runtime headers that the code needs."""
    plan = _with_needed_details(plan, needs)
    classes, codes = plan.machine.classes, plan.codes
    names = class_names(classes, unicode_version)
    out.comment("The classes of characters, by code:")
    for code, name, members in sorted(zip(codes.of_class, names, classes, strict=True)):
        out.comment(f"{code:5}  {name:12} {describe_set(members)}")

    lowered = lower_automaton(plan)
    machines = {"Cuts": (plan.cuts, lowered.cuts)}
    if plan.details and lowered.details:
        machines["Details"] = (plan.details, lowered.details)
    for title, (planned, _) in machines.items():
        _emit_logic(out, title, planned, codes, names, needs)
    for title, (planned, machine) in machines.items():
        out.line()
        if planned.equations:
            _emit_copies(out, title, planned, codes, needs)
        _emit_machine(out, title, machine, planned.equations is not None)

    out.line()
    emit_class_table(out, "kClasses", dict(zip(codes.of_class, classes, strict=True)))
    reads_bytes = plan.stages[0].reads_bytes
    emit_alphabet(out, lowered.alphabet, reads_bytes, needs)
    has_equations = [planned.equations is not None for planned, _ in machines.values()]
    headers = ["automaton/scan.h"] + ["automaton/byte_classes.h"] * reads_bytes
    headers += ["automaton/unsure.h"] * bool(plan.cuts.shallow)
    if needs.is_self_contained:
        headers += _emit_routines(out, lowered.alphabet, all(has_equations), plan, needs)
    else:
        headers.append("automaton/all_routines.h")
    out.record(
        "Automaton",
        "kAutomaton",
        alphabet="kAlphabet",
        cuts="&kCuts",
        details="&kDetails" if plan.details else None,
        matches_empty_text=lowered.matches_empty_text,
        routines="&kRoutines" if needs.is_self_contained else "&kAllRoutines",
    )
    own = "&kAutomaton"
    out.record("Engine", "kEngine", function="&run_automaton", data=own, automaton=own)
    if any(has_equations):
        headers.append("automaton/batch_equations.h" if needs.batches else "automaton/equations.h")
    return headers


def _with_needed_details(plan: AutomatonPlan, needs: Needs) -> AutomatonPlan:
    if plan.details is None or needs.matches or Mark.REMOVED in plan.details.marks:
        return plan
    # A runtime that is shared may have a Stream, which can ask any splitter for its matches.
    return replace(plan, details=None if needs.is_pruned else replace(plan.details, equations=None))


def _emit_logic(
    out: Writer,
    title: str,
    planned: MachinePlan,
    codes: ClassCodes,
    names: Sequence[str],
    needs: Needs,
) -> None:
    out.line()
    out.comment(f"{_PURPOSES[title]}: {planned.machine.shape()}.")
    if planned.equations is None:
        out.comment(f"It runs as the tables of k{title}.")
        return
    if shallow := planned.shallow:
        out.comment(
            f"These equations count up to {shallow.depth} characters, in {shallow.machine.shape()}."
        )
    with out.block("PCRE_TO_CPP_FOR_EACH_ISA(", ")"):
        function = f"find_{title.lower()}"
        emit_equations(
            out, function, planned.followed, planned.equations, codes, names, needs.batches
        )


def _emit_machine(out: Writer, title: str, machine: Machine, has_equations: bool) -> None:
    prefix = f"k{title}"
    out.array("uint16_t", f"{prefix}Left", machine.left.next)
    out.array("uint16_t", f"{prefix}Right", machine.right.next)
    out.array("uint32_t", f"{prefix}Rows", machine.tables.rows)
    out.array("uint8_t", f"{prefix}Marks", machine.tables.marks)
    out.record(
        "Machine",
        prefix,
        left={"state_count": machine.left.state_count, "next": f"{prefix}Left"},
        right={"state_count": machine.right.state_count, "next": f"{prefix}Right"},
        tables={"rows": f"{prefix}Rows", "marks": f"{prefix}Marks"},
        marks=bin(machine.marks),
        equations=f"&{prefix}Equations" if has_equations else None,
    )


def _emit_copies(
    out: Writer, title: str, planned: MachinePlan, codes: ClassCodes, needs: Needs
) -> None:
    """Which copies of the equations are compiled, and how states enter them.

    The left one does as bits, and the right one as padding.
    """
    assert planned.equations is not None
    machine, prefix, function = planned.followed, f"k{title}", f"find_{title.lower()}"
    forward = planned.equations.forward
    sets = [
        *zip((update.states for update in forward.updates()), forward.state_bits(), strict=True)
    ]
    memberships = [
        hex(sum((states >> state & 1) << bit for states, bit in sets))
        for state in range(len(machine.left))
    ]
    out.array("uint64_t", f"{prefix}LeftStreams", memberships)
    paths = shortest_paths(machine.right)
    spellings = [0, 0]
    for path in paths[1:]:
        spellings += (codes.of_class[path[-1]], paths.index(path[:-1]))
    out.array("uint8_t", f"{prefix}Spellings", spellings)
    out.array(
        "DecidingPairs",
        f"{prefix}DecidingRight",
        map(hex, deciding_pairs(planned.machine.right, codes)),
    )
    if planned.shallow:
        _emit_shallow(out, prefix, planned.machine, planned.shallow, codes)

    folders = vector_folders(needs.isa)

    def for_short_texts(words: str, block: str) -> str | None:
        if title != "Cuts" or not (folders["avx2"] or folders["avx512"]):
            return None
        start, is_shallow = memberships[0], "true" if planned.shallow else "false"
        return (
            f"PCRE_TO_CPP_FOR_SHORT_TEXTS(on_{words}::{function}, {block}, {start}, {is_shallow})"
        )

    on_batches = _by_isa(needs, "nullptr", f"&on_{{}}::{function}<BatchBlock>")
    out.record(
        "Equations",
        f"{prefix}Equations",
        run=_by_isa(needs, f"&on_portable::{function}<Block>", f"&on_{{}}::{function}<Block>"),
        run_on_batch=on_batches if needs.batches else [],
        run_on_one_word=for_short_texts("one_word", "OneWordBlock"),
        run_on_two_words=for_short_texts("two_words", "ShortBlock"),
        left_streams=f"{prefix}LeftStreams",
        spellings=f"{prefix}Spellings",
        repeatable_classes=hex(repeatable_codes(planned.machine, codes)),
        deciding_right=f"{prefix}DecidingRight",
        shallow=f"&{prefix}Shallow" if planned.shallow else None,
    )


def _emit_shallow(
    out: Writer, prefix: str, machine: Bimachine, shallow: Shallow, codes: ClassCodes
) -> None:
    out.array("uint8_t", f"{prefix}ShallowLeft", shallow.left_of)
    out.array("uint8_t", f"{prefix}ShallowRight", shallow.right_of)
    out.array(
        "DecidingPairs", f"{prefix}DecidingLeft", map(hex, deciding_pairs(machine.left, codes))
    )
    out.record(
        "Shallow",
        f"{prefix}Shallow",
        left_states=f"{prefix}ShallowLeft",
        right_states=f"{prefix}ShallowRight",
        deciding_left=f"{prefix}DecidingLeft",
        look_up_unsure="&UnsureMarks::look_up",
    )


def _by_isa(needs: Needs, portable: str, vector: str, **own: str) -> list[str]:
    """`vector` has a place for the folder of a set, unless that has its `own` entry."""
    return [portable] + [
        f"PCRE_TO_CPP_IF_{folder.upper()}({own.get(folder, vector.format(folder))})"
        if is_chosen
        else "{}"
        for folder, is_chosen in vector_folders(needs.isa).items()
    ]


def _emit_routines(
    out: Writer, alphabet: Alphabet, only_equations: bool, plan: AutomatonPlan, needs: Needs
) -> list[str]:
    kernels = "{}::kKernels"
    if only_equations:
        terms, planes = alphabet.nibbles.term_count, alphabet.plane_count
        kernels += f"For</*kTerms=*/{terms}, /*kPlanes=*/{planes}>"
    out.record(
        "Routines",
        "kRoutines",
        kernels=_by_isa(needs, "portable::kKernels", kernels, avx512="avx512::kKernels"),
        look_up_marks=None if only_equations else "&look_up_marks",
        details_writer="&ItemWriter::write_details" if plan.details else None,
    )
    folders = [folder for folder, is_chosen in vector_folders(needs.isa).items() if is_chosen]
    headers = ["automaton/routines.h", "automaton/mark_tables.h"]
    return headers + [f"simd/{folder}/kernels.h" for folder in folders]


def emit_alphabet(out: Writer, alphabet: Alphabet, reads_bytes: bool, needs: Needs) -> None:
    def braces(values: Iterable[object]) -> str:
        return f"{{{','.join(map(str, values))}}}"

    def rows(flat: bytes) -> list[str]:
        return [braces(flat[start : start + 16]) for start in range(0, len(flat), 16)]

    nibbles = alphabet.nibbles
    # A loader or a runtime with more sets may borrow the alphabet of any other file.
    has_nibbles = not needs.is_pruned or any(vector_folders(needs.isa).values())
    if has_nibbles:
        out.record(
            "NibbleTables",
            "kNibbles",
            term_count=nibbles.term_count,
            by_low=rows(nibbles.by_low),
            by_high=rows(nibbles.by_high),
            fold=braces(nibbles.fold),
            class_of_two=rows(nibbles.class_of_two),
            class_of_three=braces(nibbles.class_of_three),
            run_start=braces(nibbles.run_start),
            run_length=braces(nibbles.run_length),
        )
    out.record(
        "Alphabet",
        "kAlphabet",
        table="kClasses",
        code_limit=alphabet.code_limit,
        plane_count=alphabet.plane_count,
        nibbles="&kNibbles" if has_nibbles else None,
        fingerprint=f"0x{alphabet.fingerprint:016x}",
        **({"classify_bytes": "&classify_each_byte"} if reads_bytes else {}),
    )
