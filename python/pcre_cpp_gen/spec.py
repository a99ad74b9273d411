"""What a user asks for. Every way in (CMake, command line, Python, files) ends in one of these."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .pipeline.steps import Step

UNICODE_VERSIONS = ("15.1", "16.0", "17.0", "18.0")
DEFAULT_UNICODE_VERSION = "18.0"


class Dialect(Enum):
    PCRE = "pcre"
    TIKTOKEN = "tiktoken"
    ONIGURUMA = "oniguruma"
    HIPERX = "hiperx"


class Behavior(Enum):
    ISOLATED = "isolated"
    CHARACTERS = "characters"
    REMOVED = "removed"
    MERGED_WITH_PREVIOUS = "merged_with_previous"
    MERGED_WITH_NEXT = "merged_with_next"
    CONTIGUOUS = "contiguous"


class Engine(Enum):
    AUTO = "auto"
    AUTOMATON = "automaton"
    BACKTRACK = "backtrack"


@dataclass(frozen=True)
class Stage:
    """One pattern. `behavior` and `invert` shape the pieces; `findall` ignores them."""

    pattern: str
    dialect: Dialect = Dialect.PCRE
    behavior: Behavior = Behavior.ISOLATED
    invert: bool = False


@dataclass(frozen=True)
class SplitterSpec:
    name: str
    """A C identifier: it names the target, the files and the symbols."""

    stages: tuple[Stage, ...]
    """Never empty."""

    unicode_version: str = DEFAULT_UNICODE_VERSION
    engine: Engine = Engine.AUTO
    captures: bool = False

    key: str | None = None
    """The name in patterns.json, where that is no identifier ("zip code")."""

    notes: tuple[str, ...] = ()
    """What the caller has to know or do first. Shown as warnings, and in the generated file."""

    origin: tuple[str, str] | None = field(default=None, compare=False)
    """The option that gave the stages, if they were not typed: `("--preset", "gpt2")`."""

    pipeline: tuple[Step, ...] | None = None
    """What `pretokenize` runs, if that is not just the stages. Never empty."""
