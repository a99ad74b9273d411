"""The three operations on str and on buffers, singly and in batches."""

import array
import mmap
import random
import sys
import threading
import tracemalloc

import numpy as np
import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

import pcre_cpp_gen
from support import oracle, shared
from support.package import needs_native

pytestmark = needs_native

# One for each way in which Python stores a str, with the edges of each length in UTF-8.
ALPHABETS = (
    "ab 1'\n\0\x7f",
    "ab 1\0\x80éÿ",
    "a 1éÿĀж\u07ff\u0800中\uffff",
    "a é中😀\U00010000\U0010ffff",
    "a \ud800\ud83d\ude00\udfff\ufffd😀",
)


@pytest.fixture
def gpt2():
    return pcre_cpp_gen.splitter("gpt2")


def random_text(alphabet, size, seed=0):
    rng = random.Random(seed)
    words = [rng.choice(alphabet) * rng.choice((1, 1, 1, 2, 7, 16, 17, 40)) for _ in range(60)]
    return "".join(rng.choices(words, k=size))[:size]


def assert_same_objects(found, expected):
    """A str that is stored wider than it needs to be would not be equal, or not be ASCII."""
    assert found == expected
    assert list(map(str.isascii, found)) == list(map(str.isascii, expected))


@pytest.mark.parametrize("alphabet", ALPHABETS)
def test_str_of_every_kind_and_size(gpt2, alphabet):
    for size in (*range(70), 5000, 100_000):
        text = random_text(alphabet, size, seed=size)
        expected = regex.findall(gpt2.patterns[0], text)
        assert_same_objects(gpt2.findall(text), expected)
        assert_same_objects(gpt2.split(text), expected)
        sizes = [len(piece.encode(errors="surrogatepass")) for piece in expected]
        assert gpt2.ends(text).tolist() == np.cumsum(sizes).tolist()


@pytest.mark.parametrize("alphabet", ALPHABETS)
def test_gaps_empty_matches_and_surrogates(alphabet):
    pattern = r"\p{Cs}+|\ufffd|\p{L}*"
    text = random_text(alphabet, 20_000)
    assert_same_objects(pcre_cpp_gen.compile(pattern).findall(text), regex.findall(pattern, text))


def test_surrogates_on_the_backtracker():
    pattern, text = r"(\p{Cs})\1|\ufffd", "\ud800\ud800\ud801a\ufffd\udc00\udc00"
    expected = [match[0] for match in regex.finditer(pattern, text)]
    assert pcre_cpp_gen.compile(pattern).findall(text) == expected


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.binary() | st.text().map(str.encode))
def test_any_bytes(data):
    splitter = pcre_cpp_gen.splitter("o200k")
    expected = oracle.expected(splitter.patterns[0], data)
    assert splitter.ends(data).tolist() == expected.ends
    assert splitter.split(data) == [data[a:b] for a, b in expected.split]
    assert splitter.findall(data) == [data[a:b] for a, b in expected.findall]


@pytest.mark.parametrize("name", shared.CORPORA)
def test_corpora(name):
    splitter, data = pcre_cpp_gen.splitter("llama3"), shared.corpus(name)
    expected = regex.findall(splitter.patterns[0], data.decode())
    assert splitter.findall(data.decode()) == expected
    assert splitter.findall(data) == [piece.encode() for piece in expected]


def test_pieces_that_differ_only_in_trailing_zero_bytes(gpt2):
    pieces = [piece for count in range(20) for piece in (b"a", b"." + b"\0" * count)] * 50
    assert gpt2.split(b"".join(pieces)) == pieces


def test_every_kind_of_buffer(gpt2, tmp_path):
    data = "héllo wörld 1234!!".encode()
    expected = ["héllo".encode(), " wörld".encode(), b" 1234", b"!!"]
    file = tmp_path / "text"
    file.write_bytes(data)
    doubled = bytes(byte for byte in data for _ in range(2))
    with (
        file.open("rb") as opened,
        mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ) as mapped,
    ):
        for buffer in (
            mapped,
            bytearray(data),
            memoryview(b"xx" + data + b"!!")[2:-2],
            memoryview(doubled)[::2],
            array.array("I", data),
            np.frombuffer(data, np.uint8).reshape(4, 5),
        ):
            assert gpt2.split(buffer) == expected


def test_a_buffer_is_not_copied_and_a_str_does_not_grow(gpt2):
    data, text = bytearray(b"a" * 10**7), "é" * 1000
    size = sys.getsizeof(text)
    tracemalloc.start()
    assert gpt2.ends(memoryview(data)).tolist() == [10**7]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**5
    assert gpt2.split(text) == [text]
    assert sys.getsizeof(text) == size


def test_numpy_wraps_ends_without_a_copy(gpt2):
    ends = gpt2.ends(b"one two three")
    wrapped = np.asarray(ends)
    assert wrapped.dtype == np.uint32
    assert np.shares_memory(wrapped, np.frombuffer(ends, np.uint32))
    del ends
    assert wrapped.tolist() == [3, 7, 13]
    assert np.asarray(gpt2.ends(b"")).shape == (0,)


def test_ends_whatever_the_density(gpt2):
    dense, sparse = b"a1" * 100_000, b" " + b"x" * 999
    for parts in ([dense, sparse * 900], [sparse * 9000, dense]):
        sizes = [[1] * len(p) if p is dense else [1000] * (len(p) // 1000) for p in parts]
        data = b"".join(p[::-1] if p is dense else p for p in parts)
        assert gpt2.ends(data).tolist() == np.cumsum(sizes[0] + sizes[1]).tolist()


@pytest.mark.parametrize("threads", [0, 2, 5])
def test_threads_change_nothing(gpt2, threads):
    for text in ("", "short text", random_text(ALPHABETS[-1], 600_000)):
        assert gpt2.ends(text, threads=threads) == gpt2.ends(text)


def test_other_threads_run_during_a_large_call(gpt2):
    """With no timed switches, this thread can only go on if the worker gives up the GIL."""
    data, events = b"word " * 10**6, []

    def work():
        for _ in range(2000):
            if "resumed" in events:
                return
            gpt2.ends(data)
        events.append("gave up")

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker = threading.Thread(target=work)
        worker.start()
        events.append("resumed")
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert events == ["resumed"]


def test_batches(gpt2):
    texts = [random_text(ALPHABETS[seed % 5], seed % 200, seed) for seed in range(500)]
    expected = [regex.findall(gpt2.patterns[0], text) for text in texts]
    assert gpt2.findall_batch(texts) == gpt2.split_batch(iter(texts)) == expected
    assert gpt2.ends_batch(texts) == [gpt2.ends(text) for text in texts]
    assert gpt2.split_batch([]) == []


def test_a_batch_may_mix_str_and_bytes(gpt2):
    expected = [[" a"] * 500, [b" a"] * 500] * 2
    assert gpt2.split_batch([" a" * 500, b" a" * 500] * 2) == expected


def test_no_reference_is_leaked(gpt2):
    text = "".join([" wörd"] * 2000)
    before = sys.getrefcount(text)
    piece = gpt2.split_batch([text, text])[0][1000]
    unshared = text[:5]
    assert (sys.getrefcount(text), sys.getrefcount(piece)) == (before, sys.getrefcount(unshared))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda s: s.split(None), TypeError, "str or a bytes-like object, not NoneType"),
        (lambda s: s.findall(["a"]), TypeError, "not list"),
        (lambda s: s.split_batch("abc"), TypeError, "not one text"),
        (lambda s: s.split_batch(["a", 5]), TypeError, "not int"),
        (lambda s: s.ends_batch(5), TypeError, "not iterable"),
        (lambda s: s.ends(b"a", threads=-1), ValueError, "threads"),
        (lambda s: s.ends(b"a", threads=1.5), TypeError, "integer"),
        (lambda s: s.search("a"), AttributeError, "captures=True"),
        (lambda _: pcre_cpp_gen.splitter("lama3"), pcre_cpp_gen.PatternError, "tokenizer.json"),
    ],
)
def test_misuse_is_named(gpt2, call, error, message):
    with pytest.raises(error, match=message):
        call(gpt2)


@pytest.mark.skipif(sys.maxsize < 2**32, reason="needs a 64-bit address space")
def test_4_gib_is_an_error(gpt2):
    with mmap.mmap(-1, 2**32, access=mmap.ACCESS_READ) as untouched:
        for call in (gpt2.split, gpt2.ends, lambda text: gpt2.ends(text, threads=2)):
            with pytest.raises(OverflowError, match="stream"):
                call(untouched)


def test_an_exhausted_step_budget_is_an_error():
    with pytest.raises(RuntimeError, match="step budget"):
        pcre_cpp_gen.compile(r"(a+)+(a+)+\1\2b").findall("a" * 200 + "cb")
