"""The machine itself. What it does once compiled is in tests/engines."""

import itertools

import pytest
import regex

from pcre_cpp_gen.automaton.bimachine import Mark
from support import native


def machine(*stages, **options):
    (part,) = native.plan(native.spec(*stages, engine="automaton", **options), False).parts
    return part.machine


def matches(bimachine, text):
    if not text:
        return [(0, 0)] * bimachine.matches_empty_text
    classes = [next(i for i, c in enumerate(bimachine.classes) if ord(x) in c) for x in text]
    spans = []
    for at, marks in enumerate(bimachine.marks(classes)):
        if Mark.EMPTY_MATCH_BEFORE in marks:
            spans.append((at, at))
        if Mark.IN_MATCH in marks:
            spans.append((at if Mark.MATCH_STARTS in marks else spans.pop()[0], at + 1))
        if Mark.EMPTY_MATCH_AFTER in marks:
            spans.append((at + 1, at + 1))
    return spans


ATOMS = ["a", "b", "[ab]", "(?:a|ab)", "(?:|a)", "(?>ab|a)"]
REPEATS = ["", "?", "*", "+?", "*+", "{2}", "{1,2}?"]
ASSERTIONS = ["", r"\b", "(?=b)", "(?!a*c)", "(?<=ab|c)", r"(?<!\ba)", "^", r"\G"]


@pytest.mark.parametrize("assertion", ASSERTIONS)
def test_every_small_pattern_on_every_small_text(assertion):
    texts = ["".join(t) for size in range(5) for t in itertools.product("abc", repeat=size)]
    texts += ["a ab", " aab b", "ab  a"]
    for atom, repeat, rest in itertools.product(ATOMS, REPEATS, ["", "b", "|c"]):
        pattern = f"{atom}{repeat}{assertion}{rest}"
        bimachine, oracle = machine(pattern), regex.compile(pattern)
        for text in texts:
            expected = [match.span() for match in oracle.finditer(text)]
            assert matches(bimachine, text) == expected, (pattern, text)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a+", "aa*"),
        ("a|ab", "a"),
        (r"\s+(?!\S)|\s+", r"\s+(?!\S)|\s"),
        (r"\p{L}++\d", r"\p{L}+\d"),
        (r"\bx", r"(?<!\w)x"),
    ],
)
def test_patterns_that_split_alike_have_the_same_machine(first, second):
    assert machine(first) == machine(second)


def test_the_order_of_preference_matters():
    assert machine("a|ab") != machine("ab|a")


def test_a_chain_is_as_small_as_the_pattern_that_does_the_same():
    assert machine(r"\d+|\D+", r"\d{1,3}|\D+") == machine(r"\d{1,3}|\D+")
