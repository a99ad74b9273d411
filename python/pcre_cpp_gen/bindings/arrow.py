"""`split_arrow`, the only call that needs pyarrow."""

from __future__ import annotations

from typing import Any

from .native import native
from .texts import as_countable, is_column

try:
    import pyarrow as pa
except ModuleNotFoundError as error:
    raise ImportError("split_arrow needs pyarrow\nfix: run `pip install pyarrow`") from error


def split_column(code: native.Splitter, column: Any, threads: int) -> pa.ChunkedArray:
    if isinstance(column, str | bytes | bytearray | memoryview):
        raise TypeError("split_arrow takes a column, not one text")
    rows = as_countable(column)
    binary, chunks = code.split_column(rows if is_column(rows) else _column_of(rows), threads)
    item = pa.binary() if binary else pa.string()
    return pa.chunked_array([_list_array(item, *buffers) for buffers in chunks], pa.list_(item))


def _column_of(rows: Any) -> Any:
    texts = list(rows)
    for row, text in enumerate(texts):
        if not (text is None or isinstance(text, str | bytes)):
            raise TypeError(f"row {row} must be a str, bytes or None, not {type(text).__name__}")
    return pa.array(texts)


def _list_array(
    item: pa.DataType, valid: memoryview, rows: memoryview, pieces: memoryview, data: memoryview
) -> pa.Array:
    values = pa.Array.from_buffers(
        item, len(pieces) - 1, [None, *map(pa.py_buffer, (pieces, data))]
    )
    buffers = list(map(pa.py_buffer, (valid, rows)))
    return pa.Array.from_buffers(pa.list_(item), len(rows) - 1, buffers, children=[values])
