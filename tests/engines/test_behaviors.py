"""Behaviors, `invert` and chains, in every form."""

import itertools
import random

import pytest
from tokenizers import Regex, pre_tokenizers

from pcre_cpp_gen.spec import Behavior
from support import native, oracle, random_patterns
from support.compare import assert_exact

VARIANTS = list(itertools.product([b.value for b in Behavior], (False, True)))
# Matches that touch, gaps of any length, and empty matches beside both.
DELIMITERS = r"-|ab|(?=é)|(?<=b)"
STAGE_PATTERNS = (
    r"\s",
    r"\w{1,2}",
    "a+|b",
    "^.",
    r".\z",
    r"\b",
    "a*",
    r"(?<!a)[b ]",
    r"[^a]+(?=a)",
)
SHORT_TEXTS = ["".join(t) for n in range(6) for t in itertools.product("-abé", repeat=n)]


def random_chain(seed):
    rng = random.Random(seed)
    # Over the seeds, every variant comes first once.
    variants = [VARIANTS[seed % len(VARIANTS)], *rng.choices(VARIANTS, k=rng.choice((1, 1, 2)))]
    return native.spec(*(native.stage(rng.choice(STAGE_PATTERNS), *v) for v in variants))


def build_in_forms(specs):
    built = iter(native.build(plan for spec in specs for plan in native.in_forms(spec)))
    return [[next(built) for _ in native.FORMS] for _ in specs]


@pytest.fixture(scope="module")
def single_stages():
    specs = [native.spec(native.stage(DELIMITERS, *variant)) for variant in VARIANTS]
    return dict(zip(VARIANTS, build_in_forms(specs), strict=True))


@pytest.fixture(scope="module")
def chains():
    return build_in_forms([random_chain(seed) for seed in range(len(VARIANTS))])


@pytest.mark.parametrize(
    ("behavior", "invert", "pieces"),
    [
        ("isolated", False, ["xy", "-", "-", "z"]),
        ("characters", False, ["x", "y", "-", "-", "z"]),
        ("removed", False, ["xy", "z"]),
        ("removed", True, ["-", "-"]),
        ("merged_with_previous", False, ["xy-", "-", "z"]),
        ("merged_with_next", False, ["xy", "-", "-z"]),
        ("contiguous", False, ["xy", "--", "z"]),
    ],
)
def test_what_each_behavior_means(single_stages, behavior, invert, pieces):
    for splitter in single_stages[behavior, invert]:
        assert splitter.pieces("xy--z") == pieces
        assert splitter.matches("xy--z") == ["-", "-"]


@pytest.mark.parametrize(("behavior", "invert"), VARIANTS)
def test_one_stage(single_stages, behavior, invert):
    assert_exact(single_stages[behavior, invert], [*SHORT_TEXTS, "".join(SHORT_TEXTS) * 2])


@pytest.mark.parametrize("number", range(len(VARIANTS)))
def test_chain(chains, number):
    texts = random_patterns.texts(number, 150, longest=20)
    assert_exact(chains[number], [*texts, "".join(texts) * 5])


def test_chain_of_both_engines():
    words, doubled = native.stage(r"\s+", "removed"), native.stage(r"(.)\1", "merged_with_next")
    texts = random_patterns.texts(0, 200, longest=30)
    for splitter in native.build([native.spec(words, doubled), native.spec(doubled, words, "b")]):
        assert set(splitter.plan.engine_name.split("+")) == {"bitstream", "backtrack"}
        assert_exact([splitter], [*texts, "".join(texts) * 5])


@pytest.mark.parametrize(("behavior", "invert"), [v for v in VARIANTS if v[0] != "characters"])
def test_the_oracle_agrees_with_tokenizers(behavior, invert):
    # Oniguruma treats an empty match beside another match differently, so this pattern has none.
    pattern = "-|ab|(?<=é)(?=é)"
    theirs = pre_tokenizers.Split(Regex(pattern), behavior, invert)
    for text in SHORT_TEXTS:
        spans = oracle.expected(native.stage(pattern, behavior, invert), text).split
        pieces = [text.encode()[start:end].decode() for start, end in spans]
        assert pieces == [piece for piece, _ in theirs.pre_tokenize_str(text)], text
