"""Finds a preset by its own name, or by that of a model which it lists.

Names that look alike often split differently: qwen3 is qwen2 and not qwen35, and phi-4-mini is not
phi-4. So a name is either listed or refused, and the nearest one is never offered.
"""

from __future__ import annotations

import re
import warnings
from functools import cache

from ..errors import PatternError, PatternWarning, printable
from . import patterns_json
from .patterns_json import Preset

_NO_CUTS = "it has no pattern: its normalizer replaces the spaces, and the text stays whole"
_NO_PRESET = {
    "domyn-small": _NO_CUTS,
    "gemma4": _NO_CUTS,
    "granite-embed-multi-311m": _NO_CUTS,
    "sarvam-moe": _NO_CUTS,
    "mmbert": "its Metaspace step rewrites the text before it cuts",
}
_DOUBTS = {
    "minerva-7b": "its tokenizer.json also puts a space before a text that does not start with one",
    "pixtral": "this is the pattern of Mistral's own tekken.json. The tokenizer.json of "
    "mistral-community/pixtral-12b has that of llama3 instead",
}


def presets() -> dict[str, tuple[str, ...]]:
    """The name of each preset, and the models that use it. Any of these names selects it.

    A model that ends in `*` stands for a family: "gpt-4o-*" is also "gpt-4o" and "gpt-4o-mini".
    """
    return {name: preset.models for name, preset in patterns_json.presets().items()}


def preset_named(name: str) -> Preset:
    """Raises `PatternError`, and issues a `PatternWarning` if the model's sources disagree."""
    words = _words(name)
    preset = _by_name().get("".join(words)) or _by_family(words)
    if preset is None:
        if reason := _remark(_NO_PRESET, words):
            raise PatternError(
                f'the model "{printable(name)}" has no preset, because {reason}',
                fix="give its tokenizer.json instead",
            )
        raise PatternError(
            f'unknown preset "{printable(name)}"',
            fix="give the model's tokenizer.json instead, as a model with a similar name may split "
            "differently; `pcre-to-cpp presets` lists the known names",
        )
    if doubt := _remark(_DOUBTS, words):
        warnings.warn(PatternWarning(f"{printable(name)}: {doubt}"), stacklevel=3)
    return preset


def _words(name: str) -> list[str]:
    return re.split(r"[-_.: ]+", name.lower().rstrip("*"))


def _key(name: str) -> str:
    return "".join(_words(name))


def _remark(remarks: dict[str, str], words: list[str]) -> str | None:
    return next((text for name, text in remarks.items() if _key(name) == "".join(words)), None)


@cache
def _by_name() -> dict[str, Preset]:
    known = patterns_json.presets()
    return {_key(name): known[own] for own in known for name in (own, *known[own].models)}


def _by_family(words: list[str]) -> Preset | None:
    """That of the longest family. "gpt-5*" takes in other versions, and "gpt-4-*" does not."""
    for count in range(len(words) - 1, 0, -1):
        stem = "".join(words[:count])
        if preset := _by_name().get(stem):
            is_version = re.fullmatch("[0-9]", words[count])
            ending = r".*[^-]\*" if is_version else r".*\*"
            if any(_key(model) == stem and re.fullmatch(ending, model) for model in preset.models):
                return preset
    return None
