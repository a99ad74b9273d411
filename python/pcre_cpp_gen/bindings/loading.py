"""`splitter()` and `compile()`: from a name or a pattern to code that is ready to run.

What a preset does not need is imported late.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Literal, overload

from ..generator import Options, spec_from_keywords
from ..inputs import make_spec, presets
from ..spec import SplitterSpec
from .matcher import Matcher
from .native import native
from .splitting import Splitter

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Patterns = str | Sequence[str] | None


@cache
def splitter(name: str) -> Splitter:
    """A preset, by its name ("o200k") or a model's ("gpt-4o"). It needs no compiler."""
    spec = make_spec("preset", preset=name)
    return load(replace(spec, name=spec.origin[1]) if spec.origin else spec)


@overload
def compile(
    pattern: _Patterns = ...,
    name: str = ...,
    *,
    captures: Literal[True],
    **options: Unpack[Options],
) -> Matcher: ...
@overload
def compile(
    pattern: _Patterns = ..., name: str = ..., *, captures: bool = ..., **options: Unpack[Options]
) -> Splitter: ...
def compile(
    pattern: _Patterns = None,
    name: str = "compiled",
    *,
    captures: bool = False,
    **options: Unpack[Options],
) -> Splitter:
    """Builds a splitter with the C++ compiler, or takes it from the user's cache.

    It takes the same arguments as `generate()`. Raises `PatternError` if one of them cannot be
    used, and `CompileError` if the compiler is missing or fails.
    """
    return load(spec_from_keywords(pattern, name, captures, options))


@cache
def load(spec: SplitterSpec) -> Splitter:
    """Pickles refer to this function by its name and place, so both have to stay."""
    code = _code(_anonymous(spec))
    return (Matcher if spec.captures else Splitter)(code, spec)


def _pickled(splitter: Splitter) -> tuple[Callable[[SplitterSpec], Splitter], tuple[SplitterSpec]]:
    # Only the description travels, so the receiver needs neither our files nor our kind of CPU.
    return load, (splitter._spec,)


copyreg.pickle(Splitter, _pickled)
copyreg.pickle(Matcher, _pickled)


def _anonymous(spec: SplitterSpec) -> SplitterSpec:
    """Without the fields that do not affect results, so that equal splitters share their code."""
    return replace(spec, name="compiled", key=None, notes=(), origin=None)


@cache
def _code(spec: SplitterSpec) -> native.Splitter:
    for name, preset in presets().items():
        if _anonymous(preset.spec) == spec and (code := native.find_preset(name)) is not None:
            return code
    from .building import load_library

    return native.splitter_at(load_library(spec))
