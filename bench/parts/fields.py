"""Matchers with groups on typical fields, generated and interpreted, beside PCRE2."""

from __future__ import annotations

import itertools
import random
from array import array
from collections.abc import Callable, Sequence
from ctypes import c_size_t
from typing import NamedTuple

from pcre_cpp_gen.inputs import make_spec
from pcre_cpp_gen.program.splitter import splitter_image

from .. import report
from ..lineup import OURS, PCRE2
from ..native import Module
from ..options import Options
from ..texts import Workload
from ..timing import Heat, race_all, require_equal

_STD_REGEX = "std::regex"
_INTERPRETED = "interpreted"
_PCRE2_INTERPRETED = "PCRE2 without JIT"
_SEED = 1
_WORDS_IN_LINE = 14


class _Field(NamedTuple):
    pattern: str
    example: Callable[[random.Random, Sequence[str]], str]


def _digits(rng: random.Random, template: str) -> str:
    return "".join(rng.choice("0123456789") if c == "#" else c for c in template)


def _address(rng: random.Random) -> str:
    return ".".join(str(rng.randrange(256)) for _ in range(4))


def _path(rng: random.Random, words: Sequence[str]) -> str:
    return "/" + "/".join(rng.choices(words, k=rng.randint(1, 4)))


def _log_line(rng: random.Random, words: Sequence[str]) -> str:
    request = f"{rng.choice(('GET', 'POST'))} {_path(rng, words)} HTTP/1.1"
    time = _digits(rng, "##/Oct/20##:##:##:## +0000")
    return f'{_address(rng)} - {rng.choice(words)} [{time}] "{request}" {_digits(rng, "### ####")}'


FIELDS = {
    "date": _Field(r"(\d{4})-(\d{2})-(\d{2})", lambda rng, _: _digits(rng, "####-##-##")),
    "phone": _Field(
        r"\(?(\d{3})\)?[-. ]?(\d{3})[-. ](\d{4})",
        lambda rng, _: _digits(rng, rng.choice(("(###) ###-####", "###-###-####", "###.###.####"))),
    ),
    "log_line": _Field(
        r'(\S+) \S+ (\S+) \[([^\]]+)\] "([A-Z]+) (\S+) [^"]*" (\d{3}) (\d+|-)', _log_line
    ),
    "email": _Field(
        r"([\w.+-]+)@([\w-]+(?:\.[\w-]+)+)",
        lambda rng, words: "{}.{}@{}.example".format(*rng.choices(words, k=3)),
    ),
    "ipv4": _Field(r"\b(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})\b", lambda rng, _: _address(rng)),
    "url": _Field(
        r"(https?)://([^/\s:]+)(?::(\d+))?(/\S*)?",
        lambda rng, words: f"https://{rng.choice(words)}.example{_path(rng, words)}",
    ),
}


def splitters(_options: Options) -> dict[str, object]:
    return {name: {"stages": [f.pattern], "captures": True} for name, f in FIELDS.items()}


def plain_words(options: Options) -> list[str]:
    words = options.first_text()[1].decode().split()
    return [word for word in words if word.isascii() and word.isalpha()] or ["word"]


def run(options: Options, module: Module) -> None:
    words, heats = plain_words(options), {}
    for (name, field), whole in itertools.product(FIELDS.items(), (True, False)):
        workload = _workload(field, words, whole, 500 if options.quick else 5000)
        pattern = field.pattern.encode()
        image = splitter_image(make_spec(name, patterns=[field.pattern], captures=True))
        contenders = {
            OURS: module.call("matcher", pattern, whole),
            PCRE2: module.required("pcre2_groups", pattern, whole, True),
            _INTERPRETED: module.required("loaded_matcher", image, c_size_t(len(image)), whole),
            _PCRE2_INTERPRETED: module.required("pcre2_groups", pattern, whole, False),
            _STD_REGEX: module.required("std_regex_groups", pattern, whole),
        }
        expected = contenders[PCRE2].results(workload)
        for label, contender in contenders.items():
            require_equal(contender.results(workload), expected, f"{name}, {label}")
        heats[name, "fullmatch" if whole else "search"] = Heat(contenders, workload)

    speeds = race_all(heats, options.rounds)
    report.heading("Fields with groups")
    report.table(
        ["field", "call", *contenders, f"vs {PCRE2}"],
        (
            [*cell, *map(report.speed, row.values()), report.ratio(row[OURS] / row[PCRE2])]
            for cell, row in speeds.items()
        ),
        labels=2,
    )
    for ours, rival in (OURS, PCRE2), (_INTERPRETED, _PCRE2_INTERPRETED), (_INTERPRETED, OURS):
        leads = [row[ours] / row[rival] for row in speeds.values()]
        report.paragraph(f"{ours}: {report.summary(leads, rival)}")


def _workload(field: _Field, words: Sequence[str], whole: bool, count: int) -> Workload:
    """Values of the field, or else lines of words, half of which hold one."""
    rng = random.Random(_SEED)
    texts = []
    for _ in range(count):
        line = [] if whole else rng.choices(words, k=_WORDS_IN_LINE)
        if whole or rng.random() < 0.5:
            line.insert(rng.randint(0, len(line)), field.example(rng, words))
        texts.append(" ".join(line).encode())
    return Workload(b"".join(texts), array("I", itertools.accumulate(map(len, texts), initial=0)))
