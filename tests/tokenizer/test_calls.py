"""What a Tokenizer does beyond the ids of one text: batches, threads, bad input, pickles."""

import functools
import itertools
import json
import pickle
import random
from array import array
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pytest

import pcre_cpp_gen
from support.package import needs_native, run_python
from support.whole_tokenizers import FAMILIES, PROSE, both, streamed, trained

pytestmark = needs_native

ROWS = [*PROSE, "", "a<s>b</s>", "é", "😀 " * 40]


@functools.cache
def family(name):
    return both(trained(FAMILIES[name]))


def long_text(size):
    words = [*" ".join(PROSE).split(), "</s>", "\n", "😀", "x" * 70]
    return " ".join(random.Random(0).choices(words, k=size // 7))


@pytest.mark.parametrize("name", FAMILIES)
def test_threads_divide_a_long_text(name):
    ours, oracle = family(name)
    for text in (long_text(130_000), long_text(140_000).replace("</s>", "")):
        assert len(text.encode()) > 128 << 10
        expected = oracle.encode_batch_fast([text])[0].ids
        for threads in (1, 3, 0):
            assert ours.encode_array(text, threads=threads).tolist() == expected
        assert ours.encode_batch([text], threads=2) == [expected]
    assert ours.encode(text, max_length=9)[:8] == expected[:8]
    # Several rounds, and more than is kept between calls.
    huge = text.encode() * (9_000_000 // len(text.encode()))
    assert ours.encode_array(huge, threads=2) == ours.encode_array(huge)


@pytest.mark.parametrize("name", FAMILIES)
def test_what_follows_a_short_text_in_memory_is_no_part_of_it(name):
    ours, oracle = family(name)
    text, rng = long_text(9000).replace("x" * 70, "<s>e\u0301"), random.Random(0)
    cuts = sorted(rng.sample(range(len(text)), 200))
    rows = [text[start:end] for start, end in itertools.pairwise(cuts)]
    rows += ["a" * (size - 2) + end for size in (514, 513, 512, 511) for end in ("s>", "<s")]
    expected = [oracle.encode(row).ids for row in rows]
    assert [ours.encode(row) for row in rows] == expected
    assert ours.encode_batch([r.encode() if len(r) % 2 else r for r in rows]) == expected
    assert ours.encode_arrow(pa.array([None, *rows])).to_pylist() == [None, *expected]


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("unit", ["a", " ", "中", "<s", "\u0301"])
def test_a_megabyte_with_no_break(name, unit):
    """Quadratic time would take hours."""
    ours, oracle = family(name)
    assert ours.encode(unit * 700) == oracle.encode(unit * 700).ids
    text = unit * (1_000_000 // len(unit.encode()))
    assert ours.encode_array(text, threads=2) == ours.encode_array(text)


@pytest.mark.parametrize("threads", [1, 2])
def test_batches(threads):
    ours, oracle = family("bert")
    texts = ROWS * 300
    expected = [row.ids for row in oracle.encode_batch(texts)]
    assert ours.encode_batch(texts, threads=threads) == expected
    assert ours.encode_batch((bytearray(t.encode()) for t in texts), threads=threads) == expected
    assert ours.encode_batch([], threads=threads) == []


@pytest.mark.parametrize("pairs", [None, ROWS[::-1]])
@pytest.mark.parametrize("max_length", [None, 3, 12, 13])
def test_padded_batches(pairs, max_length):
    ours, oracle = both(trained(FAMILIES["bert"]))
    oracle.enable_padding(pad_id=oracle.token_to_id("<pad>"))
    if max_length:
        oracle.enable_truncation(max_length)
    rows = oracle.encode_batch([*zip(ROWS, pairs, strict=True)] if pairs else ROWS)
    found = ours.encode_padded(ROWS, pairs, max_length, threads=2)
    assert {name: matrix.tolist() for name, matrix in found.items()} == {
        "input_ids": [row.ids for row in rows],
        "attention_mask": [row.attention_mask for row in rows],
        "token_type_ids": [row.type_ids for row in rows],
    }
    assert np.asarray(found["input_ids"]).dtype.type is np.int64


@pytest.mark.parametrize(("texts", "shape"), [([], (0, 0)), (["", ""], (2, 0))])
def test_an_empty_padded_batch(texts, shape):
    assert np.asarray(family("gpt2")[0].encode_padded(texts)["input_ids"]).shape == shape


def test_a_files_own_truncation_and_padding_are_not_applied():
    _, oracle = both(trained(FAMILIES["bert"]))
    expected = oracle.encode(PROSE[0]).ids
    oracle.enable_truncation(4)
    oracle.enable_padding(length=99, pad_id=7, pad_type_id=2)
    ours, _ = both(json.loads(oracle.to_str()))
    assert ours.encode(PROSE[0]) == expected
    padded = ours.encode_padded([PROSE[0], ""])
    assert (padded["input_ids"][1, 2], padded["token_type_ids"][1, 2]) == (7, 2)


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.binary(), None])
def test_columns(kind):
    ours, oracle = family("t5")
    texts = [None, *ROWS, None] * 500
    column = pa.chunked_array([texts[:5], texts[5:]], kind)[1:] if kind else texts[1:]
    found = ours.encode_arrow(column, threads=2)
    found.validate(full=True)
    assert found.type == pa.list_(pa.uint32())
    expected = {text: oracle.encode(text).ids for text in ROWS}
    assert found.to_pylist() == [expected.get(text) for text in texts[1:]]


def test_threads_share_a_tokenizer():
    ours, oracle = both(trained(FAMILIES["gpt2"]))
    texts = [long_text(20_000 + 700 * n) for n in range(12)]
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(ours.encode, texts)] == [oracle.encode(text).ids for text in texts]


def test_allowed_special():
    ours, oracle = family("llama")
    start, end = map(oracle.token_to_id, ("<s>", "</s>"))

    def specials(**options):
        return [n for n in ours.encode("a</s><s>", **options) if n in (start, end)]

    assert specials() == specials(allowed_special="all") == [start, end, start]
    assert specials(allowed_special=()) == [start]
    assert specials(allowed_special={"</s>"}) == [start, end]
    assert specials(allowed_special=["</s>"], add_special_tokens=False) == [end]


def test_any_bytes_come_back():
    ours, _ = family("gpt2")
    rng = random.Random(0)
    for size in range(300):
        data = bytes(rng.choices(b"a \x00\x80\x8f\x90\x9f\xa0\xbf\xc2\xe0\xed\xf0\xf4\xff", k=size))
        ids = ours.encode(data)
        assert ours.decode_bytes(ids) == data
        assert ours.decode(ids) == "".join(streamed(ours, ids)) == data.decode(errors="replace")
        for name in FAMILIES:
            found, offsets = family(name)[0].encode_with_offsets(data)
            assert found == family(name)[0].encode(data)
            assert all(start <= end <= size for start, end in offsets)


@pytest.mark.parametrize(
    "alphabet", ["aé\x7f\x80ÿ", "aé\u07ff\u0800\ud800\uffff", "aя中😀" + "b" * 9]
)
def test_a_str_is_its_utf8(alphabet):
    ours, _ = family("gpt2")
    for size in range(70):
        text = "".join(random.Random(size).choices(alphabet, k=size))
        rows = ours.encode(text), *ours.encode_batch([text])
        assert {*map(ours.decode_bytes, rows)} == {text.encode(errors="surrogatepass")}


def test_offsets_count_bytes_in_bytes():
    ours, oracle = family("bert")
    text = PROSE[1] + PROSE[2]
    _, offsets = ours.encode_with_offsets(text.encode())
    expected = [text[start:end].encode() for start, end in oracle.encode(text).offsets]
    assert [text.encode()[start:end] for start, end in offsets] == expected


def test_a_stream_gives_text_as_soon_as_it_is_certain():
    ours, _ = family("gpt2")
    assert streamed(ours, ours.encode("a😀")) == ["a", "", "", "", "😀", ""]
    stream = ours.decode_stream()
    assert [stream.feed(ours.encode("😀")[0]), stream.finish(), stream.finish()] == [
        "",
        "\ufffd",
        "",
    ]
    # One more byte could still turn all of these into U+FFFD.
    ours, _ = family("llama")
    ids = [*map(ours.token_to_id, ["▁", "<0xC3>", "<0xA9>", "▁"])]
    assert streamed(ours, ids) == ["", "", "", "é ", ""]


@pytest.mark.parametrize(
    "kind", [tuple, iter, np.array, *(functools.partial(array, code) for code in "HIiqQ")]
)
def test_ids_may_be_any_integers(kind):
    ours, _ = family("gpt2")
    assert ours.decode(kind(ours.encode(PROSE[0]))) == PROSE[0]
    assert ours.decode(ours.encode_array(PROSE[0])[::-1]) == ours.decode(
        ours.encode(PROSE[0])[::-1]
    )


@pytest.mark.parametrize("number", [-1, 99_999, 2**31, 2**32, 2**70])
def test_an_id_out_of_range_is_named(number):
    ours, _ = family("gpt2")
    calls = [ours.id_to_token, ours.decode_stream().feed, lambda n: ours.decode([5, 6, n, 7])]
    calls += [lambda n: ours.decode_bytes(np.array([5, n]))]
    for call in calls:
        with pytest.raises(ValueError, match=f"the id {number} is not in the vocabulary"):
            call(number)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda t: t.encode(["a"]), TypeError, "use encode_batch"),
        (lambda t: t.encode(None), TypeError, "must be a str"),
        (lambda t: t.encode("a", special=True), TypeError, "special"),
        (lambda t: t.encode("a", max_length=1), ValueError, "less than the 2 special tokens"),
        (lambda t: t.encode("a", max_length=-1), ValueError, "max_length must be 0 or more"),
        (lambda t: t.encode("a", allowed_special="<s>"), ValueError, "in a set"),
        (lambda t: t.encode("a", allowed_special=False), TypeError, "a collection of str"),
        (lambda t: t.encode("a", allowed_special={"<x>"}), ValueError, '"<x>", which is no token'),
        (lambda t: t.encode_array("a", threads=-1), ValueError, "threads must be between"),
        (lambda t: t.encode_batch("ab"), TypeError, "not one"),
        (lambda t: t.encode_batch(["a", None]), TypeError, "row 1 is a null"),
        (lambda t: t.encode_padded(["a"], ["b", "c"]), ValueError, "1 texts, but 2 pairs"),
        (lambda t: t.encode_arrow("ab"), TypeError, "takes a column"),
        (lambda t: t.decode("12"), TypeError, "sequence of ints"),
        (lambda t: t.decode([1.0]), TypeError, "integer"),
        (lambda t: t.decode(np.ones((2, 2), int)), TypeError, "one dimension"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call(family("bert")[0])


@pytest.mark.parametrize("name", FAMILIES)
def test_the_vocabulary(name):
    ours, oracle = family(name)
    assert ours.vocab_size == oracle.get_vocab_size()
    for token, number in oracle.get_vocab().items():
        assert (ours.token_to_id(token), ours.id_to_token(number)) == (number, token)
    assert ours.token_to_id("no such token") is None


def test_a_pickle_needs_no_file(tmp_path):
    (file := tmp_path / "tokenizer.json").write_text(family("t5")[1].to_str(), encoding="utf-8")
    data = pickle.dumps(pcre_cpp_gen.tokenizer(file))
    file.unlink()
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).encode('the lazy dog'))"
    printed = run_python(code, stdin=data, XDG_CACHE_HOME=str(tmp_path)).out
    assert json.loads(printed) == family("t5")[1].encode("the lazy dog").ids


def test_the_cache_follows_the_file_and_keeps_its_warnings(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    file = tmp_path / "tokenizer.json"
    for number in (0, 0, 1):
        model = {"type": "WordLevel", "vocab": {"a": number}, "unk_token": "a", "remark": 1}
        file.write_text(json.dumps({"model": model}))
        with pytest.warns(pcre_cpp_gen.PatternWarning, match='"remark" is ignored'):
            assert pcre_cpp_gen.tokenizer(file).encode("a") == [number]
    assert len([*tmp_path.glob("pcre-cpp-gen/tokenizer-*/*.p2c")]) == 2
