"""No stack overflow and no blow-up on hard texts, and no allocation on ordinary ones.

The texts are so long that quadratic time would never end. The benchmark shows that it is linear.
"""

import itertools
import platform
from pathlib import Path

import pytest

from support import native, oracle, shared, subjects

SIZE = 1_500_000
SPECS = {
    "nested_repeats": native.spec("(?:x+x+)+y"),
    "lazy": native.spec("a.*?z|a"),
    "atomic": native.spec(r"(?>\w+)!"),
    "thousands": subjects.spec("thousands"),
    **{name: subjects.spec(name) for name in ("llama3", "o200k", "jais2", "deepseek_v3")},
}
ENGINES = {"auto": "bitstream", "backtrack": "backtrack"}

each_engine = pytest.mark.parametrize("engine", ENGINES)
pytestmark = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="replaces glibc's malloc")


@pytest.fixture(scope="module")
def run():
    """Gives the three counts of items, and the number of allocations."""
    keys = [(name, engine) for name in SPECS for engine in ENGINES]
    plans = [plan for spec in SPECS.values() for plan in native.in_forms(spec, ENGINES.values())]
    source = Path(__file__).parent / "programs" / "small_stack.cpp"
    program = native.build_program(source, specs=plans, optimize="-O1")

    def run(name, engine, text, isa=None):
        isa = isa or native.instruction_sets()[-1]
        *counts, allocations = map(
            int, program.run(keys.index((name, engine)), isa, stdin=text).split()
        )
        return counts, allocations

    return run


@each_engine
@pytest.mark.parametrize(
    ("name", "unit", "ending", "pieces", "matches"),
    [
        ("nested_repeats", "x", "", 1, 0),
        ("nested_repeats", "x", " y", 1, 0),
        ("nested_repeats", "x", "y", 1, 1),
        ("lazy", "a", "", SIZE, SIZE),
        ("lazy", "a", "z", 1, 1),
        ("atomic", "w", "", 1, 0),
        ("atomic", "w", " !", 1, 0),
        ("thousands", "1", "", SIZE // 3, SIZE // 3),
        ("thousands", "1", "x", 1, 0),
        ("llama3", " ", "", 1, 1),
        ("llama3", " ", "x", 2, 2),
        # SIZE is 2,929 * 512 + 256 + 64 + 32.
        ("jais2", " ", "", 2932, 2932),
        ("o200k", "漢", "", 1, 1),
        ("deepseek_v3", "k", "", 1, 1),
    ],
)
def test_hard_text_on_a_small_stack(run, engine, name, unit, ending, pieces, matches):
    for isa in native.instruction_sets() if engine == "auto" else [None]:
        counts, _ = run(name, engine, (unit * SIZE + ending).encode(), isa)
        assert counts == [pieces, pieces, matches]


@each_engine
@pytest.mark.parametrize("name", ["llama3", "o200k", "jais2", "deepseek_v3"])
def test_ordinary_text_needs_no_heap(run, name, engine):
    text = " ".join(subjects.EDGE_CASES).encode() * 40
    assert run(name, engine, text) == (list(map(len, oracle.expected(SPECS[name], text))), 0)


@pytest.mark.parametrize("corpus", shared.CORPORA)
def test_the_corpora_need_no_heap(run, corpus):
    for name, isa in itertools.product(
        ("llama3", "o200k", "deepseek_v3"), native.instruction_sets()
    ):
        assert run(name, "auto", shared.corpus(corpus), isa)[1] == 0


def test_allocations_are_seen(run):
    assert run("nested_repeats", "backtrack", b"x" * (SIZE // 10) + b" y")[1] > 0
