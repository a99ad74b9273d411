"""Runs programs/replay.cpp, however it was built, and checks all that it finds."""

import functools
import io
import itertools
import struct
from array import array
from pathlib import Path

from support import native, oracle, subjects
from support.compare import assert_same_items
from support.subjects import BLOCK

REPLAY = Path(__file__).parent / "programs" / "replay.cpp"
SPLITTERS = (
    *(("o200k", form) for form in native.FORMS),
    *itertools.product(("empty_matches", "removing_chain"), ("bitstream", "backtrack")),
    ("thousands", "bitstream"),
    ("filtered", "backtrack"),
)
TEXTS = (
    *(text.encode() for text in subjects.EDGE_CASES),
    *(b"a" * size + fault for fault in subjects.INVALID_UTF8 for size in (0, 62)),
    *(subjects.mixed_text(size, size) for size in (*range(1, 140), 255, 256, 257, 511, 512, 513)),
    *(subjects.mixed_text(seed, 2 * BLOCK + seed) for seed in range(3)),
    *(subjects.many_scripts(seed, 3**seed, 300) for seed in range(5)),
    *((unit * BLOCK).encode()[: BLOCK + 9] for unit in ("a.", " ", "é ", "中A", "😀")),
    b"1" * (BLOCK + 1),
)


@functools.cache
def expected_numbers(name):
    return [
        items if operation == "ends" else list(itertools.chain.from_iterable(items))
        for text in TEXTS
        for operation, items in oracle.expected(subjects.spec(name), text)._asdict().items()
    ]


def replay_program(tools, optimize="-O1"):
    plans = [native.in_forms(subjects.spec(name), [form])[0] for name, form in SPLITTERS]
    return native.build_program(REPLAY, specs=plans, toolchain=tools, optimize=optimize)


def replay(program, instruction_sets, env=None):
    """Checks every result, and returns the names of the instruction sets that ran."""
    stdin = b"".join(struct.pack("I", len(text)) + text for text in TEXTS)
    output = io.BytesIO(program.run(*instruction_sets, stdin=stdin, env=env))
    used = []
    for _ in instruction_sets:
        used.append(output.readline().decode().strip())
        for name, form in SPLITTERS:
            cases = itertools.product(TEXTS, native.OPERATIONS)
            for (text, operation), expected in zip(cases, expected_numbers(name), strict=True):
                (count,) = struct.unpack("I", output.read(4))
                found = array("I", output.read(4 * count)).tolist()
                assert_same_items(found, expected, text, name, form, operation, used[-1])
    assert output.read() == b""
    return tuple(used)
