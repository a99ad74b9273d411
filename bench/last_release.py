"""--last-release: whatever a part would time of ours is raced against an earlier version of it.

The part runs as usual, with its checks. What it makes through `Module.paired` has a twin from the
earlier build, so a run that is a `partial` of such things has one too.
"""

from __future__ import annotations

import contextlib
import io
import statistics
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from . import report, timing
from .lineup import OURS
from .native import Module
from .options import Options
from .parts import PARTS
from .timing import Run


def race(name: str, options: Options, module: Module) -> None:
    rows: list[tuple[str, float, float]] = []

    def stand_in(runs: Mapping[Any, Run], label: object) -> None:
        twins = {key: (run, _twin(module, run)) for key, run in runs.items()}
        pairs = {key: pair for key, pair in twins.items() if pair[0] is not pair[1]}
        for key, turns in _turns(pairs, options.rounds).items():
            # Two turns in a row share their noise, which the best of each side would not.
            ratio = statistics.median(then / now for now, then in turns)
            rows.append((", ".join(_words((label, key))), min(now for now, _ in turns), ratio))

    with timing.replaced_by(stand_in), contextlib.redirect_stdout(io.StringIO()):
        PARTS[name].run(options, module)

    assert module.earlier is not None
    commit = module.earlier.checkout.root.name
    report.heading(f"{name}, beside {commit}")
    if not rows:
        report.paragraph("It times no call that both have.")
        return
    cells = ([call, f"{seconds * 1e3:,.3f}", report.ratio(ratio)] for call, seconds, ratio in rows)
    report.table(["call", "ms", f"vs {commit}"], cells)
    report.paragraph(f"{name}: {report.summary([ratio for *_, ratio in rows], commit)}")


def _twin(module: Module, thing: Any) -> Any:
    """`thing` itself, if nothing in it has one."""
    if isinstance(thing, partial):
        pieces = [thing.func, *thing.args]
        twins: list[Any] = [_twin(module, piece) for piece in pieces]
        if any(twin is not piece for twin, piece in zip(twins, pieces, strict=True)):
            return partial(twins[0], *twins[1:], **thing.keywords)
    owner = getattr(thing, "__self__", None)
    if module.twin(owner) is not owner:
        return getattr(module.twin(owner), thing.__name__)
    return module.twin(thing)


def _turns(
    pairs: Mapping[Any, tuple[Run, Run]], rounds: int
) -> dict[Any, list[tuple[float, float]]]:
    turns: dict[Any, list[tuple[float, float]]] = {key: [] for key in pairs}
    for number in range(rounds):
        order = 1 if number % 2 else -1
        for key, pair in pairs.items():
            now, then = [timing.turn(run) for run in pair[::order]][::order]
            turns[key].append((now, then))
    return turns


def _words(key: object) -> Iterator[str]:
    if isinstance(key, tuple):
        for each in key:
            yield from _words(each)
    elif key not in (None, "", OURS):
        yield str(key)
