"""The batch methods copy short texts into groups, which must not show in the results."""

import gc
import itertools
import random
import sys
import threading

import pytest
import regex

import pcre_cpp_gen
from support.package import needs_native

pytestmark = needs_native


@pytest.fixture(scope="module")
def gpt2():
    return pcre_cpp_gen.splitter("gpt2")


def test_many_texts_of_every_kind(gpt2):
    rng = random.Random(1)
    units = ("a", " b", "'ll", " ", "\n", "12", "é", "中", "😀", "\ud83d")
    pool = ["".join(rng.choices(units, k=int(80 ** rng.random()) - 1)) for _ in range(500)]
    texts = rng.choices(pool, k=70_000)
    texts[5:7] = ["long é" * 5000, "x" * 16384]
    find = regex.compile(gpt2.patterns[0]).findall
    known = {text: find(text) for text in set(texts)}
    expected = [known[text] for text in texts]
    assert gpt2.split_batch(texts) == gpt2.findall_batch(iter(texts)) == expected
    for ends, pieces in zip(gpt2.ends_batch(texts)[::9], expected[::9], strict=True):
        sizes = (len(piece.encode("utf-8", "surrogatepass")) for piece in pieces)
        assert (ends.format, ends.tolist()) == ("I", list(itertools.accumulate(sizes)))


def test_the_same_bytes_are_a_surrogate_only_in_a_str(gpt2):
    texts = ["\ud800a", b"\xed\xa0\x80a", b"a\xe4", b"\xb8\xada", "", b""]
    expected = [["\ud800", "a"], [b"\xed\xa0\x80", b"a"], [b"a", b"\xe4"], [b"\xb8\xad", b"a"]]
    assert gpt2.split_batch(texts) == [*expected, [], []]


def test_a_generator_may_refill_one_buffer(gpt2):
    def lines():
        buffer = bytearray()
        for line in (b"a b", b"cd e f", b""):
            buffer[:] = line
            yield buffer

    assert gpt2.split_batch(lines()) == [[b"a", b" b"], [b"cd", b" e", b" f"], []]


def test_empty_matches_stay_with_their_text():
    texts = ["", "a", "", "ba", "b", ""]
    assert pcre_cpp_gen.compile("a*").findall_batch(texts) == [
        regex.findall("a*", t) for t in texts
    ]


@pytest.mark.parametrize("enabled", [True, False])
def test_the_collector_stays_as_it_was(gpt2, enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        gpt2.split_batch(["a b"] * 10)
        assert gc.isenabled() == enabled
    finally:
        gc.enable()


def test_other_threads_run_meanwhile(gpt2):
    texts, go, ran = ["some words in a row " * 3] * 20_000, threading.Event(), []
    thread = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # So long that the thread gets the GIL only if a call gives it up.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        go.set()
        assert any(gpt2.ends_batch(texts) and ran for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        thread.join()
