"""The parts of the benchmark. To add one, write a module that is a `Part`, and list it here.

The first line of its docstring goes into --help. If it needs contenders of its own, they go into
cpp/harness/bench/parts/<part>.cpp.
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Protocol, runtime_checkable

from ..native import Module
from ..options import Options
from . import (
    backtracker,
    calls,
    command,
    counting,
    data_sets,
    engines,
    fields,
    first_build,
    generation,
    gguf,
    lexing,
    limits,
    matches,
    oddities,
    platforms,
    presets,
    pretokenize,
    python,
    python_re,
    scaling,
    search,
    short,
    size,
    speed,
    stream,
    syntax,
    threads,
    tokenize,
    uncompiled,
)


class Part(Protocol):
    def splitters(self, options: Options) -> Mapping[str, object]:
        """What it needs built, as the content of a patterns.json."""

    def run(self, options: Options, module: Module) -> None:
        """Checks, measures and prints."""


@runtime_checkable
class CrossPart(Part, Protocol):
    def cross_build(self, options: Options, folder: Path) -> None:
        """Builds what a patterns.json cannot describe, such as code for other systems."""


PARTS: dict[str, Part] = {
    "speed": speed,
    "oddities": oddities,
    "short": short,
    "calls": calls,
    "engines": engines,
    "presets": presets,
    "backtracker": backtracker,
    "syntax": syntax,
    "fields": fields,
    "matches": matches,
    "search": search,
    "lexing": lexing,
    "scaling": scaling,
    "stream": stream,
    "threads": threads,
    "platforms": platforms,
    "generation": generation,
    "size": size,
    "first_build": first_build,
    "limits": limits,
    "python": python,
    "re": python_re,
    "pretokenize": pretokenize,
    "tokenize": tokenize,
    "gguf": gguf,
    "data_sets": data_sets,
    "counting": counting,
    "command": command,
    "uncompiled": uncompiled,
}

PARTS_OF_LAST_RELEASE = (
    *("speed", "oddities", "short", "calls", "engines", "presets", "backtracker", "syntax"),
    *("fields", "search", "scaling", "stream", "threads", "generation", "python", "pretokenize"),
    *("counting", "command", "uncompiled"),
)
"""Those that time its calls on this machine."""
