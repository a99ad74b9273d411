"""Equations count the start of a long run, and the tables take over where they are unsure."""

import itertools
import random

import pytest

from engines.in_parts import run_batch, streamed
from pcre_cpp_gen.automaton.bimachine import Mark
from support import native, oracle, subjects
from support.compare import assert_exact, assert_same_items

SPECS = {
    "jais2": subjects.spec("jais2"),
    "both_sides": native.spec(r"a{300}b?|a{1,40}c|a(?!a{90})|(?s:.)"),
    "ahead": native.spec(r"\d(?=[\d,]{200})|\d+|\D"),
    "several": native.spec(r" ?\p{L}{1,64}| ?\p{N}{1,70}| ?[^\s\p{L}\p{N}]{1,64}|\s{1,48}"),
    "chain": native.spec(r"\d{1,200}", r"\p{L}+|\d{3}"),
}
# For each: the characters of its runs, and what stands between them.
TEXTS = {
    "jais2": ((" ", " ", "\t", "\u2003", " \u3000"), ("word", "\n", "1", "'s", "中", ".", "’")),
    "both_sides": (("a",), ("b", "c", "é")),
    "ahead": (("1", "٣,"), ("x", ",", "77")),
    "several": (("w", "ж", " ", "7", "—"), ("-", " ", "1", "x")),
    "chain": (("1", "٣"), ("x", " ", "é")),
}
each_pattern = pytest.mark.parametrize("name", SPECS)


@pytest.fixture(scope="module")
def built():
    return dict(zip(SPECS, native.build([*SPECS.values()], all_calls=True), strict=True))


def text_with_runs(name, count):
    runs, others = TEXTS[name]
    rng = random.Random(f"{name} {count}")
    lengths = (*range(1, 36), 48, 63, 64, 65, 71, 91, 200, 301, 513, 700, 1200)
    parts = (
        rng.choice(runs) * rng.choice(lengths) if rng.random() < 0.3 else rng.choice(others)
        for _ in range(count)
    )
    return "".join(parts).encode()


@each_pattern
def test_runs_of_every_length(built, name):
    (part,) = built[name].plan.parts
    assert part.cuts.shallow is not None
    unit = TEXTS[name][0][0]
    texts = [text_with_runs(name, count) for count in (*range(40), 1200)]
    texts += [unit * size + end for size in (*range(70), 129, 5000) for end in ("", "x")]
    assert_exact([built[name]], [*texts, subjects.mixed_text(3, 20_000)])


@each_pattern
def test_runs_across_the_edge_of_a_block(built, name):
    unit, other = TEXTS[name][0][0], TEXTS[name][1][0][0]
    texts = [
        other * (subjects.BLOCK - before) + unit * size + other * 3
        for size in (13, 30, 45)
        for before in range(-1, size + 2, 2)
    ]
    assert_exact([built[name]], texts)


@each_pattern
def test_streams_batches_and_threads(built, name):
    splitter, text = built[name], text_with_runs(name, 600)
    expected = oracle.expected(splitter.spec, text).ends
    found = streamed(native.NativeStream(splitter, "ends"), text, range(0, len(text), 97), "ends")
    assert_same_items(found, expected, text, "stream")

    texts = [text_with_runs(name, count % 9) + b"x" * count for count in range(60)]
    ends = [*itertools.accumulate(map(len, texts))]
    results = (oracle.expected(splitter.spec, each) for each in texts)
    wanted = [at + end for r, at in zip(results, [0, *ends], strict=False) for end in r.ends]
    assert run_batch(splitter, "ends", b"".join(texts), ends)[0] == wanted

    long = text * (400_000 // len(text))
    expected = oracle.expected(splitter.spec, long).ends
    assert_same_items(splitter.parallel_ends(long, 2)[1], expected, long, "threads")


def test_text_without_long_runs_is_never_unsure(built):
    (part,) = built["jais2"].plan.parts
    machine, classes = part.cuts.shallow.machine, part.machine.classes
    text = "".join(f"{' ' * size}x = 'a'\n" for size in range(32))
    indices = [next(i for i, members in enumerate(classes) if ord(c) in members) for c in text]
    assert Mark.UNSURE not in machine.marks(indices)
    assert Mark.UNSURE in machine.marks([indices[text.index(" ")]] * 40)


def test_random_counted_repeats():
    rng = random.Random(7)

    def alternative():
        count = rng.choice((65, 70, 100))
        bounds = rng.choice((f"{{{count}}}", f"{{1,{count}}}", f"{{{count},}}", f"{{2,{count}}}?"))
        before, after = (
            rng.choice(("", "", "b?", "(?<!b)")),
            rng.choice(("", "", "b", "(?!b)", "c?")),
        )
        return before + rng.choice((" ", "[ 1]", "1")) + bounds + after

    def is_shallow(plan):
        return plan.engine_name == "bitstream" and plan.parts[0].cuts.shallow

    patterns = ("|".join([alternative(), alternative(), "b+c", "(?s:.)"]) for _ in range(200))
    plans = [*itertools.islice(filter(is_shallow, map(native.plan, map(native.spec, patterns))), 3)]
    splitters = native.build(plans)
    assert len(splitters) == 3
    lengths = (1, 1, 1, 2, 3, 15, 16, 31, 32, 33, 34, 40, 64, 65, 101, 140)
    texts = [
        "".join(rng.choice(" 1bc") * rng.choice(lengths) for _ in range(n))
        for n in (*range(9), 500)
    ]
    for splitter in splitters:
        assert_exact([splitter], texts)


def test_counts_beyond_any_bimachine():
    (splitter,) = native.build([native.spec(r"a{1,5000}|[^a]+")])
    assert_exact([splitter], [text_with_runs("both_sides", 300), "a" * 11_000])


def test_a_huge_run_takes_linear_time(built):
    size = 512 * 4000
    assert built["jais2"].ends(b" " * size) == list(range(512, size + 1, 512))
