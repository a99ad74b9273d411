"""Counts the pieces in many files with Dask, which is the first step of BPE training.

    pip install dask distributed
    python count_pieces.py --preset gpt2 corpus/*.txt
    python count_pieces.py --preset gpt2 --scheduler tcp://HOST:8786 /shared/corpus/*.txt

On a cluster, every worker needs pcre-cpp-gen and the files, at the same paths. With --pattern it
also needs a C++ compiler: the splitter travels as a pickle, and each machine builds it once.
"""

from __future__ import annotations

import argparse
import json
import os
from collections import Counter
from collections.abc import Iterable, Sequence

import dask.bag
from distributed import Client

import pcre_cpp_gen

CHUNK_SIZE = 1 << 20


def count_file(path: str, splitter: pcre_cpp_gen.Splitter) -> Counter[bytes]:
    """A stream gives the same pieces as the whole file would, wherever the chunks are cut."""
    counts: Counter[bytes] = Counter()
    stream = splitter.stream()
    with open(path, "rb") as file:
        while chunk := file.read(CHUNK_SIZE):
            counts.update(stream.feed(chunk))
    counts.update(stream.finish())
    return counts


def add_up(parts: Iterable[Counter[bytes]]) -> Counter[bytes]:
    total: Counter[bytes] = Counter()
    for counts in parts:
        total.update(counts)
    return total


def count_files(paths: Sequence[str], splitter: pcre_cpp_gen.Splitter) -> Counter[bytes]:
    files = dask.bag.from_sequence([os.path.abspath(path) for path in paths])
    total: Counter[bytes] = files.map(count_file, splitter).reduction(add_up, add_up).compute()
    return total


def connect(scheduler: str | None, workers: int | None) -> Client:
    if scheduler:
        return Client(scheduler)
    # Processes, because counting holds the GIL. Only this machine can reach them.
    return Client(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", metavar="FILE")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--preset", default="gpt2", help="default: gpt2")
    source.add_argument("--pattern")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: start a local cluster")
    parser.add_argument("--workers", type=int, help="of the local cluster; default: one per core")
    parser.add_argument("--top", type=int, metavar="N", help="print only the N commonest pieces")
    options = parser.parse_args()

    try:
        if options.pattern is None:
            splitter = pcre_cpp_gen.splitter(options.preset)
        else:
            splitter = pcre_cpp_gen.compile(options.pattern)
        with connect(options.scheduler, options.workers):
            counts = count_files(options.files, splitter)
    except (pcre_cpp_gen.PatternError, pcre_cpp_gen.CompileError, OSError) as error:
        parser.exit(2, f"error: {error}\n")
    for piece, count in counts.most_common(options.top):
        print(json.dumps([piece.decode(errors="surrogateescape"), count]))


if __name__ == "__main__":
    main()
