"""One heat of the race of tokenizers: `tokenizer_heat.py ENGINE FILE TEXT`. It prints JSON.

Each heat has a process of its own, so no cache has seen the text. The text is divided in three: one
part for the first pass, one for further text, and one to cut prompts from.
"""

from __future__ import annotations

import gc
import hashlib
import importlib
import json
import os
import sys
import time
from array import array
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

_PROMPT_BYTES, _PROMPTS = 60, 1000


class Calls(NamedTuple):
    encode: Callable[[str], Any]
    """The quickest call that gives ids. None of them builds a list."""

    ids: Callable[[Any], Sequence[int]]
    decode: Callable[[list[int]], Any]


def _ours(module: Any, file: str) -> Calls:
    tokenizer = module.load(file)
    encode = tokenizer.encode_array
    return Calls(lambda text: encode(text, add_special_tokens=False), list, tokenizer.decode)


def _gigatoken(module: Any, file: str) -> Calls:
    tokenizer = module.Tokenizer(file)
    encode, decode = tokenizer.encode, tokenizer.decode
    return Calls(
        lambda text: encode(text),  # noqa: PLW0108, as the others have a lambda too
        lambda ids: ids.tolist(),
        lambda ids: decode(ids).decode(errors="replace"),
    )


def _with_encodings(tokenizer: Any) -> Calls:
    encode = tokenizer.encode
    return Calls(
        lambda text: encode(text, add_special_tokens=False), lambda e: e.ids, tokenizer.decode
    )


def _tokenizers(module: Any, file: str) -> Calls:
    tokenizer = module.Tokenizer.from_file(file)
    return _with_encodings(tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer)


_ENGINES: dict[str, Callable[[Any, str], Calls]] = {
    "pcre_cpp_gen": _ours,
    "gigatoken": _gigatoken,
    "fastokens": lambda module, file: _with_encodings(module.Tokenizer.from_file(file)),
    "tokie": lambda module, file: _with_encodings(module.Tokenizer.from_json(file)),
    "tokenizers": _tokenizers,
}


def _resident_bytes() -> int:
    statm = Path("/proc/self/statm")
    return int(statm.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") if statm.exists() else 0


def _timed(call: Callable[[Any], Any], argument: Any) -> tuple[Any, float]:
    # Or a collection of the long lists before would fall, by chance, into one engine's prompts.
    gc.collect()
    start = time.perf_counter()
    result = call(argument)
    return result, time.perf_counter() - start


def heat(engine: str, file: str, text: str) -> dict[str, Any]:
    """Speeds are in bytes a second."""
    share = len(text) * 9 // 20
    first, further, rest = text[:share], text[share : 2 * share], text[2 * share :].encode()
    starts = range(0, min(len(rest), _PROMPTS * _PROMPT_BYTES), _PROMPT_BYTES)
    prompts = [rest[at : at + _PROMPT_BYTES].decode(errors="ignore") for at in starts]
    module = importlib.import_module(engine)
    if engine == "gigatoken":
        importlib.import_module("numpy")
    elif engine == "pcre_cpp_gen":
        # It imports its parts on first use, which the others have done by now.
        module.load, module.Tokenizer  # noqa: B018

    before, start = _resident_bytes(), time.perf_counter()
    calls = _ENGINES[engine](module, file)
    calls.encode("a")
    opening = time.perf_counter() - start
    first_ids, first_seconds = _timed(calls.encode, first)
    further_ids, further_seconds = _timed(calls.encode, further)
    _, prompt_seconds = _timed(lambda texts: list(map(calls.encode, texts)), prompts)
    memory = _resident_bytes() - before
    ids = list(calls.ids(first_ids))
    _, decode_seconds = _timed(calls.decode, ids)
    return {
        "ids": hashlib.sha256(array("I", [*ids, *calls.ids(further_ids)])).hexdigest(),
        "first": len(first.encode()) / first_seconds,
        "further": len(further.encode()) / further_seconds,
        "prompts": len(prompts) * _PROMPT_BYTES / prompt_seconds,
        "decode": len(first.encode()) / decode_seconds,
        "opening": opening,
        "memory": memory,
    }


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    _, engine, file, text = sys.argv
    print(json.dumps(heat(engine, file, Path(text).read_bytes().decode())))
