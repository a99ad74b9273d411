"""Each kind of pre-tokenizer step, alone and in random chains, compiled, against tokenizers."""

import os
import random
import warnings

import pytest

from pcre_cpp_gen.errors import PatternWarning
from pcre_cpp_gen.inputs import make_spec
from pcre_cpp_gen.unicode import database
from support import hugging_face, native
from support.hugging_face import BEHAVIORS, byte_level, byte_mapped, sequence, split

FIRST_SEED, LAST_SEED = map(int, os.environ.get("PCRE_TO_CPP_SEEDS", "0-2").split("-"))
REGEXES = (
    *(r"\s+", r"\d{1,2}", r"\p{L}+", r" ?\w", r"[ab]{2}+", "a*", "|a", r"\b", "^.", ".$", "(?=1)"),
    *(r"(?i)B|é", r"(?<=a)\W", r"[^\s&&\P{N}]", r"(.)\1", r"\A1|a\z", "[0-9]{2}"),
)
STRINGS = (" ", "a", "ab", "", ".", "[", "\n", "é", "Ġ", "Ã©", "\\d", "- &&")
ALPHABET = (*"aaab B  \n\t112.,-[_$é²٣中。▁\u00a0\u200d\u0301😀", "'s", "\\d", "- &&")
DIGITS = {"type": "Digits", "individual_digits": True}
WHITESPACE_SPLIT = {"type": "WhitespaceSplit"}


@pytest.fixture
def spec_of(tmp_path):
    def spec_of(step, **options):
        (tmp_path / "tokenizer.json").write_text(hugging_face.tokenizer_json(step))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PatternWarning)
            return make_spec("x", tokenizer_json=tmp_path / "tokenizer.json", **options)

    return spec_of


def random_texts(rng, alphabet=ALPHABET):
    return ["".join(rng.choices(rng.sample(alphabet, 6), k=i % 16)) for i in range(120)]


def random_step(rng):
    behavior, invert = rng.choice(list(BEHAVIORS)), rng.random() < 0.3
    return rng.choice(
        [
            *[split(behavior, invert, Regex=rng.choice(REGEXES))] * 4,
            *[split(behavior, invert, String=rng.choice(STRINGS))] * 2,
            {"type": "Digits", "individual_digits": invert},
            {"type": "Punctuation", "behavior": BEHAVIORS[behavior]},
            {"type": "CharDelimiterSplit", "delimiter": rng.choice(" a.Ġ")},
            {"type": rng.choice(["Whitespace", "WhitespaceSplit", "BertPreTokenizer"])},
        ]
    )


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED))
def test_random_chains(spec_of, seed):
    rng = random.Random(seed)
    chains = []
    for _ in range(40):
        steps = [random_step(rng) for _ in range(rng.randint(1, 3))]
        if maps_bytes := rng.random() < 0.3:
            steps.insert(rng.randint(0, len(steps)), byte_level(use_regex=rng.random() < 0.3))
        spec = spec_of(sequence(*steps), engine=rng.choice(["auto", "auto", "backtrack"]))
        # A note admits a difference; the tests below say how far that goes.
        if not spec.notes:
            chains.append((spec, steps, byte_mapped if maps_bytes else str))
    assert len(chains) > 20
    splitters = native.build(spec for spec, _, _ in chains)
    for splitter, (_, steps, rewrite) in zip(splitters, chains, strict=True):
        oracle = hugging_face.pre_tokenizer(sequence(*steps))
        for text in random_texts(rng):
            assert list(map(rewrite, splitter.pieces(text))) == oracle(text), (steps, text)


def test_steps_without_a_pattern_on_every_character(spec_of):
    """Their tables come from Unicode 8.0, 16.0 and 17.0."""
    steps = [DIGITS, WHITESPACE_SPLIT]
    steps += ({"type": name} for name in ("Punctuation", "Whitespace", "BertPreTokenizer"))
    newest = database("18.0")
    unused = newest.category("Cn") | newest.category("Co") | newest.category("Cs")
    # A range of thousands is one script's letters, so its two ends stand for it.
    text = "".join(
        f"a{chr(code_point)}"
        for low, high in (~unused).ranges
        for code_point in range(low, high + 1)
        if min(code_point - low, high - code_point) < 3000
    )
    for step, splitter in zip(steps, native.build(map(spec_of, steps)), strict=True):
        oracle = hugging_face.pre_tokenizer(step)
        for start in range(0, len(text), 2000):
            assert splitter.pieces(text[start : start + 2000]) == oracle(text[start : start + 2000])


def test_a_null_pre_tokenizer_leaves_the_text_whole(spec_of):
    (splitter,) = native.build([spec_of(None)])
    assert splitter.pieces(" a\n\n1 ") == [" a\n\n1 "]
    assert splitter.pieces("") == []


def test_steps_after_byte_level(spec_of):
    exact = [WHITESPACE_SPLIT, split(String="Ġa"), split(String="Ã©"), split(String=" ")]
    exact += [split("removed", Regex=r"\A[0-9]|[a-z](?!\.)")]
    exact_on_ascii = [DIGITS, {"type": "Whitespace"}, {"type": "BertPreTokenizer"}]
    steps = [*exact, *exact_on_ascii]
    specs = [spec_of(sequence(byte_level(), step)) for step in steps]
    for step, splitter in zip(steps, native.build(specs), strict=True):
        assert bool(splitter.spec.notes) == (step in exact_on_ascii)
        alphabet = ALPHABET if step in exact else list(filter(str.isascii, ALPHABET))
        oracle = hugging_face.pre_tokenizer(sequence(byte_level(), step))
        for text in random_texts(random.Random(0), alphabet):
            assert list(map(byte_mapped, splitter.pieces(text))) == oracle(text), (step, text)


def test_split_makes_just_the_cuts_of_steps_that_rewrite(spec_of):
    metaspace = {"type": "Metaspace", "replacement": "▁"}
    steps = [metaspace, sequence(DIGITS, byte_level(add_prefix_space=True, use_regex=True))]
    steps.append(sequence({"type": "UnicodeScripts"}, {"type": "FixedLength", "length": 3}))
    assert [splitter.pieces("a 12▁中") for splitter in native.build(map(spec_of, steps))] == [
        ["a", " 12", "▁中"],
        ["a", " ", "1", "2", "▁", "中"],
        ["a 1", "2▁中"],
    ]
