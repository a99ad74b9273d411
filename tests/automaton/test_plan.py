import pytest

from pcre_cpp_gen import PatternError
from support import native

HUNDREDS_OF_CLASSES = "|".join(f"{chr(0x4E00 + i)}{chr(0x6000 + i)}" for i in range(140))

BEYOND_THE_AUTOMATON = [
    (r"(a)\1", "it has a backreference"),
    (r"(a)?(?(1)b|c)", "it has a conditional on a group"),
    (r"(?<=(?>ab|a)b)c", "an atomic group inside a lookbehind"),
    (r"(?<=a(?=bc))b", "a lookahead of more than one character inside a lookbehind"),
    (r"(?<=\Ga)b", r"\\G inside a lookbehind"),
    (r"a{5000}", "more than 4,000 program nodes"),
    (HUNDREDS_OF_CLASSES, "more than 255 character classes"),
    (r"[ab]{24}a", "over the budget"),
]


@pytest.mark.parametrize(
    ("pattern", "engine"),
    [
        (r"\d{1,3}(?=(?:\d{3})*\b)", "bitstream"),
        (r"(?<=\bun|^)\p{L}+", "bitstream"),
        (r"\Ga|(?m)^b$", "bitstream"),
        (r"(?(?=a)ab|c)", "bitstream"),
        (r"(?:x+x+)+y", "bitstream"),
        (r"a{150}", "tables"),
    ],
)
def test_auto_takes_the_first_engine_that_fits(pattern, engine):
    assert native.plan(native.spec(pattern)).engine_name == engine


@pytest.mark.parametrize(("pattern", "reason"), BEYOND_THE_AUTOMATON, ids=range(8))
def test_what_the_automaton_cannot_serve(pattern, reason):
    assert native.plan(native.spec(pattern)).engine_name == "backtrack"
    with pytest.raises(PatternError, match=reason):
        native.plan(native.spec(pattern, engine="automaton"))


def test_a_stage_that_is_over_budget_leaves_the_others_on_the_automaton():
    chain = native.spec(r"\d", r"\S+", r"[ab]{24}a", r"\p{L}+", "x")
    assert native.plan(chain).engine_name == "bitstream+backtrack+bitstream"
