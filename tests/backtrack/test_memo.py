"""The memo never changes an answer.

Only a hard text turns it on, and no oracle gets through one. So these backtrackers have next to no
steps to spend first, and ask the memo wherever paths join.
"""

import contextlib
import os
from collections import Counter

import pytest

from pcre_cpp_gen.backtrack import builder, steps
from support import matchers, native, oracle, pcre2, random_patterns

FIRST_SEED, LAST_SEED = map(int, os.environ.get("PCRE_TO_CPP_SEEDS", "0-1").split("-"))

HARD = [
    r"(?:a+a+)+b|a",
    r"(a*)*b|(a)",
    r"(?:(a)|(b)|(é))*?c|.",
    r"(?=(\w+)(c?))\w",
    r"(?=(?:(a)|(b)|é)*(c|$))..",
    r"(?=(?:(a+)b?)+(?>(é*))c)a|b",
    r"(?!(?:(a)|b)+c)(\w)",
    r"(?>(?:(a)|ab|(b))+)c|.",
    r"(?>\w*b)c|.",
    r"\w*(?=(\w*?)c)(?>[aé]+)b",
    r"(?:(a|ab|b){2,30}é?){2,}c|.",
    r"(?:(a?)(b?)){9,}c",
    r"(?:(?:a|(b*))*é?)*c|",
    r"(?<=(?=(\w*)c)..)\w",
    r"(?:\G\w|(?<=\G.)a)+c?",
    r"(?=\w*?(?<=\G..)a)\w|b",
    r"(?(?=(\w+)c)(a|b)|é+)",
    r"\w*?",
]


@pytest.fixture
def hasten_memo(monkeypatch):
    def hasten(first_steps):
        monkeypatch.setattr(steps, "BEFORE_MEMO", steps.Allowance(first_steps, 0, 0))
        monkeypatch.setattr(builder, "CHEAP_STEPS", 0)

    return hasten


def check(patterns, short_texts, long_texts):
    """Long texts cross the memo's blocks. PCRE2 may give up on them."""
    tally = Counter()
    for splitter in native.build(native.spec(p, engine="backtrack") for p in patterns):
        for text in short_texts + long_texts:
            with contextlib.suppress(pcre2.Pcre2Error):
                expected = oracle.expected(splitter.spec, text, pcre2.spans).findall
                assert splitter.findall(text) == expected, (splitter, text)
                tally["texts"] += 1
    for matcher in matchers.build(patterns):
        tally += matchers.assert_follows_pcre2(matcher, short_texts, ask_regex=False)
        for text in long_texts:
            with contextlib.suppress(pcre2.Pcre2Error):
                expected = matchers.pcre2_find(matcher.pattern, "search", text)
                assert matcher.find("search", text) == expected, (matcher.pattern, text)
    assert tally["texts"] > 0.9 * len(patterns) * len(short_texts + long_texts)
    assert tally["matches"] > 0.05 * tally["compared"]


@pytest.mark.parametrize("first_steps", [0, 9])
def test_scopes_loops_and_groups(hasten_memo, first_steps):
    hasten_memo(first_steps)
    texts = random_patterns.texts(first_steps, 80, longest=7, alphabet="aaabbéc ")
    check(HARD, texts, [" ".join(texts[:30]), "c".join(texts[30:60])])


def test_lookbehind_of_any_length(hasten_memo):
    hasten_memo(0)
    patterns = [
        r"(?<=a\w*)b",
        r"(?<!c(?:a|ab|é)*)\w\w?",
        r"(?<=(?=\w*c)[ab]+)|b",
        r"(?<=b(?>a+|é)+).",
    ]
    texts = random_patterns.texts(0, 60, longest=9, alphabet="aaabbéc")
    for splitter in native.build(native.spec(p, engine="backtrack") for p in patterns):
        for text in [*texts, "".join(texts)]:
            assert splitter.results(text) == oracle.expected(splitter.spec, text), (splitter, text)


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_random_patterns(hasten_memo, seed):
    hasten_memo(seed % 2 * 5)
    patterns = random_patterns.patterns(seed, 300, captures=True)
    with_scopes = [p for p in patterns if any(s in p for s in ("(?=", "(?!", "(?>", ")+", ")*"))]
    texts = random_patterns.texts(seed, 60, longest=7)
    check(with_scopes[:24], texts[:30], ["\n".join(texts[:30]), " ".join(texts[30:])])
