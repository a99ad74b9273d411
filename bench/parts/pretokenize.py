"""`pretokenize` for tokenizer files, against `split` and two releases of tokenizers."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import json
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from .. import REPOSITORY, BenchError, native, report
from ..native import Module
from ..options import Options, preset_entry
from ..texts import CORPUS, Workload
from ..timing import Run, best_seconds, seconds_of

_DEFAULT_FILES = ("qwen3", "llama3_glm", "gpt2", "llama2", "bert-base-uncased", "t5-small")
_OURS, _SPLIT, _OLD, _NEW = "pretokenize", "C split", "0.22.2", "1.0.0"

# tokenizers 0.22.2 is too slow to take whole texts, so it gets every 16th stretch of each.
_STRETCH, _STRIDE = 2000, 16 * 2000


def splitters(_options: Options) -> dict[str, object]:
    return {"gpt2": preset_entry("gpt2")}


def cross_build(options: Options, folder: Path) -> None:
    compiler = [os.environ.get("CXX", "c++"), "-std=c++17", "-O3", "-DNDEBUG", "-fPIC", "-shared"]
    includes = [f"-I{options.checkout.root / name}" for name in ("cpp/include", "cpp")]
    python = options.checkout.python
    for name, file in _files(options).items():
        start = time.perf_counter()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", python().PatternWarning)
            try:
                spec = python("inputs").make_spec("file", tokenizer_json=file)
                text = python("emit.source").source_file(python("plan").make_plan(spec))
            except python().PatternError as error:
                raise BenchError(str(error)) from None
        print(f"generated {name} in {time.perf_counter() - start:.1f} s", file=sys.stderr)
        library = _library(folder, name)
        (source := library.with_suffix(".cpp")).write_text(text, encoding="utf-8")
        native.run([*compiler, *includes, source, folder / "libPcreToCppRuntime.a", "-o", library])


def run(options: Options, module: Module) -> None:
    rows = []
    for name, file in _files(options).items():
        ours = module.paired(functools.partial(_contender, name, "pretokenize"))
        split = module.paired(functools.partial(_contender, name, "split"))
        content = json.loads(file.read_bytes())
        old = _OldRelease(content) if content.get("version", "1.0") == "1.0" else None
        with _new_release(options, file, content) as new:
            for label, data in options.texts.items():
                workload, text = Workload.whole(data), data.decode()
                sample = "".join(text[i : i + _STRETCH] for i in range(0, len(text), _STRIDE))
                runs: dict[str, Run] = {
                    _OURS: functools.partial(ours.seconds, workload),
                    _SPLIT: functools.partial(split.seconds, workload),
                }
                if old:
                    if ours.results(Workload.whole(sample.encode()))[0] != old.count(sample):
                        raise BenchError(f"{name}, {label}: the number of pieces differs")
                    runs[_OLD] = functools.partial(seconds_of, old.run, sample)
                if new:
                    new(text)
                    runs[_NEW] = functools.partial(new, None)
                speeds = {
                    key: len(sample.encode() if key == _OLD else data) / seconds / 1e6
                    for key, seconds in best_seconds(runs, options.rounds, (name, label)).items()
                }
                others = [speeds.get(key) for key in (_SPLIT, _OLD, _NEW)]
                ratios = (report.ratio(other and speeds[_OURS] / other) for other in others)
                rows.append([name, label, *map(report.speed, [speeds[_OURS], *others]), *ratios])
    report.heading("pretokenize")
    if rows:
        names = [_SPLIT, _OLD, _NEW]
        report.table(["file", "text", _OURS, *names, *(f"vs {n}" for n in names)], rows, labels=2)
    else:
        report.paragraph("Name some files with --tokenizer.")


def _files(options: Options) -> dict[str, Path]:
    defaults = (CORPUS.parent / "tokenizers" / f"{name}.json" for name in _DEFAULT_FILES)
    return options.tokenizers_by_name(defaults)


def _library(folder: Path, name: str) -> Path:
    return folder / f"pretokenize_{name}.so"


def _contender(name: str, call: str, module: Module) -> native.NativeContender:
    library = ctypes.CDLL(str(_library(module.folder, name)))
    return module.required(call, library[f"pcre_to_cpp_file_{call}"])


class _OldRelease:
    def __init__(self, content: dict[str, Any]) -> None:
        import tokenizers  # type: ignore[import-untyped]

        # Each piece is one unknown word.
        model = {"type": "WordLevel", "vocab": {"\0": 0}, "unk_token": "\0"}
        parts = {
            k: content[k] for k in ("added_tokens", "normalizer", "pre_tokenizer") if k in content
        }
        self._tokenizer = tokenizers.Tokenizer.from_str(json.dumps({**parts, "model": model}))
        self._new_text = tokenizers.PreTokenizedString

    def count(self, text: str) -> int:
        return len(self._tokenizer.encode(text))

    def run(self, text: str) -> None:
        """The normalizer and the pre-tokenizer. It leaves out added tokens, and makes no list."""
        normalizer, pre_tokenizer = self._tokenizer.normalizer, self._tokenizer.pre_tokenizer
        pieces = self._new_text(text)
        if normalizer is not None:
            pieces.normalize(normalizer.normalize)
        if pre_tokenizer is not None:
            pre_tokenizer.pre_tokenize(pieces)


@contextlib.contextmanager
def _new_release(
    options: Options, file: Path, content: dict[str, Any]
) -> Iterator[Callable[[str | None], float] | None]:
    """A function that times a text, or the last one again. It needs a real vocabulary."""
    if options.new_tokenizers is None or not content.get("model", {}).get("vocab"):
        yield None
        return
    one_thread = {"TOKENIZERS_PARALLELISM": "false", "RAYON_NUM_THREADS": "1"}
    with subprocess.Popen(
        [sys.executable, REPOSITORY / "bench" / "new_tokenizers.py", file],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, **one_thread, "PYTHONPATH": str(options.new_tokenizers)},
        text=True,
    ) as process:

        def seconds(text: str | None) -> float:
            assert process.stdin and process.stdout
            print("" if text is None else json.dumps(text), file=process.stdin, flush=True)
            if not (answer := process.stdout.readline()):
                raise BenchError(f"tokenizers in {options.new_tokenizers} failed on {file}")
            return float(answer)

        yield seconds
