"""The C++ folders form layers, and the release digest follows the sources."""

import runpy

from pcre_cpp_gen.bundle.runtime_files import INCLUDE, runtime_files, short_name
from support.shared import REPOSITORY

# A file may include its own folder and those of earlier layers. A word names a folder of cpp/.
LAYERS = (
    "pcre_to_cpp",
    "unicode",
    "engine",
    "image",
    "simd",
    "simd/portable",
    "simd/avx2 simd/v128",
    "simd/avx512",
    "automaton",
    "backtrack",
    "prefilter",
    "interpreter",
    "match",
    "split",
    "lex",
    "pipeline",
    "count",
    "model",
    "tokenizer",
    "loader",
)
RANK = {folder: rank for rank, layer in enumerate(LAYERS) for folder in layer.split()}
INCLUDES = {
    short_name(file): INCLUDE.findall(file.read_text(encoding="ascii"))
    for file in runtime_files("*.h") + runtime_files("*.cpp")
}


def folder_of(name):
    return name.rpartition("/")[0]


def test_includes_point_one_way():
    assert set(map(folder_of, INCLUDES)) == set(RANK)
    backwards = [
        (file, header)
        for file, headers in INCLUDES.items()
        for header in headers
        if folder_of(header) != folder_of(file) and RANK[folder_of(header)] >= RANK[folder_of(file)]
    ]
    assert backwards == []


def test_a_source_opens_with_the_header_that_it_implements():
    for file, headers in INCLUDES.items():
        if file.endswith(".cpp"):
            assert folder_of(headers[0]) in (folder_of(file), "pcre_to_cpp"), file


def test_the_release_digest_is_up_to_date():
    stamped = runpy.run_path(str(REPOSITORY / "scripts" / "stamp_runtime.py"))["stamped_config"]()
    config = REPOSITORY / "cpp" / "include" / "pcre_to_cpp" / "config.h"
    assert config.read_text() == stamped, "run python scripts/stamp_runtime.py"
