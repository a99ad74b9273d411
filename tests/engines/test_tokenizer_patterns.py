"""Real tokenizer patterns against the `regex` module."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import native, oracle, shared, subjects
from support.compare import assert_exact, assert_same_items

OTHER_PRESETS = ("gpt2", "r50k", "cl100k", "qwen2", "tekken")
PRESETS = ("llama3", "o200k", *OTHER_PRESETS)


@pytest.fixture(scope="module")
def built():
    others = native.build(map(subjects.spec, OTHER_PRESETS), optimize="-O1")
    return subjects.splitters() | {n: [s] for n, s in zip(OTHER_PRESETS, others, strict=True)}


@pytest.mark.parametrize("preset", PRESETS)
def test_runs_on_bit_streams(built, preset):
    assert built[preset][0].plan.engine_name == "bitstream"


def test_pieces_of_a_sentence(built, isa):
    text = "I'LL pay  12345\n\n for naïveHTTP"
    assert built["gpt2"][0].pieces(text) == (
        ["I", "'", "LL", " pay", " ", " 12345", "\n\n", " for", " naïveHTTP"]
    )
    assert built["o200k"][0].pieces(text) == (
        ["I'LL", " pay", " ", " ", "123", "45", "\n\n", " for", " naïve", "HTTP"]
    )


@pytest.mark.parametrize("preset", PRESETS)
def test_edge_cases(built, preset):
    assert_exact(built[preset], [*subjects.EDGE_CASES, "".join(subjects.EDGE_CASES)])


@pytest.mark.parametrize("preset", PRESETS)
def test_every_short_text_over_the_classes(built, preset):
    classes = built[preset][0].plan.parts[0].machine.classes
    samples = [chr(members.first) for members in classes]
    longest = 4 if len(samples) <= 10 else 3
    texts = [
        "".join(characters)
        for length in range(longest + 1)
        for characters in itertools.product(samples, repeat=length)
    ]
    assert_exact(built[preset], [*texts, "".join(texts)])


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(
    st.lists(
        st.text(max_size=8).map(str.encode)
        | st.text(" \t\r\n'sStTlLrReEvVdDmM0/.", max_size=8).map(str.encode)
        | st.binary(max_size=3)
    ).map(b"".join)
)
def test_any_text(built, text):
    for preset in PRESETS:
        assert_exact(built[preset], [text])


@pytest.mark.parametrize("corpus", shared.CORPORA)
@pytest.mark.parametrize("preset", PRESETS)
def test_corpora(built, preset, corpus):
    text = shared.corpus(corpus)
    splitter = built[preset][0]
    expected = oracle.ends_by_findall(splitter.spec.stages[0], text.decode())
    for isa in native.instruction_sets_with_emulation():
        with native.using(isa):
            assert_same_items(splitter.ends(text), expected, text, splitter, isa)
    assert_exact(built[preset], [text[:20_000]])
