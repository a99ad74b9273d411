"""make_spec: names, sources and options."""

import pytest

from pcre_cpp_gen.errors import PatternError, PatternWarning
from pcre_cpp_gen.inputs import make_spec, presets
from pcre_cpp_gen.spec import Behavior, Dialect, Engine, SplitterSpec, Stage


def test_defaults():
    assert make_spec("words", patterns=[" a"]) == SplitterSpec("words", (Stage(" a"),), "18.0")


def test_options_apply_to_every_stage():
    spec = make_spec(
        "x",
        patterns=["a", ""],
        dialect="tiktoken",
        behavior="REMOVED",
        invert=True,
        unicode_version="15.1",
        engine="backtrack",
        captures=True,
    )
    stages = tuple(Stage(p, Dialect.TIKTOKEN, Behavior.REMOVED, True) for p in ("a", ""))
    assert spec == SplitterSpec("x", stages, "15.1", Engine.BACKTRACK, captures=True)


@pytest.mark.parametrize("version", ["16", "16.0", "16.0.0", 16.0])
def test_spellings_of_a_version(version):
    assert make_spec("x", patterns=["a"], unicode_version=version).unicode_version == "16.0"


def test_a_preset_takes_the_name_and_options():
    spec = make_spec("mine", preset="clip", unicode_version="16.0")
    assert spec == SplitterSpec("mine", presets()["clip"].spec.stages, "16.0")
    assert spec.origin == ("--preset", "clip")
    assert (spec.stages[0].behavior, spec.stages[0].invert) == (Behavior.REMOVED, True)


def test_an_inexact_preset_warns():
    with pytest.warns(PatternWarning, match='falcon.*cuts inside "ü"'):
        make_spec("x", preset="falcon")


@pytest.mark.parametrize("name", ["", "1a", "a-b", "a b", "a\n", "é", "../a", "a" * 129, None])
def test_bad_names(name):
    with pytest.raises(PatternError, match="the name"):
        make_spec(name, patterns=["a"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no pattern was given"),
        ({"patterns": ["a"], "preset": "gpt2"}, "a pattern and a preset were given together"),
        ({"patterns": [b"a"]}, "must be given as a str, not bytes"),
        ({"preset": "lama3"}, 'unknown preset "lama3"'),
        ({"preset": "bloom", "dialect": "pcre"}, "a preset sets the option dialect itself"),
        ({"tokenizer_json": "t.json", "behavior": "removed"}, "sets the option behavior"),
        ({"patterns": ["a"], "dialect": "onigurma"}, 'did you mean "oniguruma"'),
        ({"patterns": ["a"], "behavior": "MergedWithNext"}, 'did you mean "merged_with_next"'),
        ({"patterns": ["a"], "engine": ""}, "auto, automaton, backtrack"),
        ({"patterns": ["a"], "unicode_version": "15"}, "15.1, 16.0, 17.0, 18.0"),
        ({"patterns": ["a"], "invert": "no"}, "invert must be true or false"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(PatternError, match=message):
        make_spec("x", **options)
