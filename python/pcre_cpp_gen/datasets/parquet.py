"""One column of a Parquet file, through pyarrow."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from importlib import import_module
from typing import IO, Any

from ..errors import InputError
from .chunks import Chunks, listed
from .files import STANDARD_INPUT, name_of

MARK = b"PAR1\x15"
"""With the first byte of a page header or of the footer, since "PAR1" alone could open a text."""

_BATCH_BYTES = 8 << 20
_MOST_ROWS = 1 << 16


def columns(
    path: str, chunks: Chunks, compressed: bool, field: str | None, progress: Callable[[int], None]
) -> Iterator[Any]:
    """`chunks` is the content. It is copied to the disk where the file itself will not do."""
    with ExitStack() as stack:
        if compressed or path == STANDARD_INPUT or not os.path.isfile(path):
            copy = stack.enter_context(tempfile.TemporaryFile())
            copy.writelines(chunks)
            yield from _batches(name_of(path), copy, field, lambda _: None)
        else:
            yield from _batches(
                name_of(path), stack.enter_context(open(path, "rb")), field, progress
            )


def _batches(
    name: str, source: IO[bytes], field: str | None, progress: Callable[[int], None]
) -> Iterator[Any]:
    try:
        arrow, parquet = import_module("pyarrow"), import_module("pyarrow.parquet")
    except ImportError as error:
        raise ImportError(
            f"{name} is Parquet, which needs pyarrow\nfix: pip install pyarrow"
        ) from error
    size, done = source.seek(0, os.SEEK_END), 0
    try:
        file = parquet.ParquetFile(source, buffer_size=1 << 20, page_checksum_verification=True)
        _check_field(name, _flat(file.schema_arrow.empty_table()).schema, field, arrow.types)
        rows = file.metadata.num_rows
        content = sum(
            file.metadata.row_group(n).total_byte_size for n in range(file.num_row_groups)
        )
        batch_size = max(1, min(_MOST_ROWS, _BATCH_BYTES * rows // max(content, 1)))
        for batch in file.iter_batches(batch_size, columns=[field], use_threads=False):
            yield from _flat(arrow.Table.from_batches([batch]))[field].chunks
            progress(size * (done + len(batch)) // rows - size * done // rows)
            done += len(batch)
    except (arrow.ArrowException, OSError) as error:
        place = f" after record {done:,}" if done else ""
        reason = " ".join(str(error).split())
        raise InputError(
            f"{name}: the Parquet data is cut off or damaged{place} ({reason})"
        ) from None


def _flat(table: Any) -> Any:
    """With a column `a.b` for the member `b` of the struct `a`."""
    while (flatter := table.flatten()).column_names != table.column_names:
        table = flatter
    return table


def _check_field(name: str, schema: Any, field: str | None, types: Any) -> None:
    fields = f"its fields are {listed(schema.names)}"
    if field is None:
        raise InputError(f"{name} is Parquet, and {fields}", fix="name the text with --field")
    if schema.names.count(field) != 1:
        amount = "more than one" if field in schema.names else "no"
        raise InputError(f"{name} has {amount} field {listed([field])}; {fields}")
    kind = schema.field(field).type
    values = kind.value_type if types.is_dictionary(kind) else kind
    if str(values) not in ("string", "large_string", "string_view", "null"):
        raise InputError(f"{name}: the field {listed([field])} is {kind} in each record; {fields}")
