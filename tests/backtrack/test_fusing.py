"""Instructions that the interpreter fuses on loading mean what they did apart."""

import random

import pytest

from pcre_cpp_gen.backtrack import steps
from support import matchers, pcre2

SETS = (r"\w", "[ab]", "[^,]", "[é中]")
COUNTS = ("", "?", "+", "*", "++", "{2}", "{4}", "{5}", "{1,3}", "{2,}", "{4,9}", "{0,8}", "{8,17}")


def random_pattern(rng):
    members, pattern = rng.choice(SETS), ""
    for _ in range(rng.randint(2, 4)):
        run = rng.choice((members, members, *SETS)) + rng.choice(COUNTS)
        pattern += rng.choice(("%s", "(%s)", "(%s),", ",(%s)", "(,%s)", "(?:,%s|;)", "%s()")) % run
    return rng.choice(("%s", "%s", "(?:%s){1,2};", r"%s\z")) % pattern


def random_text(rng):
    sizes = (0, 0, 1, 2, 3, 4, 7, 8, 9, 16)
    parts = ("a" * rng.choice(sizes) + rng.choice(",,,;é中") for _ in range(rng.randint(1, 5)))
    return "".join(parts)[: rng.choice((None, -1))]


@pytest.mark.parametrize("with_memo", [False, True])
def test_runs_with_groups_and_bytes_between_them(monkeypatch, with_memo):
    if with_memo:
        monkeypatch.setattr(steps, "BEFORE_MEMO", steps.Allowance(0, 0, 0))
    rng, found = random.Random(with_memo), 0
    for matcher in matchers.interpret([random_pattern(rng) for _ in range(60)]):
        for text in (random_text(rng) for _ in range(30)):
            expected = list(pcre2.compiled(matcher.pattern).finditer(text))
            assert matcher.all_spans(text) == expected, (matcher.pattern, text)
            whole = matchers.pcre2_find(matcher.pattern, "fullmatch", text)
            assert matcher.find("fullmatch", text) == whole, (matcher.pattern, text)
            found += len(expected)
    assert found > 150
