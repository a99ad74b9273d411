"""Lists the built-in pre-tokenizers, or shows the stages of those that are named.

examples:
  pcre-to-cpp presets
  pcre-to-cpp presets deepseek_v3
"""

from __future__ import annotations

import argparse

from ..analysis.notation import describe_stage
from ..inputs import make_spec, presets


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="a preset to show in full")


def run(options: argparse.Namespace) -> int:
    if options.names:
        print("\n\n".join(map(_details, options.names)))
        return 0
    width = max(map(len, presets()))
    for name, preset in presets().items():
        print(f"{name:<{width}}  {', '.join(preset.models)}".rstrip())
    return 0


def _details(name: str) -> str:
    spec = make_spec("preset", preset=name)
    preset = presets()[name]
    lines = [
        f"models: {', '.join(preset.models)}",
        f"source: {preset.source}",
        f"Unicode: {spec.unicode_version}",
        *(f"stage {number} {describe_stage(s)}" for number, s in enumerate(spec.stages, 1)),
    ]
    return "\n  ".join([name, *lines])
