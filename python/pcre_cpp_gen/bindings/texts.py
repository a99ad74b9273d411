"""What callers pass as texts. The libraries are known by their attributes, never imported."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

_SHOWN_COLUMNS = 20
_MAX_THREADS = 4096


def checked_threads(threads: int) -> int:
    if not 0 <= operator.index(threads) <= _MAX_THREADS:
        raise ValueError(f"threads must be between 0 and {_MAX_THREADS}, not {threads}")
    return threads


def as_batch(texts: Any) -> Iterable[Any]:
    """Something that yields the texts themselves."""
    if type(texts) is list:
        return texts
    _refuse_tables(texts, stacklevel=4)
    rows: Iterable[Any] = texts.to_pylist() if hasattr(texts, "to_pylist") else texts
    return rows


def as_countable(texts: Any) -> Any:
    """One text, a column that Arrow can lend, or an iterable in which a null is None."""
    _refuse_tables(texts, stacklevel=5)
    if hasattr(texts, "isna") and hasattr(texts, "to_numpy"):
        # pandas would convert the other kinds with pyarrow, which may be missing or refuse them.
        in_arrow = getattr(texts.dtype, "storage", None) == "pyarrow" and is_column(texts)
        return texts if in_arrow else _objects(texts)
    return texts


def is_column(texts: Any) -> bool:
    return hasattr(texts, "__arrow_c_array__") or hasattr(texts, "__arrow_c_stream__")


def _objects(series: Any) -> Iterable[Any]:
    return (None if null else text for text, null in zip(series, series.isna(), strict=True))


def _refuse_tables(texts: Any, stacklevel: int) -> None:
    """Iterating over one gives its columns or their names."""
    for attribute in ("column_names", "columns"):
        if hasattr(type(texts), attribute):
            names = ", ".join(map(repr, list(getattr(texts, attribute))[:_SHOWN_COLUMNS]))
            raise TypeError(
                f"a {type(texts).__name__} is a table, not texts; "
                f"pass one column, as in table[name], of: {names}"
            )
    if isinstance(texts, Mapping):
        warnings.warn(
            f"the texts are the keys of this {type(texts).__name__}; "
            "pass its .values(), one of its values, or .keys() if that is meant",
            stacklevel=stacklevel,
        )
