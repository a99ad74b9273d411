"""The extension module, with an explanation where a bare checkout lacks it."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["native"]

if TYPE_CHECKING:
    from .. import _native as native
else:
    try:
        native = import_module(".._native", __package__)
    except ModuleNotFoundError as error:
        raise ImportError(
            "running a splitter needs the native module, which this copy of pcre-cpp-gen lacks\n"
            "fix: run `pip install .` in the checkout, and use that copy"
        ) from error
