"""Outside data, beside the repository. A test that asks for what is absent is skipped."""

import functools
import json
import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
DATA = REPOSITORY.parent / "shared" / "data"
CORPORA = ("english", "web", "russian", "chinese", "multilingual")


def path(relative):
    if not (DATA / relative).exists():
        pytest.skip(f"needs ../shared/data/{relative}")
    return DATA / relative


def corpus(name):
    return path(f"corpus/{name}.txt").read_bytes()


@functools.cache
def samples():
    """A little of each corpus, or with PCRE_TO_CPP_WHOLE_CORPORA=1 all of it."""
    texts = [corpus(name).decode() for name in CORPORA]
    if os.environ.get("PCRE_TO_CPP_WHOLE_CORPORA"):
        return texts
    return ["".join(t[i : i + 300] for i in range(0, len(t), len(t) // 20)) for t in texts]


def json_lines(relative):
    return [json.loads(line) for line in path(relative).read_bytes().splitlines() if line]


def catalog():
    """The pre-tokenizers in real use, by name."""
    return {entry["name"]: entry for entry in json.loads(path("catalog.json").read_bytes())}
