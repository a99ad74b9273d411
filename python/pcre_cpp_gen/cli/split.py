"""Cuts files, or standard input, into pieces. It streams, unless the backtracker has to run.

Pieces are shown in colour on a terminal, unless NO_COLOR is set. Otherwise each is a JSON string
on a line of its own, in which a byte that is not valid UTF-8 is one of \\udc80 to \\udcff.

examples:
  echo "Hello, world" | pcre-to-cpp split --preset gpt2
  pcre-to-cpp split --tokenizer-json tokenizer.json --count corpus/*.txt
"""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Literal

from ..errors import printable
from .options import add_splitter_options, spec_from
from .texts import STANDARD_INPUT, read_chunks, require_readable, with_progress

if TYPE_CHECKING:
    from ..bindings.splitting import Splitter

_COLORS = ("\x1b[30;46m", "\x1b[30;43m", "\x1b[30;42m", "\x1b[30;45m")
_RESET = "\x1b[0m"
_FORMATS = {
    "json": "one JSON string for each piece",
    "color": "the text, with a background colour for each piece",
    "count": "the number of pieces in each file",
    "frequencies": "one [piece, count] for each distinct piece, the commonest first",
}
# Some readers of JSON Lines take these for the end of a line.
_LINE_BREAKS = ("\x85", "\u2028", "\u2029")

_Batches = Iterable[list[bytes]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="default, and -: standard input")
    add_splitter_options(parser)
    output = parser.add_argument_group("what to write")
    output.add_argument("--findall", action="store_true", help="matches, in place of pieces")
    formats = output.add_mutually_exclusive_group()
    for name, summary in _FORMATS.items():
        formats.add_argument(
            f"--{name}", action="store_const", dest="format", const=name, help=summary
        )


def run(options: argparse.Namespace) -> int:
    # Imported late, so that --help works without the native module.
    from ..bindings.loading import load

    spec = spec_from(options)
    paths = options.files or [STANDARD_INPUT]
    require_readable(paths)
    splitter = load(spec)
    form = options.format or ("color" if _wants_color() else "json")
    # A status line would get in among pieces that go to the same terminal.
    progress = sys.stderr.isatty() and (form in ("count", "frequencies") or not sys.stdout.isatty())
    operation: Literal["findall", "split"] = "findall" if options.findall else "split"
    files = [_batches(splitter, operation, path, progress) for path in paths]

    if form == "count":
        _write_counts(options.files, files)
    elif form == "frequencies":
        _write_frequencies(batch for batches in files for batch in batches)
    else:
        for batches in files:
            (_write_colored if form == "color" else _write_json)(batches)
    return 0


def _wants_color() -> bool:
    forbidden = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return sys.stdout.isatty() and not forbidden


def _batches(
    splitter: Splitter, operation: Literal["findall", "split"], path: str, progress: bool
) -> Iterator[list[bytes]]:
    stream = splitter.stream(operation)
    chunks = read_chunks(path)
    yield from map(stream.feed, with_progress(path, chunks) if progress else chunks)
    yield stream.finish()


def _write_json(batches: _Batches) -> None:
    for pieces in batches:
        lines = {piece: _json_line(_decode(piece)) for piece in set(pieces)}
        _write(b"".join(map(lines.__getitem__, pieces)))


def _write_colored(batches: _Batches) -> None:
    colors = cycle(_COLORS)
    shown = "\n"
    for pieces in filter(None, batches):
        shown = "".join(_colored(_decode(piece), next(colors)) for piece in pieces)
        _write(shown.encode(sys.stdout.encoding, errors="backslashreplace"))
    if not shown.endswith("\n"):
        _write(b"\n")


def _write_counts(names: Sequence[str], files: Sequence[_Batches]) -> None:
    total = 0
    for name, batches in zip(names or [""], files, strict=True):
        count = sum(map(len, batches))
        total += count
        print(f"{count}\t{printable(name)}" if name else count, flush=True)
    if len(files) > 1:
        print(f"{total}\ttotal")


def _write_frequencies(batches: _Batches) -> None:
    counts: Counter[bytes] = Counter()
    for pieces in batches:
        counts.update(pieces)
    sys.stdout.buffer.writelines(
        _json_line([_decode(piece), count]) for piece, count in counts.most_common()
    )


def _colored(piece: str, color: str) -> str:
    """Shows control characters as escapes, so that a file cannot command the terminal."""
    *lines, last = map(printable, piece.split("\n"))
    shown = [f"{color}{line}\\n{_RESET}\n" for line in lines]
    return "".join(shown) + (f"{color}{last}{_RESET}" if last else "")


def _json_line(value: object) -> bytes:
    line = json.dumps(value, ensure_ascii=False)
    if not line.isascii():
        for line_break in _LINE_BREAKS:
            line = line.replace(line_break, f"\\u{ord(line_break):04x}")
    return line.encode(errors="backslashreplace") + b"\n"


def _decode(piece: bytes) -> str:
    return piece.decode(errors="surrogateescape")


def _write(data: bytes) -> None:
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()
