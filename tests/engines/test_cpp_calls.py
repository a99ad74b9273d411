"""What only C++ has: vectors, exceptions, moves and temporaries."""

import subprocess
from pathlib import Path

import pytest

from support import native
from support.toolchain import CLANG, HOST, RUNTIME_DIRS, STRICT


@pytest.fixture(scope="module")
def lines():
    specs = [native.spec(r"\w+", name="words"), native.spec(r"\d{1,3}", name="numbers")]
    program = native.build_program(Path(__file__).with_name("programs") / "calls.cpp", specs=specs)
    return lambda case: program.run(case).decode().splitlines()


def test_a_reused_vector_is_replaced_and_keeps_its_memory(lines):
    assert lines("reused_vectors") == [
        *("[ab][ ][12]", "[ab][12]", "[2][3][5]"),
        *("", "", ""),
        *("[c]", "[c]", "[1]"),
        "40000 1",
    ]


def test_a_batch_and_what_it_refuses(lines):
    assert lines("batches") == [
        "[2][3][4][7]",
        "",
        "pcre_to_cpp: text_ends[1] is less than the end before it",
        "pcre_to_cpp: text_ends covers 4 bytes, but there are 3",
        "pcre_to_cpp: text_ends covers 2 bytes, but there are 3",
        "pcre_to_cpp: the result would overwrite text_ends",
    ]


def test_a_result_keeps_little_spare_capacity(lines):
    assert lines("spare_capacity") == [*["200001 1"] * 4, "100001 1"]


def test_a_stream_that_has_thrown_gives_no_items_until_it_starts_anew(lines):
    cause, fed, finished, next_text = lines("failed_stream")
    assert "bad_alloc" in cause
    assert "an earlier feed() of this Stream has thrown" in fed == finished
    assert next_text == "[2][3][4]"


def test_a_stream_that_was_moved_from_is_like_a_new_one(lines):
    assert lines("moved_stream") == [*["0 [0][1]"] * 3, "0 [0][3]"]


def test_a_thread_that_waits_long_does_not_spin(lines):
    assert lines("waiting_threads") == ["1 1"]


_DANGLING = [
    *(f"auto views = matcher.{call}(make());" for call in ("split", "findall")),
    *(f"auto match = matcher.{call}(make());" for call in ("search", "match", "fullmatch")),
    "for (auto view : matcher.split(make())) (void)view;",
]
_SOUND = [
    "auto count = matcher.split(make()).size();",
    "auto ends = matcher.ends(make());",
    "auto views = matcher.split(text);",
    "auto views = matcher.split(std::move(text));",
    "auto views = matcher.findall(std::string_view(text).substr(1));",
    "auto views = matcher.split({text.data(), 1});",
    'auto match = matcher.search("literal", 1);',
]


@pytest.mark.parametrize("toolchain", [HOST, CLANG], ids=["host", "clang"])
def test_views_of_a_temporary_compile_and_clang_warns(toolchain):
    toolchain.require()
    source = [
        '#include "pcre_to_cpp/matcher.h"',
        "std::string make();",
        "void use(const pcre_to_cpp::Matcher& matcher, std::string text) {",
        *(f"{{ {line} }}" for line in _DANGLING + _SOUND),
        "}",
    ]
    flags = [*STRICT, "-Wno-error", "-Wno-unused", "-fsyntax-only", f"-I{RUNTIME_DIRS[0]}"]
    command = [toolchain.compiler, *flags, "-x", "c++", "-"]
    done = subprocess.run(
        command, input="\n".join(source), capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    if toolchain is CLANG:
        warned = {
            int(line.split(":")[1]) for line in done.stderr.splitlines() if "[-Wdangling" in line
        }
        assert [source[n - 1] for n in sorted(warned)] == [f"{{ {line} }}" for line in _DANGLING]
