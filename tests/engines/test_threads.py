"""Several threads on one text give what one thread gives."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from support import oracle, subjects
from support.compare import assert_same_items

SIZE = 700_000
"""Enough for several shares."""


def check(splitter, text, expected):
    for threads, vector in [(0, False), (1, True), (2, True), (2, False), (7, False)]:
        count, ends = splitter.parallel_ends(text, threads, vector=vector)
        assert_same_items(ends, expected, text, splitter, f"{threads} threads")
        assert count == len(expected)


@pytest.mark.parametrize("name", subjects.NAMES)
def test_mixed_text(name):
    text = subjects.mixed_text(3, SIZE // 7) * 7
    forms = subjects.splitters()[name]
    expected = oracle.expected(subjects.spec(name), text).ends
    for splitter in forms:
        check(splitter, text, expected)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("llama3", ""),
        ("llama3", "short text"),
        ("llama3", "x" + "1" * SIZE),
        ("llama3", "\n" + " " * SIZE + "\n a b"),
        ("o200k", "A" + "中" * (SIZE // 3) + "b"),
        ("far_ahead", "a" + "b" * SIZE + "z\n" + "a" + "b" * SIZE),
    ],
    ids=["empty", "short", "digits", "spaces", "han", "lazy"],
)
def test_texts_with_no_place_where_the_state_is_known(name, text):
    expected = oracle.expected(subjects.spec(name), text).ends
    for splitter in subjects.splitters()[name][:2]:
        check(splitter, text.encode(), expected)


@pytest.mark.parametrize("capacity", [0, 1, 100_001])
def test_a_small_array_gets_the_first_ends(capacity):
    count, ends = subjects.splitters()["llama3"][0].parallel_ends(
        b" abc" * SIZE, 3, capacity=capacity
    )
    assert count == SIZE
    assert ends == list(range(4, 4 * capacity + 1, 4))


@pytest.mark.parametrize("capacity", [3, 100_001, 500_000])
def test_a_text_too_large_for_the_cache(capacity):
    """Its ends are copied by stores that need an aligned address."""
    word, words = b" " + b"a" * 40, 450_000
    count, ends = subjects.splitters()["llama3"][0].parallel_ends(
        word * words, 2, capacity=capacity
    )
    assert count == words
    assert ends == list(range(41, 41 * min(capacity, words) + 1, 41))


def test_one_splitter_serves_many_threads_at_once():
    texts = [subjects.mixed_text(seed, 20_000) for seed in range(4)]
    expected = [oracle.expected(subjects.spec("o200k"), text).ends for text in texts]
    with ThreadPoolExecutor(4) as pool:
        for splitter in subjects.splitters()["o200k"]:
            assert list(pool.map(splitter.ends, texts * 20)) == expected * 20
