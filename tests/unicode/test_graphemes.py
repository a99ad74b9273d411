"""`\\X` in every form, against Unicode's own test, `regex` and Oniguruma."""

import functools
import itertools
import random
from pathlib import Path

import pytest
import regex

from pcre_cpp_gen.unicode import database
from support import foreign_engines, native, oracle, trees
from support.compare import assert_exact

BREAK_TEST = Path("/usr/share/unicode/auxiliary/GraphemeBreakTest.txt")

# One of each value of the properties that the rules ask for, and of each pair that occurs.
KINDS = (
    "a\r\n\x01\u0600\u0903\u1100\u1161\u11a8\uac00\uac01\U0001f1e9\U0001f600"
    "\u200c\u200d\u0301\U0001f3fb\u0915\u094d\u1cf5"
)


@functools.cache
def texts():
    """Every three kinds in a row, and longer sequences of a few, which cross words and blocks."""
    rng = random.Random(0)
    few = ("\U0001f1e9\u0301a", "\U0001f600\u200d\u0301", "\u0915\u094d\u200d\u0301\u200c\u1cf5")
    return [
        *("", "".join(map("".join, itertools.product(KINDS, repeat=3)))),
        *("".join(rng.choices(kinds, k=size)) for kinds in few for size in (3, 5, 7, 3000)),
        *("\U0001f1e9" * 2051, "\U0001f600" + "\u0301" * 4100 + "\u200d\U0001f600"),
        b"\xff\xcc\x81\xe0\xa4\x95\xe0\xa5",
    ]


def test_clusters_equal_those_of_regex():
    assert_exact(native.build(native.in_forms(native.spec(r"\X"))), texts())


def test_within_a_pattern():
    """It can start inside a cluster, and never gives back."""
    patterns = [r"(?s).\X", r"\X\p{M}|\X\X"]
    plans = [native.in_forms(native.spec(p), ("tables", "backtrack")) for p in patterns]
    built = native.build(itertools.chain(*plans))
    assert_exact(built[:2], texts()[2:])
    assert_exact(built[2:], texts()[2:])


def test_conjuncts_follow_the_version():
    """Unicode 18.0 no longer asks for a consonant before the linker."""
    for version, lengths in (("15.1", [3, 2, 1]), ("17.0", [3, 2, 1]), ("18.0", [3, 3])):
        spans = trees.spans(trees.parse(r"\X", unicode_version=version), "क्षa्ष")
        assert [end - start for start, end in spans] == lengths, version


def test_oniguruma_has_no_conjuncts():
    for pattern in (r"\X", r"\y..", r"\Y"):
        parsed = trees.parse(pattern, "oniguruma", foreign_engines.UNICODE_VERSION)
        short = [text[:40] for text in texts()[2:-1]] + [KINDS, KINDS[::-1]]
        found = [foreign_engines.as_oniguruma_pieces(trees.spans(parsed, t), len(t)) for t in short]
        assert found == foreign_engines.oniguruma_pieces(pattern, short), pattern


def test_unicodes_own_cases():
    if not BREAK_TEST.exists():
        pytest.skip("needs GraphemeBreakTest.txt (Debian's unicode-data)")
    lines = BREAK_TEST.read_text("utf-8").splitlines()
    version = regex.search(r"-(\d+\.\d)", lines[0])[1]
    # 15.0 has the rules of 15.1 but for conjuncts, as the oniguruma dialect does.
    options = {"dialect": "oniguruma", "unicode_version": "15.1"}
    spec = native.spec(r"\X", **(options if version == "15.0" else {"unicode_version": version}))
    cases = [
        ["".join(chr(int(code, 16)) for code in part.split("×")) for part in parts]
        for line in lines
        if (parts := line.partition("#")[0].split("÷")[1:-1])
    ]
    assert len(cases) > 500
    expected = []
    for clusters in cases:
        ends = list(itertools.accumulate(len(cluster.encode()) for cluster in clusters))
        spans = list(itertools.pairwise([0, *ends]))
        expected.append(oracle.Results(ends, spans, spans))
    assert_exact(native.build(native.in_forms(spec)), map("".join, cases), expected)


@pytest.mark.parametrize(
    ("key", "file"),
    [("blk", "Blocks.txt"), ("GCB", "auxiliary/GraphemeBreakProperty.txt")],
)
def test_tables_hold_what_unicodes_files_list(key, file):
    path = BREAK_TEST.parents[1] / file
    if not path.exists():
        pytest.skip(f"needs {file} (Debian's unicode-data)")
    text = path.read_text("utf-8")
    unicode = database(max(regex.search(r"-(\d+\.\d)", text)[1], "15.1"))
    entries = regex.findall(r"(?m)^(\w+)(?:\.\.(\w+))? *; ([^#\n]+)", text)
    assert len(entries) > 300
    for first, last, value in entries:
        members = unicode.enumerated(key, value)
        assert int(first, 16) in members and int(last or first, 16) in members, (first, value)
