"""What the user chose, and the presets that the choice refers to."""

from __future__ import annotations

import functools
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pcre_cpp_gen.inputs import presets

from . import REPOSITORY
from .checkout import TODAY, Checkout

MAIN_PRESETS = ("gpt2", "llama3", "o200k")


@dataclass(frozen=True)
class Options:
    chosen_presets: Sequence[str]
    texts: dict[str, bytes]
    instruction_sets: Sequence[str]
    """Empty for all. A part starts on the first that this CPU has."""

    rivals: Sequence[Path]
    rounds: int
    quick: bool
    chart: Path | None
    tokenizers: Sequence[Path] = ()
    new_tokenizers: Path | None = None
    """A folder with tokenizers 1.0.0, and perhaps the other rivals of `tokenize`."""

    llama_cpp: Sequence[Path] = ()
    """Its shared library, and then GGUF files."""

    checkout: Checkout = TODAY
    """What is being built."""

    def presets(self, default: Sequence[str] = MAIN_PRESETS) -> Sequence[str]:
        return self.chosen_presets or default

    def tokenizers_by_name(self, defaults: Iterable[Path]) -> dict[str, Path]:
        files = self.tokenizers or [file for file in defaults if file.is_file()]
        return {f.resolve().parent.name if f.stem == "tokenizer" else f.stem: f for f in files}

    def first_text(self) -> tuple[str, bytes]:
        return next(iter(self.texts.items()))


def patterns_of(preset: str) -> list[str]:
    return [stage.pattern for stage in presets()[preset].spec.stages]


def preset_entry(preset: str, **changes: object) -> dict[str, object]:
    """Its object in patterns.json, with other options."""
    entry = _patterns_json()[preset]
    return {**({"stages": [entry]} if isinstance(entry, str) else entry), **changes}


@functools.cache
def _patterns_json() -> Any:
    return json.loads((REPOSITORY / "patterns.json").read_bytes())
