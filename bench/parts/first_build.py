"""A first CMake build of the README's example, and a program with every preset, beside 0.2's."""

from __future__ import annotations

import tempfile
from pathlib import Path

from .. import REPOSITORY, native, report
from ..checkout import LAST_RELEASE, earlier
from ..native import Module
from ..options import Options
from . import size

_EXAMPLE = r"""
pcre_to_cpp(words [=[\p{L}+|\p{N}{1,3}]=] TARGET app OPTIONS)
pcre_to_cpp(gpt4o PRESET o200k TARGET app OPTIONS)
"""
_EXAMPLE_MAIN = """
#include "gpt4o_split.h"
#include "words_split.h"
int main(int, char** argv) {
  return gpt4o_splitter.split(argv[0]).size() < words_splitter.findall(argv[0]).size();
}
"""
_PRESETS = f"""
pcre_to_cpp_library(all [[{(REPOSITORY / "patterns.json").as_posix()}]] TARGET app
                    ISA avx2 neon CALLS split)
set_target_properties(pcre_to_cpp_all PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 16)
"""
_PRESETS_MAIN = """
#include "all_library.h"
int main(int, char** argv) {
  for (const auto* splitter : all_library) {
    if (splitter->split(argv[0]).empty()) return 1;
  }
}
"""

splitters = size.splitters


def cross_build(_options: Options, folder: Path) -> None:
    program = folder / "all_presets" / "build" / "app"
    _build(folder / "all_presets", REPOSITORY, _PRESETS, _PRESETS_MAIN)
    native.run(["strip", program, "-o", folder / "all_presets.stripped"])


def run(_options: Options, module: Module) -> None:
    report.heading("A first CMake build of the README's example")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        builds = {
            f"0.2 ({LAST_RELEASE})": (earlier(LAST_RELEASE, module.folder).root, ""),
            "now": (REPOSITORY, ""),
            "now, ISA avx2 CALLS split findall": (REPOSITORY, "ISA avx2 CALLS split findall"),
        }
        seconds = {
            title: _build(folder / str(n), root, _EXAMPLE.replace("OPTIONS", more), _EXAMPLE_MAIN)
            for n, (title, (root, more)) in enumerate(builds.items())
        }
    first = next(iter(seconds.values()))
    rows = ([title, f"{s:.1f}", report.ratio(s / first)] for title, s in seconds.items())
    report.table(["build", "CPU seconds", "to the first"], rows)
    kilobytes = (module.folder / "all_presets.stripped").stat().st_size // 1000
    report.paragraph(f"A stripped program with every preset, one set and split: {kilobytes} KB.")


def _build(folder: Path, checkout: Path, calls: str, main: str) -> float:
    folder.mkdir(exist_ok=True)
    (folder / "main.cpp").write_text(main)
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(app CXX)\n"
        f"include([[{checkout.as_posix()}/cmake/PcreToCpp.cmake]])\n"
        f"add_executable(app main.cpp)\n{calls}"
    )
    build = folder / "build"
    configure = ["cmake", "-S", folder, "-B", build, "-DCMAKE_CXX_COMPILER_LAUNCHER="]
    return sum(map(native.processor_seconds, (configure, ["cmake", "--build", build, "-j2"])))
