"""Compares splitters with the oracle on every instruction set, and names the first difference."""

import pytest

from . import native, oracle

_SHORT = 256
"""Beyond this size, a user's call is just that on the best instruction set."""


def assert_exact(splitters, texts, expected=None):
    """The splitters are forms of one spec. `expected` has the Results for each text."""
    texts = [text.encode() if isinstance(text, str) else text for text in texts]
    if expected is None:
        expected = [oracle.expected(splitters[0].spec, text) for text in texts]
    assert len(texts) == len(expected) > 0
    for splitter in splitters:
        has_vectors = splitter.plan.engine_name != "backtrack"
        for isa in [None, *(native.instruction_sets_with_emulation() if has_vectors else [])]:
            with native.using(isa):
                for text, results in zip(texts, expected, strict=True):
                    if isa or not has_vectors or len(text) <= _SHORT:
                        assert_same(splitter.results(text), results, text, splitter, isa)


def assert_same(found, expected, text, *context):
    """For two Results, which may be too long for pytest to show."""
    if found != expected:
        for operation, ours, theirs in zip(native.OPERATIONS, found, expected, strict=True):
            assert_same_items(ours, theirs, text, operation, *context)


def assert_same_items(found, expected, text, *context):
    if found == expected:
        return
    pairs = enumerate(zip(found, expected, strict=False))
    index = next((i for i, (a, b) in pairs if a != b), min(len(found), len(expected)))
    item = (expected[index:] or found[index:])[0]
    offset = item if isinstance(item, int) else item[0]
    start = max(0, offset - 24)
    pytest.fail(
        f"{', '.join(map(str, context))}: item {index} differs\n"
        f"found    {found[max(0, index - 2) : index + 4]}\n"
        f"expected {expected[max(0, index - 2) : index + 4]}\n"
        f"in {len(text)} bytes, from {start}: {text[start : offset + 24]!r}"
    )
