"""Brings the C++ runtime to generated code, and prints the two files of the shared runtime."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from pathlib import Path

from ..bundle.calls import CALLS, Call, named_calls
from ..bundle.conditions import resolve
from ..bundle.instruction_sets import known_macros
from ..bundle.runtime_files import (
    CONFIG_HEADER,
    INCLUDE,
    header_path,
    is_public,
    needed_files,
    release,
    runtime_files,
    short_name,
    sources_of,
)
from .preamble import opening, selection_options

SHARED_HEADER = "pcre_to_cpp.h"
SHARED_SOURCE = "pcre_to_cpp.cpp"

_INTERNALS = "PCRE_TO_CPP_INTERNALS"
_SPLITTER_FOLDERS = frozenset(
    ("pcre_to_cpp", "unicode", "engine", "simd", "automaton", "backtrack", "prefilter", "split")
) | {"match", "lex", "pipeline", "count"}
_ENGINES = (
    *("automaton/", "backtrack/", "prefilter/", "unicode/class_runs", "pcre_to_cpp/library"),
    *("split/chain", "split/left_out", "split/searcher", "match/span_source"),
    "lex/forward_engine",
    # A splitter with steps or groups names these, whatever its calls.
    *("split/pretokenize", "match/unknown_group"),
)
_LEFT_OUT = "PCRE_TO_CPP_CALLS_LEFT_OUT"


class Runtime(Enum):
    """Where a generated file finds it."""

    PASTED = "in the file itself"
    SHARED = "in the two files of `pcre-to-cpp runtime`"
    LINKED = "in cpp/, built as a library"


def runtime_text(runtime: Runtime, headers: Iterable[str]) -> str:
    """What a file needs in order to use `headers`. With another release, it does not compile."""
    headers = sorted(set(headers))
    if runtime is Runtime.LINKED:
        return "".join(f'#include "{header}"\n' for header in headers) + _release_check()
    if runtime is Runtime.SHARED:
        internals = "" if all(map(is_public, headers)) else f"#define {_INTERNALS}\n"
        return f'{internals}#include "{SHARED_HEADER}"\n{_release_check()}'
    paster = _Paster()
    parts = ["#ifndef PCRE_TO_CPP_SELF_CONTAINED\n#define PCRE_TO_CPP_SELF_CONTAINED\n#endif\n"]
    parts += [paster.headers([CONFIG_HEADER]), _release_check(), paster.headers(headers)]
    return "\n".join(part.strip() + "\n" for part in [*parts, paster.sources()] if part)


def release_differs() -> str:
    """A condition for the preprocessor, which holds if the runtime so far is not ours."""
    return f"!defined(PCRE_TO_CPP_RELEASE) || PCRE_TO_CPP_RELEASE != 0x{release()}"


def calls_check(calls: Iterable[Call]) -> str:
    """Stops a file whose calls the shared runtime was written without."""
    return (
        f"#if defined({_LEFT_OUT}) && ({_LEFT_OUT} & {_mask(calls)}) != 0\n"
        '#error "The pcre_to_cpp runtime lacks a call of this file. Give both the same --calls."\n'
        "#endif\n"
    )


def _mask(calls: Iterable[Call]) -> str:
    return hex(sum(1 << CALLS.index(call) for call in calls if not call.user_header))


def shared_runtime_files(
    loader: bool = False, isa: tuple[str, ...] | None = None, calls: tuple[str, ...] | None = None
) -> dict[str, str]:
    """By file name. With the `loader`, they have the whole runtime."""
    headers = [short_name(file) for file in runtime_files("*.h")]
    if not loader:
        headers = list(filter(_serves_splitters, headers))
    left_out = ""
    if calls is not None:
        kept = named_calls(calls)
        headers = _only_for(kept, headers)
        left_out = f"#define {_LEFT_OUT} {_mask(c for c in CALLS if c not in kept)}\n"
    paster = _Paster(known_macros(isa) if isa else {})
    options = ["--loader"] * loader + selection_options(isa, calls)
    start = opening(" ".join(["pcre-to-cpp runtime --output-dir .", *options])).text()
    header = [
        start,
        "// The runtime for files that were generated with --shared-runtime. This part is public.",
        left_out + paster.headers(filter(is_public, headers)),
        "// The rest is for those files and for pcre_to_cpp.cpp, and may change in any release.",
        f"#ifdef {_INTERNALS}\n",
        paster.headers(headers),
        f"#endif  // {_INTERNALS}\n",
    ]
    source = [start, runtime_text(Runtime.SHARED, headers), paster.sources()]
    files = {SHARED_HEADER: "\n".join(header), SHARED_SOURCE: "\n".join(source)}
    if loader:
        for_cpp = f'#ifdef __cplusplus\n#include "../{SHARED_HEADER}"\n#endif\n'
        for_c = _Paster().headers(["pcre_to_cpp/c_program.h"])
        files["pcre_to_cpp/program.h"] = "\n".join((start, for_c, for_cpp))
    return files


def _serves_splitters(header: str) -> bool:
    """Whether generated splitters may need it, and not only compiled files or tokenizers."""
    return all(
        name.partition("/")[0] in _SPLITTER_FOLDERS and "tokenizer" not in name
        for name in needed_files([header])
    )


def _only_for(calls: Sequence[Call], headers: Iterable[str]) -> list[str]:
    """Every engine stays, as the patterns are not known."""
    wanted = _ENGINES + ("pipeline/",) * any(call.name == "pretokenize" for call in calls)
    own = [header for call in calls for header in (*call.headers, call.user_header) if header]
    reached = needed_files([*own, *(header for header in headers if header.startswith(wanted))])
    return sorted(file for file in reached if file.endswith(".h"))


def _release_check() -> str:
    return (
        f"\n#if {release_differs()}\n"
        '#error "This file and the pcre_to_cpp runtime are of two releases. Generate both again."\n'
        "#endif\n"
    )


class _Paster:
    """Gives each file once, after those that it includes. Guards let several copies meet."""

    def __init__(self, is_defined: Mapping[str, bool] | None = None) -> None:
        self._is_defined = is_defined
        self._seen: set[str] = set()
        self._sources: list[Path] = []

    def headers(self, names: Iterable[str]) -> str:
        texts = []
        for name in names:
            if name not in self._seen:
                self._seen.add(name)
                texts.append(self._file(header_path(name)))
                self._sources += sources_of(name)
        return "\n".join(texts)

    def sources(self) -> str:
        """Those of the headers so far. They may bring more headers, and so more sources."""
        texts = []
        for source in self._sources:
            guard = re.sub(r"\W", "_", f"PCRE_TO_CPP_{short_name(source)}_").upper()
            texts.append(self._file(source, f"#ifndef {guard}\n#define {guard}\n"))
            texts.append(f"#endif  // {guard}\n")
        return "\n".join(texts)

    def _file(self, path: Path, lead_in: str = "") -> str:
        text = path.read_text(encoding="ascii")
        if self._is_defined:
            text = resolve(text, self._is_defined)
        own = lead_in + re.sub(r"\n{3,}", "\n\n", INCLUDE.sub("", text)).strip() + "\n"
        return "\n".join(filter(None, [self.headers(INCLUDE.findall(text)), own]))
