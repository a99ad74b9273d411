"""Lists the built-in pre-tokenizers, or shows the stages of those that are named.

examples:
  pcre-to-cpp presets
  pcre-to-cpp presets deepseek_v3 qwen3
"""

from __future__ import annotations

import argparse

from ..analysis.notation import describe_stage
from ..inputs import make_spec, presets
from ..inputs.preset_names import preset_named


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="a preset or model to show")


def run(options: argparse.Namespace) -> int:
    if options.names:
        print("\n\n".join(map(_details, options.names)))
        return 0
    width = max(map(len, presets()))
    for name, preset in presets().items():
        print(f"{name:<{width}}  {', '.join(preset.models)}".rstrip())
    return 0


def _details(name: str) -> str:
    preset = preset_named(name)
    spec = make_spec("preset", preset=preset.spec.name)
    lines = [
        f"models: {', '.join(preset.models)}",
        f"source: {preset.source}",
        f"Unicode: {spec.unicode_version}",
        *(f"stage {number} {describe_stage(s)}" for number, s in enumerate(spec.stages, 1)),
    ]
    return "\n  ".join([preset.spec.name, *lines])
