"""The two files that make a `pcre_to_cpp::Library` of splitters that are generated elsewhere."""

from __future__ import annotations

from collections.abc import Sequence

from ..spec import SplitterSpec
from .preamble import IN_CMAKE, opening


def library_files(name: str, specs: Sequence[SplitterSpec]) -> dict[str, str]:
    """By file name. They depend on no pattern, so a changed pattern rebuilds neither."""
    # CMake wants a source even for a library without splitters.
    source = f'{opening(IN_CMAKE).text()}#include "{name}_library.h"\n'
    return {f"{name}_library.h": _header(name, specs), f"{name}_library.cpp": source}


def _header(name: str, specs: Sequence[SplitterSpec]) -> str:
    out = opening(IN_CMAKE)
    guard = f"PCRE_TO_CPP_GENERATED_{name}_LIBRARY_H_"
    out.lines(f"#ifndef {guard}\n#define {guard}\n\n")
    out.line('#include "pcre_to_cpp/library.h"')
    for spec in specs:
        out.line(f'#include "{spec.name}_split.h"')
    out.line()
    local = "PCRE_TO_CPP_LOCAL inline constexpr"
    members = f"pcre_to_cpp_{name}_members"
    with out.block(f"{local} const pcre_to_cpp::Splitter* {members}[] = {{", "};"):
        for spec in specs:
            out.line(f"&{spec.name}_splitter,")
        out.line("nullptr,", "C++ has no empty arrays.")
    out.line(f"{local} pcre_to_cpp::Library {name}_library({members}, {len(specs)});")
    out.line()
    out.line("#endif", guard)
    return out.text()
