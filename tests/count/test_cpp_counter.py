"""pcre_to_cpp::Counter. The fuzzers run it under the sanitizers."""

import random
from collections import Counter
from pathlib import Path

import regex

from support import native


def shown(pattern, lines):
    counts = Counter(piece for line in lines for piece in regex.findall(pattern, line))
    return "|".join([str(counts.total()), *(f"{piece}={n}" for piece, n in counts.items())])


def test_every_way_to_count():
    rng = random.Random(0)
    words = ["".join(rng.choices("abé", k=rng.randrange(40))) for _ in range(3000)]
    sizes = [*rng.choices((0, 1, 9), k=3000), 20_000]
    lines = [" ".join(rng.choices(words, k=size)) for size in rng.sample(sizes, len(sizes))]
    program = native.build_program(
        Path(__file__).with_name("counter.cpp"),
        specs=[native.spec(r"\p{L}+", name="words")],
    )
    output = program.run(stdin="".join(f"{line}\n" for line in lines).encode())
    assert output.decode().splitlines() == [shown(r"\S+| +", lines)] * 3 + [shown(r"\S+", lines)]
