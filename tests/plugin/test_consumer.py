"""One demanding project, built with each toolchain, and then changed in each way."""

import json
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from pcre_cpp_gen.spec import Behavior, SplitterSpec, Stage
from plugin.projects import (
    QUICK,
    Project,
    copy_of_repository,
    fetch_with_pip,
    modification_times,
    run,
    tool,
    write_files,
)
from support.oracle import expected

AWKWARD = {
    "semicolon": "a;b|;",
    "bracket": r"\[",
    "backslash": r"x\\",
    "variables": r"[${X}]+|@X@|\$<CONFIG>",
    "keyword": "TARGET",
    "cpp_text": ' \\*/|a??/|"|\n|é ',
}
FIELDS = {"zip code": r"\d{5}", "two": {"stages": [r"\s", "a"]}}
TEXT = 'a;b; [x\\ ${X} @X@ $<CONFIG> TARGET */ a/ "é "\n12345 Мир'
PATTERN_FILE = "my inputs/pattern.txt"
FIELDS_FILE = "my inputs/fields.json"
OLDEST_CMAKE = "3.20.5"


@dataclass
class Setup:
    generator: str
    standard: int
    cxx: str = "g++"
    cc: str = "gcc"
    options: tuple[str, ...] = ()
    oldest_cmake: bool = False


NATIVE = {
    "gcc-c++17-ninja-oldest-cmake": Setup(
        "Ninja", 17, options=("-DRUNTIME_IN_ONE_FILE=OFF",), oldest_cmake=True
    ),
    "gcc-c++23-multi-config-shared": Setup(
        "Ninja Multi-Config", 23, options=("-DBUILD_SHARED_LIBS=ON",)
    ),
    "clang-c++20-make-no-exceptions": Setup(
        "Unix Makefiles", 20, "clang++", "clang", (f"{QUICK} -fno-exceptions -fno-rtti",)
    ),
}


def awkward_files(patterns):
    options = "TARGET dump ENGINE backtrack"  # Its code compiles in half the time.
    calls = (f"pcre_to_cpp({name} [=[{text}]=] {options})\n" for name, text in patterns.items())
    return {
        "awkward.cmake": "set(X expanded)\ntarget_sources(dump PRIVATE awkward.cpp)\n"
        + "".join(calls),
        "awkward.cpp": "".join(f'#include "{name}_split.h"\n' for name in patterns)
        + "std::vector<const pcre_to_cpp::Splitter*> awkward_splitters() { return {"
        + ", ".join(f"&{name}_splitter" for name in patterns)
        + "}; }\n",
    }


def built_consumer(root, setup):
    """Every path has a space in it. The project's Python notes each run in python.log."""
    compilers = f"-DCMAKE_CXX_COMPILER={tool(setup.cxx)}", f"-DCMAKE_C_COMPILER={tool(setup.cc)}"
    project = Project(root / "my project", root / "my build", setup.generator)
    if setup.oldest_cmake:
        fetch_with_pip("install", "--target", root / "old", f"cmake=={OLDEST_CMAKE}")
        project.cmake = next((root / "old" / "cmake" / "data").rglob("bin/cmake"))
    shutil.copytree(Path(__file__).parent / "consumer", project.source)
    inputs = {PATTERN_FILE: " \\p{L}+\n", FIELDS_FILE: json.dumps(FIELDS)}
    write_files(project.source, inputs | awkward_files(AWKWARD))
    python = root / "my python"
    python.write_text(f'#!/bin/sh\necho run >> "{root}/python.log"\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    project.configure(
        QUICK,
        *compilers,
        f"-DCMAKE_CXX_STANDARD={setup.standard}",
        "-DCMAKE_CXX_EXTENSIONS=OFF",
        "-DCMAKE_CXX_FLAGS_DEBUG=",
        "-DCMAKE_C_FLAGS=-std=c99 -pedantic -Wall -Wextra -Werror",
        "-DCMAKE_POSITION_INDEPENDENT_CODE=ON",
        f"-DPLUGIN_SOURCE={copy_of_repository(root / 'my plugin')}",
        f"-DPython3_EXECUTABLE={python}",
        "-Werror=dev",
        "-Werror=deprecated",
        *setup.options,
    )
    project.build()
    return project


def dumped(project, *emulator):
    """The first pattern and the pieces of each splitter by name, and the rest of the dump."""
    dump = json.loads(run(*emulator, project.program("dump"), TEXT))
    rows = [[bytes.fromhex(item).decode() for item in row] for row in dump.pop("splitters")[:-1]]
    return {name: (pattern, pieces) for name, pattern, *pieces in rows}, dump


def result_of(*stages):
    stages = tuple(stage if isinstance(stage, Stage) else Stage(stage) for stage in stages)
    spans = expected(SplitterSpec("x", stages), TEXT).split
    return stages[0].pattern, [TEXT.encode()[start:end].decode() for start, end in spans]


def check_results(project, *emulator):
    splitters, dump = dumped(project, *emulator)
    assert splitters == {
        **{name: result_of(pattern) for name, pattern in AWKWARD.items()},
        "chain": result_of(r"\p{N}", r"\S+"),
        "options": result_of(Stage(r"\p{L}+", behavior=Behavior.REMOVED, invert=True)),
        "from_file": result_of(r" \p{L}+"),
        "zip code": result_of(r"\d{5}"),
        "two": result_of(r"\s", "a"),
    }
    assert list(splitters)[-2:] == list(FIELDS)
    assert dump == {
        "early": b"zip code".hex(),
        "unknown name": "",
        "by pattern": b"zip code".hex(),
        "by equivalent pattern": "",
        "by stage of chain": "",
        "size": 2,
        "count in C": len(expected(r"\p{L}+|\d+", TEXT).findall),
    }


@pytest.fixture(scope="module", params=NATIVE)
def consumer(request, tmp_path_factory):
    return built_consumer(tmp_path_factory.mktemp("consumer"), NATIVE[request.param])


def rebuild(project):
    """Builds, and returns the sources that were compiled and whether Python ran."""
    log = project.source.parent / "python.log"
    log.write_text("")
    before = modification_times(project.folder, "*.o")
    project.build()
    after = modification_times(project.folder, "*.o")
    return {path.stem for path in after if after[path] != before.get(path)}, bool(log.read_text())


def test_every_form_of_call_gives_the_right_pieces(consumer):
    check_results(consumer)


def test_a_subdirectory_builds_no_module_and_installs_nothing(consumer, tmp_path):
    assert "pybind11" not in (consumer.folder / "CMakeCache.txt").read_text()
    consumer.install(tmp_path)
    assert not list(tmp_path.iterdir())
    assert not list((consumer.source.parent / "my plugin").rglob("__pycache__"))


def test_configuring_again_runs_no_generator_and_rebuilds_nothing(consumer):
    log = consumer.source.parent / "python.log"
    log.write_text("")
    linked = consumer.program("dump").stat().st_mtime_ns
    (consumer.source / PATTERN_FILE).touch()
    consumer.configure()
    assert log.read_text() == ""
    assert rebuild(consumer) == (set(), False)
    assert consumer.program("dump").stat().st_mtime_ns == linked


def test_a_change_rebuilds_only_that_splitter(consumer):
    def write(bracket, from_file, zip_code):
        files = {
            "awkward.cmake": awkward_files(AWKWARD | {"bracket": bracket})["awkward.cmake"],
            PATTERN_FILE: from_file,
            FIELDS_FILE: json.dumps(FIELDS | {"zip code": zip_code}),
        }
        write_files(consumer.source, files)

    changed = {"bracket_split.cpp", "from_file_split.cpp", "zip_code_split.cpp"}
    write(r"\$", r"\d", r"\d\d")
    assert rebuild(consumer) == (changed, True)
    splitters, _ = dumped(consumer)
    assert splitters["bracket"] == result_of(r"\$")
    assert splitters["from_file"] == result_of(r"\d")
    assert splitters["zip code"] == result_of(r"\d\d")

    # An earlier record of the same call must not pass for current.
    write(AWKWARD["bracket"], r" \p{L}+", FIELDS["zip code"])
    assert rebuild(consumer) == (changed, True)
    check_results(consumer)


def test_a_changed_input_file_alone_is_noticed(consumer):
    write_files(consumer.source, {PATTERN_FILE: " \\p{L}+\r\n".encode("utf-16")})
    assert rebuild(consumer) == (set(), True)


def test_a_deleted_output_comes_back(consumer):
    outputs = [next(consumer.folder.rglob(name)) for name in ("two_split.cpp", "digits_split.h")]
    contents = [path.read_bytes() for path in outputs]
    for path in outputs:
        path.unlink()
    assert rebuild(consumer) == ({"two_split.cpp", "in_static.c"}, True)
    assert [path.read_bytes() for path in outputs] == contents


def test_cross_build_for_aarch64(tmp_path):
    qemu = tool("qemu-aarch64")
    options = (
        "-DCMAKE_SYSTEM_NAME=Linux",
        "-DCMAKE_SYSTEM_PROCESSOR=aarch64",
        # As in a usual toolchain file. The host's Python has to be found in spite of it.
        f"-DCMAKE_FIND_ROOT_PATH={tmp_path}/sysroot",
        "-DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=ONLY",
        f"-DCMAKE_MAKE_PROGRAM={tool('ninja')}",
        f"-DCMAKE_AR={tool('aarch64-linux-gnu-ar')}",
        f"-DCMAKE_RANLIB={tool('aarch64-linux-gnu-ranlib')}",
        "-DPython3_EXECUTABLE=",
    )
    setup = Setup("Ninja", 17, "aarch64-linux-gnu-g++", "aarch64-linux-gnu-gcc", options)
    project = built_consumer(tmp_path, setup)
    libc = Path(run(tool(setup.cc), "-print-file-name=libc.so.6").strip()).resolve()
    check_results(project, qemu, "-L", libc.parents[1])


def test_cross_build_for_mingw(tmp_path):
    prefix = "x86_64-w64-mingw32"
    setup = Setup("Ninja", 17, f"{prefix}-g++", f"{prefix}-gcc", ("-DCMAKE_SYSTEM_NAME=Windows",))
    project = built_consumer(tmp_path, setup)
    headers = run(tool(f"{prefix}-objdump"), "-p", project.program("dump.exe"))
    assert "pei-x86-64" in headers
    assert "DLL Name: libin_shared.dll" in headers
