"""The command line of the benchmark."""

from __future__ import annotations

import argparse
import itertools
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcre_cpp_gen import PatternError
from pcre_cpp_gen.inputs.preset_names import preset_named

from . import REPOSITORY, BenchError, checkout, last_release, native, report
from .options import MAIN_PRESETS, Options
from .parts import PARTS, PARTS_OF_LAST_RELEASE, CrossPart
from .texts import STANDARD_TEXTS, load_texts


def main() -> int:
    parser = _parser()
    arguments = parser.parse_args()
    for name in arguments.parts:
        if name not in PARTS:
            parser.error(f"unknown part {name!r}; choose from {', '.join(PARTS)}")
        if arguments.last_release and name not in PARTS_OF_LAST_RELEASE:
            parser.error(f"--last-release races only {', '.join(PARTS_OF_LAST_RELEASE)}")
    try:
        arguments.preset = [preset_named(name).spec.name for name in arguments.preset]
    except PatternError as error:
        parser.error(f"{error.message}; `pcre-to-cpp presets` lists them")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    try:
        _benchmark(arguments)
    except BenchError as error:
        print(f"bench: {error}", file=sys.stderr)
        return 1
    except ImportError as error:
        hint = "\nFor an earlier version, name a folder with --installed."
        print(f"bench: {error}{hint if arguments.last_release else ''}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _benchmark(arguments: argparse.Namespace) -> None:
    options = Options(
        chosen_presets=arguments.preset,
        texts=load_texts(arguments.text),
        instruction_sets=arguments.isa,
        rivals=arguments.rival,
        rounds=arguments.rounds,
        quick=arguments.quick,
        chart=arguments.chart,
        tokenizers=arguments.tokenizer,
        new_tokenizers=arguments.new_tokenizers,
        llama_cpp=arguments.llama_cpp,
    )
    folder = arguments.build_dir.resolve()
    names = arguments.parts or (PARTS_OF_LAST_RELEASE if arguments.last_release else PARTS)
    builds = [(checkout.TODAY, folder)]
    if arguments.last_release:
        earlier = checkout.earlier(arguments.last_release, folder, arguments.installed)
        builds.append((earlier, earlier.root / "build"))
    if arguments.step != "run":
        for name, (version, place) in itertools.product(names, builds):
            print(f"building {name} in {place}", file=sys.stderr)
            native.build(version, place, name, PARTS[name].splitters(options))
            if isinstance(part := PARTS[name], CrossPart):
                part.cross_build(replace(options, checkout=version), place)
    if arguments.step == "build":
        return
    method = "Ratios are medians" if arguments.last_release else "Speeds are in MB/s, best"
    report.paragraph(f"{report.processor()}. {method} of {options.rounds} rounds.")
    for name in names:
        module = native.Module(*builds[0], name, *(native.Module(*b, name) for b in builds[1:]))
        module.instruction_sets(options.instruction_sets)
        if arguments.last_release:
            last_release.race(name, options, module)
        else:
            PARTS[name].run(options, module)


def _parser() -> argparse.ArgumentParser:
    parts = (f"  {name:12} {(part.__doc__ or '').splitlines()[0]}" for name, part in PARTS.items())
    parser = argparse.ArgumentParser(
        prog="python -m bench",
        description="Builds splitters, checks their pieces, times them, and prints Markdown.",
        epilog="parts:\n" + "\n".join(parts),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")

    def add_list(flag: str, metavar: str, text: str, **more: Any) -> None:
        parser.add_argument(
            flag, nargs="+", action="extend", default=[], metavar=metavar, help=text, **more
        )

    add_list("--preset", "NAME", f"default: {', '.join(MAIN_PRESETS)}")
    add_list("--text", "TEXT", f"UTF-8 files, or some of {', '.join(STANDARD_TEXTS)}")
    add_list("--isa", "ISA", "default: all that this CPU has", choices=native.INSTRUCTION_SETS)
    add_list("--rival", "LIBRARY", "shared libraries with the function rival_splitter", type=Path)
    add_list(
        "--tokenizer", "FILE", "tokenizer.json files for `pretokenize` and `tokenize`", type=Path
    )
    parser.add_argument("--new-tokenizers", type=Path, metavar="DIR", help="has tokenizers 1.0.0")
    add_list("--llama-cpp", "FILE", "for `gguf`: libllama, and then GGUF files", type=Path)
    parser.add_argument("--rounds", type=int, default=12, help="turns for each contender")
    parser.add_argument("--quick", action="store_true", help="no regex module, and smaller inputs")
    parser.add_argument("--chart", type=Path, metavar="SVG", help="draws the part `short`")
    parser.add_argument(
        "--last-release",
        nargs="?",
        const=checkout.LAST_RELEASE,
        metavar="COMMIT",
        help="races each of our calls against release 0.2, or a commit, and not against rivals",
    )
    parser.add_argument(
        "--installed", type=Path, metavar="DIR", help="has that version's Python package"
    )
    parser.add_argument("--step", choices=("build", "run"), help="default: both")
    parser.add_argument("--build-dir", type=Path, default=REPOSITORY / "build" / "bench")
    return parser


if __name__ == "__main__":
    sys.exit(main())
