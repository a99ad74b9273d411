"""What `check` compares with, and the texts that it tries."""

import itertools
import json

import pytest
import regex
import tokenizers

from pcre_cpp_gen.analysis.hard_cases import hard_cases
from pcre_cpp_gen.analysis.reference import Reference
from pcre_cpp_gen.spec import Behavior, Dialect, SplitterSpec, Stage
from pcre_cpp_gen.syntax import parse
from support import oracle, pcre2

TEXTS = ["".join(text) for size in range(5) for text in itertools.product("aZ \n", repeat=size)]
HUGGING_FACE_BEHAVIORS = [behavior for behavior in Behavior if behavior is not Behavior.CHARACTERS]


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("behavior", HUGGING_FACE_BEHAVIORS)
@pytest.mark.parametrize("pattern", ["a", "a*|Z", r"^\h|[\w&&[^a]]$", "(?m:a.)", r"\x{5A}\Z| \z"])
def test_oniguruma_beside_tokenizers(pattern, behavior, invert):
    reference = Reference(SplitterSpec("x", (Stage(pattern, Dialect.ONIGURUMA, behavior, invert),)))
    real = tokenizers.pre_tokenizers.Split(tokenizers.Regex(pattern), behavior.value, invert)
    for text in TEXTS:
        expected = [piece for piece, _ in real.pre_tokenize_str(text)]
        assert reference.results(text).split == expected, json.dumps(text)


@pytest.mark.parametrize(
    "pattern",
    [
        r"\h+|\v",
        r"[\ha]+|\V",
        r"\Qa \E|Z\Z",
        r"(?<x>.)\k<x>",
        r"(?<x>\w)\g<x>|(\s)\g'-1'",
        r"[]$[]|a$",
        r"[[:upper:]\x{61}]\z",
        "",
    ],
)
def test_pcre_spellings_and_chains_beside_pcre2(pattern):
    stages = (Stage("ZZ", behavior=Behavior.REMOVED), Stage(pattern, behavior=Behavior.CHARACTERS))
    spec = SplitterSpec("x", stages)
    reference = Reference(spec)
    for text in TEXTS:
        expected, found = oracle.expected(spec, text, pcre2.spans), reference.results(text)
        assert found.ends == expected.ends
        assert found.split == [text[start:end] for start, end in expected.split]
        assert found.findall == [text[start:end] for start, end in expected.findall]


@pytest.mark.parametrize(
    ("pattern", "faulty"),
    [
        (r"<\|endoftext\|>|\w", r"<\|endoftext\||\w"),
        (r"\d{1,500}", r"\d{1,501}"),
        (r"(\w{9})-\1", r"(\w{9})-\1\b"),
        (r"\p{L}+", r"[^\P{L}\U00010000-\U0010FFFF]+"),
        (" +", " {1,4096}"),
    ],
)
def test_hard_cases_find_a_planted_fault(pattern, faulty):
    def spans(source, text):
        return [match.span() for match in regex.finditer(source, text)]

    texts = hard_cases([parse(pattern, Dialect.PCRE, "18.0").root], lambda _: True)
    assert any(spans(pattern, text) != spans(faulty, text) for text in texts)
