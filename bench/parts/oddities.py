"""`ends` on text with bad bytes and on nothing but spaces, beside ordinary text."""

from __future__ import annotations

import bisect
import itertools
import random
from array import array

from .. import lineup, report
from ..lineup import OURS
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import Contender, Heat, race_all, require_equal
from . import speed

_BAD_BYTE_EVERY = 4000
_NEVER_IN_UTF8 = (0xC0, 0xC1, *range(0xF5, 0x100))
_SPACES = b" " * 1_000_000

splitters = speed.splitters


def run(options: Options, module: Module) -> None:
    texts = {("spaces", ""): _SPACES}
    for name, data in options.texts.items():
        texts[name, ""], texts[name, "bad bytes"] = data, _with_bad_bytes(data)
    heats, expected = {}, {}
    for preset, (key, data) in itertools.product(options.presets(), texts.items()):
        heats[preset, key] = Heat({OURS: module.ours(preset)}, Workload.whole(data))
        expected[preset, key] = _ends(lineup.reference(options, module, preset), data)

    first, _ = options.first_text()
    rows = []
    for isa in module.instruction_sets(options.instruction_sets):
        module.select_isa(isa)
        for cell, heat in heats.items():
            require_equal(heat.contenders[OURS].results(heat.workload), expected[cell], str(cell))
        speeds = {cell: row[OURS] for cell, row in race_all(heats, options.rounds, isa).items()}
        for preset in options.presets():
            pairs = [((name, "bad bytes"), (name, "")) for name in options.texts]
            pairs.append((("spaces", ""), (first, "")))
            ratios = (speeds[preset, odd] / speeds[preset, plain] for odd, plain in pairs)
            rows.append([isa, preset, *map(report.ratio, ratios)])
    report.heading(f"One bad byte in {_BAD_BYTE_EVERY:,} against the clean text, and spaces")
    report.table(["path", "pattern", *options.texts, f"spaces vs {first}"], rows, labels=2)


def _with_bad_bytes(data: bytes) -> bytes:
    spoilt, rng = bytearray(data), random.Random(0)
    for offset in range(_BAD_BYTE_EVERY // 2, len(data), _BAD_BYTE_EVERY):
        spoilt[offset] = rng.choice(_NEVER_IN_UTF8)
    return bytes(spoilt)


def _ends(reference: Contender, data: bytes) -> array[int]:
    """The reference gets U+FFFD for each bad byte, which is two bytes longer."""
    repaired, repairs = bytearray(), []
    for is_bad, run in itertools.groupby(
        data.decode(errors="surrogateescape"), lambda c: "\udc80" <= c <= "\udcff"
    ):
        if not is_bad:
            repaired += "".join(run).encode()
            continue
        for _ in run:
            repaired += "\ufffd".encode()
            repairs.append(len(repaired))
    ends = reference.results(Workload.whole(bytes(repaired)))
    return array("I", (end - 2 * bisect.bisect_right(repairs, end) for end in ends))
