"""A Stream on the backtracker gives out what is decided, and nothing else."""

import itertools
import random

import pytest

from support import native, oracle, pcre2, random_patterns
from support.compare import assert_same_items
from support.native import NativeStream


def streamed(splitter, operation, text, size):
    stream = NativeStream(splitter, operation)
    chunks = (text[start : start + size] for start in range(0, len(text), size))
    return [item for chunk in chunks for item in stream.feed(chunk)] + stream.finish()


def test_random_patterns_in_small_chunks():
    patterns = random_patterns.patterns(7, 25) + random_patterns.patterns(
        8, 10, backreferences=True
    )
    patterns += [r"\G\w", r"^a|(?<=^.)b", r"(?<=\G..)", r"a*$", r"\w+(?<!ab)", r"(?<=a.*)b"]
    behaviors = itertools.cycle(["isolated", "contiguous", "merged_with_previous"])
    specs = [
        native.spec(pattern, engine="backtrack", behavior=behavior)
        for pattern, behavior in zip(patterns, behaviors, strict=False)
    ]
    pieces = random_patterns.texts(7, 40)
    texts = ["".join(random.Random(seed).choices(pieces, k=12)).encode() for seed in range(4)]
    compared = 0
    for splitter, text in itertools.product(native.build(specs) + native.interpret(specs), texts):
        try:
            expected = oracle.expected(splitter.spec, text, pcre2.spans)
        except pcre2.Pcre2Error:
            continue
        compared += 1
        for operation, size in itertools.product(native.OPERATIONS, (1, 7)):
            found = streamed(splitter, operation, text, size)
            assert_same_items(found, getattr(expected, operation), text, splitter, operation, size)
    assert compared > 1.8 * len(specs) * len(texts)


@pytest.mark.parametrize("operation", native.OPERATIONS)
def test_it_keeps_up_with_the_text(operation):
    chunk = b"Some 'words', and \"1234\nmore\".\n" * 10
    specs = [native.spec(r"\w+|(\W)\1*"), native.spec(r"""(?s)(["']).*?\1""")]
    for splitter in native.build(specs):
        stream = NativeStream(splitter, operation)
        for count in range(1, 100):
            stream.feed(chunk)
            assert count * len(chunk) - stream.decided() < 600


def test_a_long_undecided_attempt_is_not_repeated_for_each_chunk():
    (splitter,) = native.build([native.spec(r"(?s)<.*?>", engine="backtrack")])
    text = b"a<" + b"x" * 2_000_000 + b">b"
    assert streamed(splitter, "findall", text, 50) == [(1, len(text) - 1)]
