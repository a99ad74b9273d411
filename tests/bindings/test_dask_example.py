"""examples/dask_counts, on clusters that listen on the loopback interface only."""

import json
import sys
from collections import Counter

import pytest
import regex

import pcre_cpp_gen
from support.package import needs_native, run
from support.shared import REPOSITORY

distributed = pytest.importorskip("distributed")
pytestmark = needs_native

SCRIPT = REPOSITORY / "examples" / "dask_counts" / "count_pieces.py"
# The first is longer than a chunk, and has a character across the edge.
TEXTS = ["x" + "é" * 600_000 + " end", "", *(f"File {n}: it's 中文\n" * n for n in range(12))]


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / f"{number}.txt" for number in range(len(TEXTS))]
    for path, text in zip(paths, TEXTS, strict=True):
        path.write_bytes(text.encode())
    return paths


def printed_counts(*arguments):
    outcome = run(sys.executable, SCRIPT, *arguments)
    assert outcome.status == 0, outcome.err
    return dict(map(json.loads, outcome.out.splitlines()))


def test_on_its_own_cluster(files):
    pattern = pcre_cpp_gen.splitter("gpt2").patterns[0]
    expected = Counter(piece for text in TEXTS for piece in regex.findall(pattern, text))
    assert printed_counts("--workers", 2, *files) == expected


def test_on_a_given_scheduler_with_a_compiled_pattern(files):
    expected = Counter(piece for text in TEXTS for piece in regex.findall(r"\s+|\S+", text))
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        assert printed_counts("--pattern", r"\s+", "--scheduler", address, *files) == expected
