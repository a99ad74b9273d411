"""Filters, streams and threads must not show through `\\K`, verbs, calls and long lookbehinds.

Each pattern has a rare literal that a filter would skip to, and depends on text far from it.
"""

import random

import pytest

from support import native, oracle
from support.compare import assert_exact, assert_same_items

PATTERNS = [
    r'"[^"]*"(*SKIP)(*FAIL)|Zebra',
    r"#(*COMMIT)!|Zebra",
    r'"(*ACCEPT)Zebra',
    r'"[^"]*\KZebra',
    r'(?<="[^"#]*)Zebra',
    r'(?<!\A[^"]*)Zebra',
    r"\XZebra",
    r'(?(DEFINE)(?<q>"))(?&q)[^"]*Zebra',
    r'"(?:[^"Z]|Zebra(?R)?)*+"',
]
_RARE = ("Zebra", "Zebra", "Zebra", '"', '"', "e\u0301\u0301Zebra", "\U0001f1e9" * 3 + "Zebra")


def sparse_text():
    rng = random.Random(0)
    parts = [rng.choice(_RARE) + "la là " * rng.choice((0, 1, 20, 900)) for _ in range(120)]
    return "".join([*parts[:100], "#", *parts[100:]]).encode()


def pcre2_spans(stage, text):
    pcre2 = pytest.importorskip("pcre2")
    return [match.span() for match in pcre2.compile(stage.pattern, jit=False).finditer(text)]


@pytest.fixture(scope="module")
def splitters():
    specs = [native.spec(p, engine=engine) for p in PATTERNS for engine in ("auto", "backtrack")]
    built = native.build(specs)
    return dict(zip(PATTERNS, zip(built[::2], built[1::2], strict=True), strict=True))


@pytest.mark.parametrize("pattern", PATTERNS)
def test_whole_streamed_and_threaded(splitters, pattern):
    data = sparse_text()
    matcher = oracle.regex_spans if pattern.startswith(("(?<", r"\X")) else pcre2_spans
    expected = oracle.expected(pattern, data, matcher)
    assert len(expected.findall) > 3
    assert_exact(splitters[pattern], [data], [expected])
    for splitter in splitters[pattern]:
        assert splitter.parallel_ends(data * 5, 3)[1] == splitter.ends(data * 5)
        for size in (997, 20_000):
            stream = native.NativeStream(splitter, "findall")
            chunks = (data[start : start + size] for start in range(0, len(data), size))
            found = [span for chunk in chunks for span in stream.feed(chunk)] + stream.finish()
            assert_same_items(found, expected.findall, data, splitter, size)
