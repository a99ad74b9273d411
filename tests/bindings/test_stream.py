"""A text in chunks gives the same items as the whole text."""

import random
import sys

import numpy as np
import pytest

import pcre_cpp_gen
from support.package import needs_native, run_python

pytestmark = needs_native

SPLITTERS = {
    "preset": {"preset": "o200k"},
    "empty matches": {"pattern": r"\p{Cs}+|\ufffd|\p{L}*"},
    "removed": {"pattern": r"\s+", "behavior": "removed"},
    "backtracker": {"pattern": r"(\p{Cs})\1|\ufffd"},
}
FRAGMENTS = ("a", "Word", " ", "  \n", "'ll", "12", "é", "中", "😀", "\ud800", "\ufffd", " " * 300)


def chunks_of(text, rng):
    start = 0
    while start < len(text):
        size = rng.choice((0, 1, 1, 2, 3, 50, 2000))
        yield text[start : start + size]
        start += size


@pytest.mark.parametrize("operation", ["split", "findall", "ends"])
@pytest.mark.parametrize("kind", SPLITTERS)
def test_chunks_cut_anywhere(kind, operation):
    splitter, rng = pcre_cpp_gen.compile(**SPLITTERS[kind]), random.Random(0)
    stream = splitter.stream(operation)
    for count in (1, 2, 5, 40, 3000):
        text = "".join(rng.choices(FRAGMENTS, k=count))
        # In bytes, the surrogate is three bad bytes.
        for whole in (text, text.encode(errors="surrogatepass")):
            found = [item for chunk in chunks_of(whole, rng) for item in stream.feed(chunk)]
            assert found + list(stream.finish()) == list(getattr(splitter, operation)(whole))


def test_an_empty_stream():
    stream = pcre_cpp_gen.compile(**SPLITTERS["empty matches"]).stream("findall")
    assert stream.finish() == [b""]
    assert stream.feed("") + stream.finish() == [""]


def test_offsets_pass_4_gib():
    stream, chunk = pcre_cpp_gen.splitter("gpt2").stream("ends"), b" " + b"a" * (2**24 - 1)
    ends = [end for _ in range(260) for end in stream.feed(chunk)]
    last = np.asarray(stream.finish())
    assert last.dtype == np.uint64
    assert ends + last.tolist() == [n * 2**24 for n in range(1, 261)]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_removed_text_is_not_held():
    outcome = run_python(
        "import pcre_cpp_gen, re\n"
        "stream = pcre_cpp_gen.compile(r'\\s+', behavior='removed').stream()\n"
        "pieces = [piece for _ in range(400) for piece in stream.feed(b' ' * 10**6)]\n"
        "assert pieces + stream.feed(b'end') + stream.finish() == [b'end']\n"
        "print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"
    )
    assert int(outcome.out) < 100_000, outcome.err


def test_misuse_is_named_and_loses_nothing():
    gpt2 = pcre_cpp_gen.splitter("gpt2")
    with pytest.raises(ValueError, match="'split', 'findall' or 'ends'"):
        gpt2.stream("pieces")
    stream = gpt2.stream()
    pieces = stream.feed("one tw")
    for chunk in (b"o", None):
        with pytest.raises(TypeError, match="bytes-like"):
            stream.feed(chunk)
    assert pieces + stream.feed("o") + stream.finish() == ["one", " two"]
