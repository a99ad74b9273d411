"""Compiles a splitter, and compares it with the regex module on hard cases and on your files.

exit status: 0 if they agree, 1 if they differ, 2 if they cannot be compared

example:
  pcre-to-cpp check --pattern '\\p{L}+|\\s+(?!\\S)' corpus.txt
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..analysis.results import quoted
from ..datasets.files import find_files, read_chunks
from .options import add_splitter_options, spec_from

if TYPE_CHECKING:
    from ..analysis.checking import Checker
    from ..analysis.equivalence import Difference

_AGREE, _DIFFER, _INCOMPLETE = 0, 1, 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="a text; - is standard input")
    add_splitter_options(parser)


def run(options: argparse.Namespace) -> int:
    # Imported late, so that --help works without regex.
    from ..analysis.checking import Checker

    spec = spec_from(options)
    paths = find_files(options.files)
    checker = Checker(spec)
    sources: list[tuple[str, Iterable[str]]] = [("generated cases", checker.hard_cases())]
    sources += [(path, map(_whole_text, [path])) for path in paths]

    differences, status = [], _AGREE
    for name, texts in sources:
        agreed = 0
        try:
            for text in texts:
                if difference := checker.smallest_difference(text):
                    differences.append(difference)
                    print(f"{name}: DIFFERENT")
                    break
                agreed += 1
            else:
                print(f"{name}: ok" + (f" ({agreed:,} texts)" if agreed > 1 else ""), flush=True)
        except TimeoutError:
            print(f"{name}: regex timed out, after {agreed:,} texts that agree", file=sys.stderr)
            status = _INCOMPLETE
    if not differences:
        return status
    _show(min(differences, key=lambda found: len(found.text)), checker, spec.unicode_version)
    return _DIFFER


def _whole_text(path: str) -> str:
    return b"".join(read_chunks(path)).decode(errors="surrogateescape")


def _show(difference: Difference, checker: Checker, unicode_version: str) -> None:
    print(f"smallest difference, in {difference.operation}:")
    print(f"  text:     {quoted(difference.text)}")
    print(f"  splitter: {quoted(getattr(difference.first, difference.operation))}")
    print(f"  regex:    {quoted(getattr(difference.second, difference.operation))}")
    if changed := [c for c in difference.text if not checker.both_know(c)]:
        print(
            f"U+{ord(changed[0]):04X} has one category in Unicode {unicode_version}, and another "
            "in the version that regex has. See --unicode-version."
        )
    else:
        print("Where PCRE2 and regex read a pattern differently, the splitter follows PCRE2.")
