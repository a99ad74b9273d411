"""The examples for JavaScript and Rust."""

import json
import shutil
import sys

import pytest
import regex

from pcre_cpp_gen.inputs import presets
from platforms import targets
from plugin.projects import EXAMPLES, QUICK, UNITY, Project, run, tool
from support.shared import REPOSITORY

# The long one makes the buffers grow.
TEXTS = ["", "Hello, world", "It's 12345 naïve  Мир 中文😀a", "ab é " * 5000, "x"]
PIECES = [regex.findall(presets()["llama3"].spec.stages[0].pattern, text) for text in TEXTS]


def printed_lists(output):
    return [json.loads(line) for line in output.splitlines()]


@pytest.mark.parametrize("system", ["emscripten", "wasi"])
def test_javascript(tmp_path, system):
    node = tool("node")
    project = Project(EXAMPLES / "wasm", tmp_path)
    if system == "emscripten":
        tool("ninja")
        folders = ("-S", project.source, "-B", tmp_path)
        run(tool("emcmake"), "cmake", *folders, "-GNinja", QUICK, UNITY)
    else:
        compiler = f"-DCMAKE_CXX_COMPILER={targets.wasi().compiler}"
        target = ("-DCMAKE_SYSTEM_NAME=Generic", "-DCMAKE_CXX_COMPILER_TARGET=wasm32-wasi")
        project.configure(QUICK, UNITY, compiler, *target)
    project.build()
    output = run(node, project.source / "main.mjs", tmp_path / "splitter.wasm", *TEXTS)
    assert printed_lists(output) == PIECES


def test_rust(tmp_path):
    crate = shutil.copytree(EXAMPLES / "rust", tmp_path / "a crate")
    settings = {"PYTHON": sys.executable, "PYTHONPATH": str(REPOSITORY / "python")}
    cargo = (tool("cargo"), "run", "--quiet", "--offline", "--")
    output = run(*cargo, *TEXTS, cwd=crate, CXXFLAGS="-O0", RUSTFLAGS="-Dwarnings", **settings)
    assert printed_lists(output) == PIECES
