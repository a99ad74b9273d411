"""Words, vectors and blocks must leave no trace in the result."""

import pytest

from support import native, subjects
from support.compare import assert_exact
from support.subjects import BLOCK

each_subject = pytest.mark.parametrize("name", subjects.NAMES)


def test_the_subjects_cover_every_form():
    for forms in subjects.splitters().values():
        names = [set(splitter.plan.engine_name.split("+")) for splitter in forms]
        assert names[1:] == [{"tables"}, {"backtrack"}]
    assert subjects.splitters()["o200k"][0].plan.engine_name == native.FORMS[0]


@each_subject
@pytest.mark.parametrize(
    "sample", ["They'll pay 1234  for\n\n az ", "да 中文 12😀 a’z\u3000\u3000é"]
)
def test_every_length(name, sample):
    text = (sample * BLOCK).encode()
    near_edges = [edge + step for edge in (256, 512, 1024, 1536) for step in range(-3, 4)]
    sizes = [*range(200), *near_edges, *range(BLOCK - 72, BLOCK + 4)]
    assert_exact(subjects.splitters()[name][:2], [text[:size] for size in sizes])


@each_subject
@pytest.mark.parametrize("unit", ["a'll  \n 12345 Xyz!\n/", "aЖ's 1٣  中z😀\u3000"])
def test_every_alignment(name, unit):
    assert_exact(subjects.splitters()[name], [subjects.at_every_alignment(unit.encode())])


@each_subject
@pytest.mark.parametrize(
    "rest",
    ["’s 12 az".encode(), "да 中文 ".encode() * 40, b"\xff a" * 99],
    ids=["few", "many", "bad"],
)
def test_ascii_up_to_any_word(name, rest):
    start = b"They'll pay 1234  for\n\n az " * BLOCK
    sizes = [word * 64 + step for word in (1, 2, 3, 4, 5, 62, 63, 64) for step in (-2, -1, 0, 1)]
    assert_exact(subjects.splitters()[name][:2], [start[:size] + rest for size in sizes])


@each_subject
def test_mixed_texts(name):
    texts = [subjects.mixed_text(seed, 5 * BLOCK) for seed in range(3)]
    texts += (subjects.mixed_text(seed, 700) for seed in range(30))
    assert_exact(subjects.splitters()[name], texts)


@pytest.mark.parametrize(
    ("name", "start", "run", "endings"),
    [
        ("llama3", "x\n", " ", ["", "x", "\n", "\nx"]),
        ("llama3", "\n", "\u3000", ["x", "\n"]),
        ("llama3", "x", "1", ["", "1", "11x"]),
        ("o200k", "A", "中", ["", "a", "A", "'s"]),
        ("o200k", "中", "A", ["", "a", "中"]),
        ("o200k", "!", "\u0301", ["!", "a"]),
        ("far_ahead", "a", "é", ["", "z", "\nz"]),
        ("empty_matches", " ", "a", ["", "B"]),
        ("removing_chain", "a", " ", ["", "b"]),
        ("removing_chain", "a", "!", ["", " "]),
    ],
)
def test_a_run_that_only_its_end_decides(name, start, run, endings):
    lengths = (63, 64, 65, 255, 256, 511, 512, 513, 3 * BLOCK + 1)
    texts = [start + run * length + ending for length in lengths for ending in endings]
    assert_exact(subjects.splitters()[name], [*texts, "".join(texts)])


@pytest.mark.parametrize("count", [3 * BLOCK, 3 * BLOCK + 1, 300 * BLOCK + 2])
@pytest.mark.parametrize("digit", ["7", "٣"])
def test_digits_are_grouped_from_the_far_end(isa, digit, count):
    size = len(digit.encode())
    expected = [size * end for end in range(count % 3 or 3, count + 1, 3)]
    for splitter in subjects.splitters()["thousands"]:
        assert splitter.ends(digit * count) == expected
        assert splitter.findall(digit * count + "x") == []
