"""A Stream gives the result of the whole text, wherever the chunks are cut."""

import itertools
import random

import pytest

from engines.in_parts import streamed
from support import native, oracle, subjects
from support.compare import assert_same_items
from support.native import NativeStream
from support.subjects import BLOCK

each_subject = pytest.mark.parametrize("name", subjects.NAMES)


def check(name, text, ways_to_cut):
    expected = oracle.expected(subjects.spec(name), text)
    for splitter, operation in itertools.product(subjects.splitters()[name], native.OPERATIONS):
        # One stream for all, as it starts a new text after each finish().
        stream = NativeStream(splitter, operation)
        for cuts in ways_to_cut:
            found = streamed(stream, text, cuts, operation)
            assert_same_items(found, getattr(expected, operation), text, splitter, cuts[:9])


@each_subject
def test_a_short_text_cut_anywhere(name):
    text = "It's  \n 1234567 aé中😀z\u3000 ".encode() + b"\xf0\x9f\x98 \xe4\xb8a1! \xc3"
    everywhere = list(range(len(text) + 1))
    check(name, text, [[], everywhere, *([cut] for cut in everywhere)])
    for size in range(len(text)):
        check(name, text[:size], [everywhere[:size]])


@each_subject
def test_a_long_text_in_chunks_of_every_size(name, isa):
    text = subjects.mixed_text(1, 20 * BLOCK)
    rng = random.Random(2)
    check(name, text, [sorted(rng.choices(range(len(text)), k=k)) for k in (0, 20, 1000)])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("llama3", "a\n" + " " * 90_000 + "\n" + " " * 90_000 + "b"),
        ("far_ahead", "a" + "é" * 50_000 + "z a" + "é" * 50_000),
        ("removing_chain", "a1" + " " * 90_000 + "b2"),
    ],
    ids=["spaces", "lazy", "removed"],
)
def test_a_long_undecided_tail(name, text):
    data = text.encode()
    check(name, data, [list(range(0, len(data), step)) for step in (333, 70_001)])


@pytest.mark.parametrize("operation", native.OPERATIONS)
def test_the_automaton_holds_only_the_undecided_tail(operation):
    chunk = b"Some words, and 1234 more.\n"
    for splitter in subjects.splitters()["o200k"][:2]:
        stream = NativeStream(splitter, operation)
        for count in range(1, 200):
            stream.feed(chunk)
            assert 0 < count * len(chunk) - stream.decided() < len(chunk)


def test_offsets_pass_4_gib():
    stream = NativeStream(subjects.splitters()["llama3"][0], "split")
    chunk = b"w" * (2**22 - 1) + b"\n"
    spans = [span for _ in range(1025) for span in stream.feed(chunk)] + stream.finish()
    ends = [end for n in range(1, 1026) for end in (n * len(chunk) - 1, n * len(chunk))]
    assert spans == list(itertools.pairwise([0, *ends]))
