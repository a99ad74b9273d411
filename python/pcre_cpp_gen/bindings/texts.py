"""What callers pass as many texts. The libraries are known by their attributes, never imported."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

_SHOWN_COLUMNS = 20


def as_batch(texts: Any) -> Iterable[Any]:
    """Something that yields the texts themselves."""
    if type(texts) is list:
        return texts
    _refuse_tables(texts)
    rows: Iterable[Any] = texts.to_pylist() if hasattr(texts, "to_pylist") else texts
    return rows


def _refuse_tables(texts: Any) -> None:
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
            stacklevel=4,
        )
