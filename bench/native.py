"""Builds a part's splitters with the CMake plugin, and makes contenders in the built module."""

from __future__ import annotations

import ctypes
import functools
import json
import os
import shutil
import subprocess
import sys
from array import array
from collections.abc import Callable, Mapping, Sequence
from ctypes import c_char_p, c_size_t, c_void_p
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from . import BenchError
from .checkout import Checkout
from .texts import Workload

if TYPE_CHECKING:
    from pcre_cpp_gen import Splitter

INSTRUCTION_SETS = ("avx512", "avx2", "sse4", "neon", "portable")
_SLACK = 256
"""kSlack of contender.h."""

_OUTPUT = array("I")
"""All contenders write to the same memory."""

_T = TypeVar("_T")


def build(checkout: Checkout, folder: Path, part: str, splitters: Mapping[str, object]) -> None:
    """`splitters` is the content of a patterns.json."""
    folder.mkdir(parents=True, exist_ok=True)
    file, content = folder / f"{part}.json", json.dumps(splitters, indent=2)
    if not file.exists() or file.read_text() != content:
        file.write_text(content)
    generator = ["-GNinja"] if shutil.which("ninja") else []
    settings = [f"-DPART={part}", "-DCMAKE_BUILD_TYPE=Release"]
    source = checkout.root / "cpp" / "harness" / "bench"
    python = f"-DPython_EXECUTABLE={sys.executable}"
    run(["cmake", "-S", source, "-B", folder, *generator, *settings, python])
    run(["cmake", "--build", folder])


def run(command: Sequence[object], stdin: bytes = b"") -> str:
    """The standard output of a command that must succeed."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, input=stdin, capture_output=True, check=False)
    except OSError as error:
        raise BenchError(f"cannot run {words[0]}: {error.strerror}") from None
    if done.returncode != 0:
        output = (done.stdout + done.stderr).decode(errors="replace")
        raise BenchError(f"{' '.join(words)} failed:\n{output[-6000:]}")
    return done.stdout.decode()


def processor_seconds(command: Sequence[object]) -> float:
    """With those of its children."""
    before = os.times()
    run(command)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


class Footprint(NamedTuple):
    peak_bytes: int
    pieces: int
    checksum: int


class Process:
    """Splits `unit`, repeated, in a new process for each run. See footprint.cpp."""

    last: Footprint

    def __init__(self, command: Sequence[object], unit: bytes) -> None:
        self._command = command
        self._unit = unit

    def seconds(self) -> float:
        seconds, *counts = run(self._command, stdin=self._unit).split()
        self.last = Footprint(*map(int, counts))
        return float(seconds)


class Module:
    """What `build` made for one part."""

    def __init__(
        self, checkout: Checkout, folder: Path, part: str, earlier: Module | None = None
    ) -> None:
        self.checkout = checkout
        self.folder = folder
        self.earlier = earlier
        self._twins: dict[int, tuple[object, object]] = {}
        self.library = _load(folder / f"{part}.so")
        self._footprint_program = folder / f"{part}_footprint"
        self._isa = "portable"
        self.library.bench_select_isa.restype = ctypes.c_bool
        self.library.bench_time.restype = ctypes.c_double
        self.library.bench_results.restype = c_size_t

    def paired(self, make: Callable[[Module], _T]) -> _T:
        """Makes something of ours, and its twin from the earlier build unless that gives None."""
        made = make(self)
        if self.earlier is not None and (twin := make(self.earlier)) is not None:
            self._twins[id(made)] = made, twin
        return made

    def twin(self, thing: object) -> object:
        return self._twins.get(id(thing), (thing, thing))[1]

    def select_isa(self, name: str) -> bool:
        """False if this CPU lacks it."""
        if self.earlier is not None:
            self.earlier.select_isa(name)
        if self.library.bench_select_isa(name.encode()):
            self._isa = name
        return self._isa == name

    def instruction_sets(self, wanted: Sequence[str]) -> list[str]:
        """Those wanted, or else all that this CPU has. The first one is selected afterwards."""
        names = [name for name in wanted or INSTRUCTION_SETS if self.select_isa(name)]
        if missing := set(wanted) - set(names):
            raise BenchError(f"this CPU lacks {', '.join(sorted(missing))}")
        self.select_isa(names[0])
        return names

    def process(self, mode: str, splitter: str, unit: bytes, size: int) -> Process:
        arguments = mode, splitter, self._isa, size
        return self.paired(lambda module: Process([module._footprint_program, *arguments], unit))

    def contender(self, kind: str, *arguments: object) -> NativeContender | None:
        """What `bench_new_<kind>` makes of ctypes arguments, or None if it declines."""
        factory = getattr(self.library, f"bench_new_{kind}")
        factory.restype = c_void_p
        handle = factory(*arguments)
        return NativeContender(self.library, c_void_p(handle)) if handle else None

    def required(self, kind: str, *arguments: object) -> NativeContender:
        contender = self.contender(kind, *arguments)
        if contender is None:
            raise BenchError(f"{kind} refuses {arguments}")
        return contender

    def call(self, kind: str, *arguments: object) -> NativeContender:
        """One of ours. A `str` among the arguments is `<name>_<call>` of a generated C function."""

        def make(module: Module) -> NativeContender:
            library = module.library
            found = (library[f"pcre_to_cpp_{a}"] if isinstance(a, str) else a for a in arguments)
            return module.required(kind, *found)

        return self.paired(make)

    def ours(self, name: str) -> NativeContender:
        return self.call("function", f"{name}_ends")

    def splitter(self, preset: str) -> Splitter:
        """The Python package's."""
        made: Splitter = self.paired(lambda module: module.checkout.python().splitter(preset))
        return made

    def engine(self, kind: str, patterns: Sequence[str]) -> NativeContender | None:
        """`pcre2`, `re2` or `std_regex`, on a chain of patterns."""
        texts = (c_char_p * len(patterns))(*(pattern.encode() for pattern in patterns))
        return self.contender(kind, texts, c_size_t(len(patterns)))

    def ceiling(self, isa: str, ends: array[int]) -> NativeContender:
        return self.required("ceiling", isa.encode(), _address(ends), c_size_t(len(ends)))

    def rival(
        self, path: Path, preset: str, chunks: array[int] | None = None
    ) -> NativeContender | None:
        """None if the library has no scanner for the preset. `chunks` are bounds in one text."""
        look_up = getattr(_load(path), "rival_splitter", None)
        if look_up is None:
            raise BenchError(f"{path} has no function rival_splitter; see docs/speed.md")
        look_up.restype = c_void_p
        function = look_up(preset.encode())
        if not function:
            return None
        if chunks is None:
            return self.required("function", c_void_p(function))
        return self.required("chunked", c_void_p(function), _address(chunks), c_size_t(len(chunks)))


class NativeContender:
    def __init__(self, library: ctypes.CDLL, handle: c_void_p) -> None:
        self._library = library
        self._handle = handle

    def __del__(self) -> None:
        self._library.bench_delete(self._handle)

    def seconds(self, workload: Workload) -> float:
        return float(self._library.bench_time(*self._arguments(workload)))

    def results(self, workload: Workload) -> array[int]:
        count = self._library.bench_results(*self._arguments(workload))
        out = _output(len(workload.data))
        if count > len(out):
            raise BenchError("a contender reported an error")
        return out[:count]

    def _arguments(self, workload: Workload) -> tuple[object, ...]:
        count, out = c_size_t(len(workload.bounds) - 1), _output(len(workload.data))
        return self._handle, workload.data, _address(workload.bounds), count, _address(out)


def _output(text_size: int) -> array[int]:
    _OUTPUT.extend(array("I", [0]) * (text_size + _SLACK - len(_OUTPUT)))
    return _OUTPUT


def _address(numbers: array[int]) -> c_void_p:
    return c_void_p(numbers.buffer_info()[0])


@functools.cache
def _load(path: Path) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(str(path.resolve()))
    except OSError as error:
        raise BenchError(f"cannot load {error}") from None
