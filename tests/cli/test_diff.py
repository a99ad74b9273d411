"""The command `diff`."""

import json

import pytest

from support import oracle, shared


def diff(cli, first, second, *settings):
    return cli("diff", "--pattern", first, "--pattern", second, *settings)


def test_gpt2_is_minbpe_gpt2(cli):
    outcome = cli("diff", "--preset", "gpt2", "--preset", "minbpe_gpt2")
    assert outcome == (0, "equal: they split every text alike, and findall agrees too\n", "")


@pytest.mark.parametrize(("preset", "length"), [("llama3", 3), ("o200k", 2)])
def test_where_llama_cpp_departs(cli, preset, length):
    catalog = shared.catalog()
    patterns = [catalog[name]["stages"][0] for name in (preset, f"{preset}_llamacpp")]
    outcome = cli("diff", "--preset", preset, "--pattern", patterns[1])
    assert outcome.status == 1
    values = (line.split(":", 1)[1].strip() for line in outcome.out.splitlines()[1:4])
    text, *results = (json.JSONDecoder().raw_decode(value)[0] for value in values)
    assert len(text) == length
    for pattern, pieces in zip(patterns, results, strict=True):
        assert pieces == [
            text.encode()[a:b].decode() for a, b in oracle.expected(pattern, text).split
        ]
    assert results[0] != results[1]


def test_the_report(cli):
    report = (
        'different\n  shortest text: "ab"\n  first split:   ["a", "b"]\n  second split:  ["ab"]\n'
    )
    assert diff(cli, "a|ab", "ab|a") == (1, report, "")


def test_only_findall_differs(cli):
    outcome = diff(cli, "a", "a|[^a]+")
    assert (outcome.status, "only findall differs" in outcome.out) == (0, True)
    assert 'shortest text: ""' in diff(cli, "a", r"a|\A\z").out


def test_only_removed_pieces_differ(cli):
    outcome = diff(cli, " ", " +", "--behavior", "removed")
    assert outcome.status == 1
    assert "first ends:    [1, 2]\n  second ends:   [2]" in outcome.out


def test_settings_go_to_the_right_side(cli):
    assert diff(cli, r"\h", "[0-9a-fA-F]", "--dialect", "oniguruma").status == 0
    assert diff(cli, r"\h", r"\h", "--dialect", "oniguruma", "--dialect", "pcre").status == 1
    assert cli("diff", "--preset", "gpt2", "--pattern", "a", "--dialect", "tiktoken").status == 1
    outcome = diff(cli, r"\pL", r"\pL", "--unicode-version", "15.1", "--unicode-version", "16.0")
    assert (outcome.status, "add --unicode-version" in outcome.out) == (1, True)


def test_a_chain_in_a_file_against_one_pattern(cli, tmp_path):
    steps = [
        {"type": "Split", "pattern": {"Regex": regex}, "behavior": "Isolated", "invert": False}
        for regex in ("[0-9]+", "[a-z]+")
    ]
    file = tmp_path / "tokenizer.json"
    file.write_text(json.dumps({"pre_tokenizer": {"type": "Sequence", "pretokenizers": steps}}))
    assert cli("diff", "--tokenizer-json", file, "--pattern", "[a-z]+|[0-9]+").status == 0


def test_it_says_why_it_cannot_decide(cli):
    reason = "cannot decide: the second splitter has no automaton, as it has a backreference\n"
    assert diff(cli, "aa", r"(a)\1") == (2, "", reason)
    assert diff(cli, r"(a)\1", r"(?<x>a)\k<x>").status == 0


def test_it_takes_exactly_two(cli):
    outcome = cli("diff", "--preset", "gpt2")
    assert (outcome.status, "two splitters, not 1" in outcome.err) == (2, True)
