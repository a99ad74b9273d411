"""The patterns.json format. A file that these tests accept must open in every later release."""

import json

import pytest

from pcre_cpp_gen.errors import InputError, PatternWarning
from pcre_cpp_gen.inputs import check_name, read_patterns_json
from pcre_cpp_gen.spec import Behavior, Dialect, Engine, SplitterSpec, Stage


@pytest.fixture
def read(tmp_path):
    def read(content, **defaults):
        (tmp_path / "patterns.json").write_text(json.dumps(content, indent=1))
        return read_patterns_json(tmp_path / "patterns.json", **defaults)

    return read


def test_every_form_of_entry(read):
    chain = {
        "stages": ["a", {"pattern": "b", "behavior": "isolated", "invert": False}],
        "dialect": "oniguruma",
        "behavior": "removed",
        "invert": True,
        "unicode_version": "16.0",
        "engine": "backtrack",
        "captures": True,
        "models": ["one", "two"],
        "source": "a paper",
    }
    mixed = {"stages": [{"pattern": "#+", "dialect": "hiperx"}], "engine": None}
    assert read({"flat": " a", "one": {"pattern": "b"}, "chain": chain, "mixed": mixed}) == [
        SplitterSpec("flat", (Stage(" a"),)),
        SplitterSpec("one", (Stage("b"),)),
        SplitterSpec(
            "chain",
            (Stage("a", Dialect.ONIGURUMA, Behavior.REMOVED, True), Stage("b", Dialect.ONIGURUMA)),
            "16.0",
            Engine.BACKTRACK,
            captures=True,
        ),
        SplitterSpec("mixed", (Stage("#+", Dialect.HIPERX),)),
    ]


def test_defaults_yield_to_the_file(read):
    content = {"flat": "a", "own": {"pattern": "b", "dialect": "pcre", "captures": False}}
    assert read(content, dialect="tiktoken", captures=True, engine=None) == [
        SplitterSpec("flat", (Stage("a", Dialect.TIKTOKEN),), captures=True),
        SplitterSpec("own", (Stage("b"),)),
    ]


def test_any_name_gets_an_identifier_of_its_own(read):
    names = {
        "zip code": "zip_code_2",
        "zip_code": "zip_code",
        "C++": "C",
        "c#": "c_2",
        "3d": "pattern_3d",
        "*/": "pattern",
        "né": "n_u00e9",
        "stages": "stages",
        "x" * 300: "x" * 120,
    }
    specs = read(dict.fromkeys(names, "a"))
    assert {spec.key or spec.name: spec.name for spec in specs} == names
    for spec in specs:
        check_name(spec.name)


def test_a_note_is_a_warning(read):
    with pytest.warns(PatternWarning, match="x: lower the text first"):
        (spec,) = read({"x": {"pattern": "a", "note": "lower the text first"}})
    assert spec.notes == ("x: lower the text first",)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (3, 'line 2, column 7: "x" must be a pattern or an object, not a whole number'),
        (["a"], "not an array\nfix: write a chain as"),
        ({}, 'lacks the key "stages"'),
        ({"stags": ["a"]}, 'line 3, column 3: unknown key "stags"\nfix: did you mean "stages"'),
        ({"stages": "a"}, '"stages" must be an array, not a string'),
        ({"stages": []}, '"stages" is empty'),
        ({"stages": ["a"], "pattern": "b"}, 'both "pattern" and "stages"'),
        ({"stages": [{"invert": True}]}, 'line 4, column 4: this object lacks the key "pattern"'),
        ({"stages": [{"pattern": "a", "behaviour": "x"}]}, 'did you mean "behavior"'),
        ({"pattern": "a", "behavior": "remove"}, 'line 4, column 15: .*\n.*mean "removed"'),
        ({"pattern": "a", "invert": "false"}, "line 4, column 13: invert must be true or false"),
        ({"pattern": "a", "unicode_version": 9}, 'the Unicode version "9"'),
        ({"pattern": "a", "models": [1]}, 'an item of "models" must be a string'),
        ({"pattern": "a", "target": "app"}, '"target" belongs to the build'),
        ("\ud83d", "half of a surrogate pair"),
        ("(a", 'line 2, column 7, in "x": '),
    ],
)
def test_bad_entries(read, entry, message):
    with pytest.raises(InputError, match=message):
        read({"x": entry})


@pytest.mark.parametrize(("content", "message"), [({}, "no splitter"), ({"": "a"}, "not be empty")])
def test_bad_files(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
