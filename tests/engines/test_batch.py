"""Texts that lie back to back are split as if each were alone."""

import itertools
import random
from array import array
from ctypes import c_size_t

import pytest

from engines.in_parts import address, run_batch
from support import native, oracle, subjects
from support.compare import assert_same_items
from support.subjects import BLOCK

each_subject = pytest.mark.parametrize("name", subjects.NAMES)

# Between them they restart streams of both values, in both directions, with and without runs.
_LOOKING_AT_EDGES = (
    r"^\s*\w|\w\s*$",
    r"(?m)^a+|a+$|\B1",
    r"(?<!a)1+|a(?!\s*1)|(?<=^a)a",
    r"\A.{2}|.{2}\z|\G ",
    r"\Aa*1|(?<![a1])\s+(?=é*\z)",
    r"\A\z|[^\n]+",
)


def ends_batch(splitter, data, text_ends, capacity):
    """What the C function returns, and its buffer, which has one more item than it is told of."""
    function = getattr(splitter.library, f"pcre_to_cpp_{splitter.spec.name}_ends_batch")
    function.restype = c_size_t
    text_ends, ends = array("I", text_ends), array("I", [7]) * (capacity + 1)
    arguments = address(text_ends), c_size_t(len(text_ends)), address(ends), c_size_t(capacity)
    return function(data, *arguments), ends.tolist()


def items_of(results, operation, start):
    if operation == "ends":
        return [(start + end,) for end in results.ends]
    if operation == "pieces":
        kept = {end for _, end in results.split}
        return [(start + end, int(end in kept)) for end in results.ends]
    return [(start + a, start + b) for a, b in getattr(results, operation)]


def check(splitters, texts):
    data, text_ends = b"".join(texts), list(itertools.accumulate(map(len, texts)))
    known = {text: oracle.expected(splitters[0].spec, text) for text in set(texts)}
    for operation in (*native.OPERATIONS, "pieces"):
        rows = [
            items_of(known[text], operation, end - len(text))
            for text, end in zip(texts, text_ends, strict=True)
        ]
        expected = [number for row in rows for item in row for number in item]
        for splitter, isa in itertools.product(splitters, native.instruction_sets_with_emulation()):
            with native.using(isa):
                found, through = run_batch(splitter, operation, data, text_ends)
                assert_same_items(found, expected, data, splitter, operation, isa)
                assert through == list(itertools.accumulate(map(len, rows)))
                if operation == "ends":
                    count, found = ends_batch(splitter, data, text_ends, len(data))
                    assert_same_items(found[:count], expected, data, splitter, "C", isa)


def cut_up(data, rng, longest, *, anywhere=False):
    cuts = [0]
    while cuts[-1] < len(data):
        cut = cuts[-1] + int((longest + 1) ** rng.random()) - rng.randrange(2)
        while not anywhere and cut < len(data) and data[cut] & 0xC0 == 0x80:
            cut += 1
        cuts.append(cut)
    return [data[a:b] for a, b in itertools.pairwise(cuts)]


@each_subject
def test_texts_of_every_size(name):
    rng = random.Random(1)
    texts = [text.encode() for text in rng.choices(subjects.EDGE_CASES, k=500)]
    texts += cut_up(subjects.mixed_text(1, 4 * BLOCK), rng, 100)
    texts += cut_up(subjects.mixed_text(2, 8 * BLOCK), rng, 2 * BLOCK)
    check(subjects.splitters()[name], texts)


@each_subject
def test_a_character_cut_by_an_edge_is_bad_bytes(name):
    data = ("aé中 😀1٣" * 600).encode()
    texts = cut_up(data, random.Random(2), 30, anywhere=True)
    rare = [b"plain words "] * 400
    check(subjects.splitters()[name], [*texts, *rare, b"a\xe4", b"", b"\xb8\xad", *rare])
    whole = [text.encode() for text in ("a’", "’a", "’", "é", "é’s", "—\n")]
    check(subjects.splitters()[name], [*rare, *whole, *rare, b"a\xe2\x80", b"\x99s", *rare])


@each_subject
def test_empty_texts(name):
    for texts in ([], [b""], [b""] * 3, [b"", b"a", b""], [b"", b"a", b"", b"", b"a", b""]):
        check(subjects.splitters()[name], texts)
    for size in (64, 4032, 4033):
        check(subjects.splitters()[name], [b"a", "é".encode() + b"1" * (size - 3), b"", b"", b"1"])


def test_anchors_and_lookaround_stop_at_the_edges():
    texts = [
        "".join(characters).encode()
        for size in range(5)
        for characters in itertools.product("a1 \né", repeat=size)
    ]
    texts += [b" " * 600, b"a" * 600, b"1" * 600]
    texts = random.Random(3).choices(texts, k=2500)
    for splitter in native.build(
        [native.spec(pattern) for pattern in _LOOKING_AT_EDGES], all_calls=True
    ):
        assert splitter.plan.engine_name == "bitstream"
        check([splitter], texts)


def test_a_small_buffer_gets_the_first_ends():
    for splitter, capacity in itertools.product(subjects.splitters()["llama3"], range(6)):
        count, ends = ends_batch(splitter, b"ab cdef gh", [5, 10], capacity)
        assert count == 4
        assert ends[: min(capacity, 4)] == [2, 5, 7, 10][:capacity]
        assert ends[capacity] == 7


@pytest.mark.parametrize("place", [0, 15, 16, 17, 38])
def test_ends_out_of_order_are_refused(place):
    text_ends = list(range(40))
    text_ends[place] = 2**31
    splitter = subjects.splitters()["llama3"][0]
    assert ends_batch(splitter, b"a" * 39, text_ends, 39)[0] == native.SIZE_MAX


def test_a_null_text_serves_only_empty_texts():
    splitter = subjects.splitters()["llama3"][0]
    assert ends_batch(splitter, None, [0, 0], 4)[0] == 0
    assert ends_batch(splitter, None, [0, 1], 4)[0] == native.SIZE_MAX
