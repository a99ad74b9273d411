"""Where the plugin is found, and the folders in which it builds."""

import shutil

import pytest

from pcre_cpp_gen import __version__
from plugin.projects import (
    QUICK,
    UNITY,
    Project,
    copy_of_repository,
    lists_file,
    run,
    tool,
    write_files,
)
from support.shared import REPOSITORY

PROGRAM = """
#include <cstdio>
#include "fields_library.h"
#include "words_split.h"
int main() { std::printf("%zu %zu", words_splitter.split("baab").size(), fields_library.size()); }
"""
CALLS = """
add_executable(app app.cpp)
pcre_to_cpp(words a+ TARGET app)
pcre_to_cpp_library(fields fields.json TARGET app)
"""


@pytest.mark.parametrize(("source", "build"), [("one", "a>b [c],[d"), ("t]wo", "e]f%5B")])
def test_brackets_in_the_paths(tmp_path, source, build):
    project = Project(tmp_path / source, tmp_path / build)
    plugin = copy_of_repository(project.source / "plugin") / "cmake" / "PcreToCpp.cmake"
    files = {"app.cpp": PROGRAM, "fields.json": '{"b": "b"}'}
    write_files(project.source, {"CMakeLists.txt": lists_file(CALLS, plugin=plugin), **files})
    project.configure(QUICK, UNITY)
    project.build()
    assert project.output("app") == ["3 1"]

    assert "Configuring" not in project.build()
    write_files(project.source, {"fields.json": '{"b": "b", "c": "c"}'})
    project.build()
    assert project.output("app") == ["3 2"]


def test_find_package_after_fetch_content(tmp_path):
    script = f"""
        cmake_minimum_required(VERSION 3.20)
        project(consumer LANGUAGES NONE)
        include(FetchContent)
        FetchContent_Declare(any_name SOURCE_DIR [[{REPOSITORY}]])
        FetchContent_MakeAvailable(any_name)
        find_package(PcreToCpp 0.1 CONFIG REQUIRED NO_SYSTEM_ENVIRONMENT_PATH)
        message("found ${{PcreToCpp_VERSION}}")
    """
    write_files(tmp_path, {"CMakeLists.txt": script})
    assert f"found {__version__}" in Project(tmp_path, tmp_path / "build").configure()


def test_find_package_with_only_the_environment_on_the_path(tmp_path):
    """The files are laid out as in a wheel. test_packaging.py checks that a real one has them."""
    package = tmp_path / "env" / "lib" / "python3.12" / "site-packages" / "pcre_cpp_gen"
    shutil.copytree(REPOSITORY / "cmake", package / "cmake")
    shutil.copy(REPOSITORY / "python" / "pcre_cpp_gen" / "__init__.py", package)
    signpost = (REPOSITORY / "cmake" / "prefix" / "PcreToCppConfig.cmake").read_bytes()
    names = ("PcreToCppConfig.cmake", "PcreToCppConfigVersion.cmake")
    write_files(tmp_path / "env" / "share" / "cmake" / "PcreToCpp", dict.fromkeys(names, signpost))
    script = f"""
        cmake_minimum_required(VERSION 3.20)
        set(ENV{{PATH}} [[{tmp_path / "env" / "bin"}]])
        find_package(PcreToCpp 0.1 CONFIG REQUIRED)
        _pcre_to_cpp_root(root)
        message("${{PcreToCpp_VERSION}} ${{root}}")
    """
    write_files(tmp_path, {"find.cmake": script})
    assert run(tool("cmake"), "-P", tmp_path / "find.cmake") == f"{__version__} {package}\n"
