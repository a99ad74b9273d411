"""The command `explain`."""

import re

import pytest


def findings(cli, pattern):
    outcome = cli("explain", "--pattern", pattern)
    assert outcome.status == 0
    return outcome.out.split("Findings for stage 1\n")[1]


def marked(report, phrase):
    """The position and the text above each row of carets that follows the phrase."""
    blocks = re.findall(rf"{phrase}.*\n {{6}}(.*)\n {{6}}( *)(\^+)", report)
    return sorted((len(gap), line[len(gap) :][: len(carets)]) for line, gap, carets in blocks)


def test_the_report_has_every_step(cli):
    report = cli("explain", "--pattern", r"ab|ac|[^\s\p{L}]+(?!\d)").out
    parsed, simplified = report.split("Tree, simplified")
    assert '    first of\n      "ab"\n      "ac"\n' in parsed
    assert "          [^\\s\\p{L}]\n        not followed by\n          \\d\n" in parsed
    assert '      sequence\n        "a"\n        [b-c]\n' in simplified
    assert "Engine for stage 1: automaton as bit streams" in report
    assert re.search(r'other +"1" "\." "0" "2" "3" +\[\^\\s\\p\{L\}\]\n', report)
    assert re.search(r'L\d +"a"\n', report)
    assert re.search(r'R\d +"b"\n', report)
    assert "store(block.marks[kCut]" in report


@pytest.mark.parametrize(
    ("pattern", "dead"),
    [
        (r"\w+|\d+| ", [(4, r"\d+")]),
        ("a|ab", [(2, "ab")]),
        ("ab|a", []),
        ("a|b|a", [(4, "a")]),
        ("x(?:a|ab)", [(6, "ab")]),
        ("x(?:a|ab)y", []),
        ("x(?>a|ab)y", [(6, "ab")]),
        (r"\w+|(?:a|b)c", [(4, "(?:a|b)c")]),
        (r"\s+|\s+(?!\S)|a|a+", [(4, r"\s+(?!\S)"), (16, "a+")]),
        ("a*|b", []),
        (r"\R|x", []),
    ],
)
def test_alternatives_that_never_win(cli, pattern, dead):
    report = findings(cli, pattern)
    assert marked(report, "can never win") == dead
    assert ("Every alternative is needed" in report) == (not dead)


def test_an_alternative_that_wins_but_is_not_needed(cli):
    report = findings(cli, r"a|\w")
    assert (marked(report, "is redundant"), marked(report, "never win")) == ([(0, "a")], [])


def test_unmatched_text(cli):
    assert "Every character of every text lies in a match." in findings(cli, r"\s+|\S+")
    report = findings(cli, r"\S+|\s+(?!\S)")
    assert 'No alternative matches " " in " a", at position 0.' in report
    assert "left unmatched: \\s\n" in report


def test_the_backtracker_gives_its_reason(cli):
    report = cli("explain", "--pattern", r"\s", "--pattern", r"(\w)\1").out
    assert "Engine for stage 2: backtracker, as it has a backreference" in report
    assert "the text of group 1" in report
    assert "not examined" in report


def test_graphviz(cli):
    graph = cli("explain", "--pattern", r'"+|\\+', "--dot").out
    assert graph.startswith("digraph splitter {\n")
    assert graph.count("{") == graph.count("}")
    labels = re.findall(r'label="((?:[^"\\]|\\.)*)"[],;]', graph)
    assert len(labels) == graph.count("label=")
    assert r"L2\n\"\\\"\"" in labels
    assert 'part0_L2 -> part0_L2 [label="quote"];' in graph


@pytest.mark.parametrize(
    ("pattern", "said"),
    [
        ("Ahab|Stubb", "Looks for `Ahab`, `Stubb`, at the start of a match, by the bytes at"),
        (r"\w+@[a-z]", "Looks for `@[a-z]`, from byte 1 of a match on"),
        (r"([0-9a-f]{32})\1", "Looks for `[0-9a-f]`, at the start of a match, as a run of 32"),
        (r"\w+", "None, as all that every match holds is common in text."),
        ("x*", "None, as a match can be empty."),
        (r"\w+|\W", "None, as every character lies in a match."),
    ],
)
def test_the_filter_and_why(cli, pattern, said):
    assert f"  Filter\n    {said}" in cli("explain", "--pattern", pattern).out
