"""The test suites of PCRE2 and CPython, through compiled C++.

Every case is parsed, and a fixed sample is compiled. To compile all of them, and see the table:

    PCRE_TO_CPP_SUITES=all pytest -s tests/suites
"""

import functools
import os
from collections import Counter, defaultdict

import pytest

from pcre_cpp_gen import PatternError
from support import native, shared, trees

SUITES = ("pcre2_testinput1", "cpython_re_tests")
REFUSED_FEATURES = {"recursion", "verb", "keep", "branch_reset"}
STRIDE = 1 if os.environ.get("PCRE_TO_CPP_SUITES") == "all" else 12
BATCH = 100

pytestmark = [
    pytest.mark.parametrize("suite", SUITES),
    pytest.mark.filterwarnings("ignore::pcre_cpp_gen.PatternWarning"),
]


@functools.cache
def cases_of(suite):
    return shared.json_lines(f"suites/{suite}.jsonl")


@functools.cache
def refusal(pattern):
    try:
        trees.parse(pattern)
    except PatternError as error:
        return error
    return None


def test_cases_without_a_refused_feature_are_accepted(suite):
    wanted = [case for case in cases_of(suite) if not REFUSED_FEATURES & set(case["features"])]
    refused = [case["id"] for case in wanted if refusal(case["pattern"])]
    assert len(refused) <= 0.01 * len(wanted), refused


def test_a_valid_pattern_is_only_ever_refused_by_name(suite):
    errors = {refusal(case["pattern"]) for case in cases_of(suite)} - {None}
    assert [str(e) for e in errors if not (e.message.endswith("is not supported") and e.span)] == []


def test_no_wrong_answer(suite):
    accepted = defaultdict(list)
    for case in cases_of(suite):
        if not refusal(case["pattern"]):
            accepted[case["pattern"]].append(case)
    patterns = list(accepted)[::STRIDE]

    right, wrong = Counter(), []
    for start in range(0, len(patterns), BATCH):
        for splitter in build_on_both_engines(patterns[start : start + BATCH]):
            for case in accepted[splitter.spec.stages[0].pattern]:
                found = first_matches(splitter, case["text"])
                if found == {case["first_match"]}:
                    right["backtrack" if splitter.plan.engine_name == "backtrack" else "auto"] += 1
                else:
                    wrong.append(f"{case['id']}: {splitter} finds {found} in {case['text']!r}")

    total = len(cases_of(suite))
    plain = sum(not REFUSED_FEATURES & set(case["features"]) for case in cases_of(suite))
    print(
        f"\n{suite}: {total} cases, {plain} without a refused feature, "
        f"{sum(map(len, accepted.values()))} accepted; right on the backtracker "
        f"{right['backtrack']}, right on the automaton {right['auto']}, wrong {len(wrong)}"
    )
    assert not wrong, "\n".join(wrong)
    assert right["backtrack"] >= right["auto"] > 0


def build_on_both_engines(patterns):
    plans = []
    for pattern in patterns:
        plans.append(native.plan(native.spec(pattern)))
        if plans[-1].engine_name != "backtrack":
            plans.append(native.plan(native.spec(pattern, engine="backtrack")))
    return native.build(plans)


def first_matches(splitter, text):
    """What the instruction sets find first. They should all find the same."""
    found = set()
    for isa in (None, *native.instruction_sets()):
        with native.using(isa):
            try:
                found.add(next(iter(splitter.matches(text)), None))
            except native.SplitError:
                found.add("an error")
    return found
