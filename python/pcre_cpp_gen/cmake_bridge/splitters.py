"""Generates the splitters of one call: side by side, and only those that have changed."""

from __future__ import annotations

import hashlib
import json
import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

from ..emit.source import header_file, source_file
from ..errors import PatternError, PatternWarning
from ..plan import make_plan
from ..spec import SplitterSpec
from .files import write_if_changed


@dataclass(frozen=True)
class Generated:
    key: str
    """A digest of all that decides the rest."""

    files: dict[str, str]
    warnings: list[str]


def generate_all(
    specs: Sequence[SplitterSpec],
    json_file: Path | None,
    generator_digests: Mapping[Path, str],
    cache_dir: Path,
) -> list[Generated]:
    """Errors and warnings name the `json_file` that the specs come from, if there is one."""
    results: dict[str, Generated] = {}
    stale: list[tuple[SplitterSpec, str]] = []
    for spec in specs:
        causes = ascii((spec, json_file, list(generator_digests.values())))
        key = hashlib.sha256(causes.encode()).hexdigest()
        cached = _read_cached(cache_dir / f"{spec.name}.json")
        if cached is not None and cached.key == key:
            results[spec.name] = cached
        else:
            stale.append((spec, key))

    jobs = [partial(_generate, spec, key, json_file) for spec, key in stale]
    for (spec, _), generated in zip(stale, _run_all(jobs), strict=True):
        write_if_changed(cache_dir / f"{spec.name}.json", json.dumps(asdict(generated)))
        results[spec.name] = generated
    return [results[spec.name] for spec in specs]


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """The list is filled when the block ends."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", PatternWarning)
        yield texts
    texts += (str(warning.message) for warning in caught)


def _read_cached(path: Path) -> Generated | None:
    try:
        return Generated(**json.loads(path.read_bytes()))
    except (OSError, TypeError, ValueError):
        return None


def _generate(spec: SplitterSpec, key: str, json_file: Path | None) -> Generated:
    place = "" if json_file is None else f'{json_file}: "{spec.key or spec.name}": '
    try:
        with collecting_warnings() as found:
            plan = make_plan(spec)
            files = {
                f"{spec.name}_split.h": header_file(plan),
                f"{spec.name}_split.cpp": source_file(plan),
            }
    except PatternError as error:
        raise PatternError(f"{place}{error}") from None
    return Generated(key, files, [place + text for text in found])


def _run_all(jobs: Sequence[Callable[[], Generated]]) -> Iterator[Generated]:
    workers = min(len(jobs), _allowed_processes())
    if workers > 1:
        from concurrent.futures import ProcessPoolExecutor

        try:
            pool = ProcessPoolExecutor(workers)
        except (NotImplementedError, OSError):
            pass  # Some build sandboxes have no semaphores.
        else:
            try:
                yield from (future.result() for future in [pool.submit(job) for job in jobs])
            finally:
                pool.shutdown(cancel_futures=True)
            return
    yield from (job() for job in jobs)


def _allowed_processes() -> int:
    level = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "")
    if level.isdecimal():
        return int(level)
    # Each worker loads the Unicode tables again, so more than a few do not pay.
    return min(os.cpu_count() or 1, 8)
