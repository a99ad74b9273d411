"""Columns of pyarrow, polars and pandas, in every layout."""

import random
import struct
from collections import Counter

import pytest
import regex

import pcre_cpp_gen
from support.package import needs_native, run_python

pytestmark = needs_native
pa, pd, pl = map(pytest.importorskip, ("pyarrow", "pandas", "polars"))


def random_rows(count):
    rng = random.Random(count)
    words = ["a", " the", "  ", " wörld", "中文", "12", "\n", " a rather long one", "\0"]
    sizes = rng.choices((None, 0, 1, 2, 12), k=count)
    return [None if size is None else "".join(rng.choices(words, k=size)) for size in sizes]


def sliced(column):
    return pa.concat_arrays([column[-5:], column, column[:3]])[5:-3]


def dictionary(rows, index, values=None, nulls="mask"):
    encoded = pa.array(rows).dictionary_encode(nulls)
    words = sliced(encoded.dictionary).cast(values or pa.string())
    return sliced(pa.DictionaryArray.from_arrays(encoded.indices.cast(index), words))


def with_text_under_nulls(rows):
    filled = pa.array([row if row is not None else "hidden" for row in rows])
    buffers = [pa.array(rows).buffers()[0], *filled.buffers()[1:]]
    return pa.Array.from_buffers(pa.string(), len(rows), buffers)


LAYOUTS = {
    "string": pa.array,
    "large string": lambda rows: sliced(pa.array(rows, pa.large_string())),
    "view": lambda rows: sliced(pa.array(rows, pa.string_view())),
    "sliced": lambda rows: sliced(pa.array(rows)),
    "chunked": lambda rows: pa.chunked_array([rows[:9], [], rows[9:]], pa.string()),
    "text under nulls": with_text_under_nulls,
    "dictionary of views": lambda rows: dictionary(rows, pa.int32(), pa.string_view()),
    "null in a dictionary": lambda rows: dictionary(rows, pa.int32(), nulls="encode"),
    **{
        f"dictionary by {index}": lambda rows, index=index: dictionary(rows, index)
        for index in ("int8", "uint8", "int16", "uint16", "uint32", "int64", "uint64")
    },
    "polars": pl.Series,
    "polars, sliced": lambda rows: pl.concat([pl.Series(["x", *rows[:9]]), pl.Series(rows[9:])])[
        1:
    ],
    "polars, categorical": lambda rows: pl.Series(rows, dtype=pl.Categorical),
    "pandas": pd.Series,
    "pandas, objects": lambda rows: pd.Series(rows, dtype=object),
    "pandas, python strings": lambda rows: pd.Series(rows, dtype="string[python]"),
    "pandas, categorical": lambda rows: pd.Series(rows, dtype="category"),
    "pandas, arrow": lambda rows: pd.Series(rows, dtype=pd.ArrowDtype(pa.string())),
    "pandas, values": lambda rows: pd.Series(rows).values,
    "pandas, index": pd.Index,
    "list": list,
}


@pytest.fixture
def gpt2():
    return pcre_cpp_gen.splitter("gpt2")


def check(splitter, pattern, rows, column, threads=1):
    lists = [None if row is None else regex.findall(pattern, row) for row in rows]
    pieces = Counter(piece for found in lists for piece in found or ())
    assert list(splitter.frequencies(column, threads).items()) == list(pieces.items())
    assert splitter.count(column, threads) == pieces.total()
    result = splitter.split_arrow(column, threads)
    result.validate(full=True)
    assert isinstance(result, pa.ChunkedArray)
    assert result.type == pa.list_(pa.binary() if isinstance(pattern, bytes) else pa.string())
    assert result.to_pylist() == lists


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout(gpt2, layout):
    rows = random_rows(200)
    check(gpt2, gpt2.patterns[0], rows, LAYOUTS[layout](rows))


@pytest.mark.parametrize("layout", ["string", "polars"])
def test_many_shares(gpt2, layout):
    rows = [*random_rows(30_000), "long " * 300_000, None, *random_rows(9)]
    check(gpt2, gpt2.patterns[0], rows, LAYOUTS[layout](rows), threads=3)
    removing = pcre_cpp_gen.compile(r"\s+", behavior="removed", compiler=False)
    check(removing, r"\S+", rows, LAYOUTS[layout](rows), threads=2)


@pytest.mark.parametrize("kind", [pa.binary(), pa.large_binary(), pa.binary_view()])
def test_binary_gives_bytes(gpt2, kind):
    rows = [b"one \xff", None, b"", b"longer than a view"]
    check(gpt2, rb" ?\S+", rows, pa.array(rows, kind))


@pytest.mark.parametrize("rows", [[], [None, None], ["", ""]])
def test_columns_without_pieces(gpt2, rows):
    for column in (pa.array(rows), pa.array(rows, pa.string()), pl.Series(rows, dtype=pl.String)):
        check(gpt2, ".", rows, column)


def test_an_iterable_of_columns(gpt2):
    batches = (pa.array(["a b", None]) for _ in range(3))
    assert gpt2.frequencies(batches) == {"a": 3, " b": 3}


TABLE = {"id": [1], "text": ["a"]}
BACKWARDS = [None, pa.py_buffer(struct.pack("=4i", 0, 2, 1, 3)), pa.py_buffer(b"abc")]


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: pa.table(TABLE), TypeError, "pass one column.*'id', 'text'"),
        (lambda: pa.table(TABLE).to_reader(), TypeError, "pass one column.*'id', 'text'"),
        (lambda: pl.DataFrame(TABLE), TypeError, "pass one column.*'id', 'text'"),
        (lambda: pd.DataFrame(TABLE), TypeError, "pass one column.*'id', 'text'"),
        (lambda: pa.array([1]), TypeError, "must hold strings"),
        (lambda: pa.array([1]).dictionary_encode(), TypeError, "must hold strings"),
        (lambda: pl.Series([["a"]]), TypeError, "must hold strings"),
        (lambda: pd.Series(["a", None, 1]), TypeError, "row 2 must be a str"),
        (lambda: pa.Array.from_buffers(pa.string(), 3, BACKWARDS), ValueError, "broken: row 1"),
        (
            lambda: pa.DictionaryArray.from_arrays([0, -1], ["a"], safe=False),
            ValueError,
            "broken: row 1",
        ),
    ],
)
def test_other_columns_are_refused(gpt2, make, error, message):
    for call in (gpt2.count, gpt2.frequencies, gpt2.split_arrow):
        with pytest.raises(error, match=message):
            call(make())


def test_the_column_is_let_go_and_the_result_stands_alone(gpt2):
    before = pa.total_allocated_bytes()
    column = pa.chunked_array([["a b"] * 1000] * 2)
    gpt2.count(column)
    result = gpt2.split_arrow(column)
    del column
    assert pa.total_allocated_bytes() <= before
    assert result.to_pylist() == [["a", " b"]] * 2000


WITHOUT_PYARROW = """
import sys
sys.modules["pyarrow"] = None
import pandas, polars, pcre_cpp_gen
gpt2 = pcre_cpp_gen.splitter("gpt2")
print([gpt2.count(library.Series(["a b", None])) for library in (pandas, polars)])
gpt2.split_arrow(["a"])
"""


def test_only_split_arrow_needs_pyarrow():
    outcome = run_python(WITHOUT_PYARROW)
    assert outcome.out == "[2, 2]\n"
    assert "pip install pyarrow" in outcome.err
