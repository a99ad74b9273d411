"""Every character gets its class, whatever stands beside it and whatever was split before."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import native, oracle, subjects
from support.compare import assert_exact, assert_same, assert_same_items
from support.subjects import many_scripts

CODE_POINTS = [*range(0xD800), *range(0xE000, 0x110000)]
# Each class is a different piece or match, and the two have different tables of the same shape.
CASES = native.spec(r"\p{Lu}+|\p{Ll}+|\p{Lo}+|\p{M}+|\p{N}+|\p{P}+|\p{S}+|\x{FFFD}\x{FFFD}")
SWAPPED = native.spec(r"\p{Ll}\p{Ll}|\p{Lu}+|\p{Mn}+|\p{Nd}+|\p{Lo}\p{Lo}|\p{P}+|\p{So}+|\s+")


@pytest.fixture(scope="module")
def splitters():
    return native.build([CASES, SWAPPED])


@pytest.fixture(scope="module")
def repeating():
    """For the first, quotes are like bad bytes. For the second they are not, but can repeat."""
    return native.build([subjects.spec("gpt2"), native.spec(r"\p{P}+|\p{L}+|\p{S}+|\s|\d")])


def test_every_code_point_in_order(splitters):
    assert_exact(splitters[:1], ["".join(map(chr, CODE_POINTS))])


def test_every_code_point_of_three_bytes_or_fewer_beside_faults(splitters):
    faults = itertools.cycle([*subjects.INVALID_UTF8, b"A", b"a", b"1"])
    text = b"".join(chr(c).encode() + next(faults) for c in CODE_POINTS if c < 0x10000)
    assert_exact(splitters[:1], [text])


@pytest.mark.parametrize("page_count", [1, 2, 4, 5, 8, 9, 16, 33, 200])
def test_many_scripts_at_once(splitters, page_count):
    texts = [many_scripts(seed, page_count, size) for seed in range(3) for size in (40, 400, 5000)]
    assert_exact(splitters[:1], texts)


@pytest.mark.parametrize("odd_one", ["é", "\u2003", "\u2028", "\u2070", "\u3000", "𝟘", "©", "😀"])
def test_one_other_character_among_curly_quotes(repeating, odd_one):
    quotes = "“So,” she said—and that’s all… ‘No’ → € and so on, and so on, and on. ".encode()
    faults = (b"\x80", b"\xe2\x80", b"\xe2", b"\xc2", b"\xed\xa0\x80")
    base = quotes * 4 + b" plain words and 12 numbers" * 4
    places = [*range(0, 200, 7), *range(60, 70), *range(len(base) - 70, len(base) + 1)]
    texts = [base[:at] + odd_one.encode() + base[at:] for at in places]
    texts += [base[:at] + faults[at % 5] + base[at:] for at in places]
    texts += [quotes * 55 + b"a" * shift + odd_one.encode() + base for shift in range(0, 90, 11)]
    texts += [
        b"word " * 300 + b"a" * shift + odd_one.encode() + b" word" * 300 for shift in range(64)
    ]
    for splitter in (*repeating, subjects.splitters()["llama3"][0]):
        assert_exact([splitter], texts)


def test_splitters_take_turns_on_one_thread(splitters, isa):
    for seed in range(40):
        text = many_scripts(seed // 2, 3, 100)
        for splitter in splitters:
            expected = oracle.expected(splitter.spec, text)
            assert_same(splitter.results(text), expected, text, splitter)


def test_threads_split_other_scripts_at_the_same_time(splitters, isa):
    jobs = [
        (splitter, many_scripts(seed, 6, 20_000)) for seed in range(2) for splitter in splitters
    ]
    expected = [oracle.expected(splitter.spec, text).ends for splitter, text in jobs]
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda job: job[0].ends(job[1]), jobs * 10)
        for ours, theirs, (splitter, text) in zip(found, expected * 10, jobs * 10, strict=True):
            assert_same_items(ours, theirs, text, splitter)
