"""Compiles regex patterns into exact, linear-time C++ splitters.

>>> import pcre_cpp_gen
>>> pcre_cpp_gen.splitter("gpt2").split("Hello, world")
['Hello', ',', ' world']
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "CompileError",
    "Match",
    "Matcher",
    "PatternError",
    "PatternWarning",
    "Splitter",
    "Stream",
    "compile",
    "generate",
    "splitter",
]

if TYPE_CHECKING:
    from .errors import PatternError, PatternWarning
    from .generator import generate
    from .runtime.compiler import CompileError
    from .runtime.loading import compile, splitter
    from .runtime.matcher import Match, Matcher
    from .runtime.splitting import Splitter, Stream
else:
    # Each name is imported on first use, because the generator runs in every CMake configure step,
    # often from a checkout that has no native module.
    _HOMES = {
        "CompileError": ".runtime.compiler",
        "Match": ".runtime.matcher",
        "Matcher": ".runtime.matcher",
        "PatternError": ".errors",
        "PatternWarning": ".errors",
        "Splitter": ".runtime.splitting",
        "Stream": ".runtime.splitting",
        "compile": ".runtime.loading",
        "generate": ".generator",
        "splitter": ".runtime.loading",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_HOMES[name], __name__), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
