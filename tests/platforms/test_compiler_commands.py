"""How compile() finds and calls a compiler on Windows and macOS, with scripts in their place."""

import sys
from pathlib import Path

import pytest

from pcre_cpp_gen.bindings.compiler import CompileError, Compiler, NoCompilerError

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Pretends to be a system that has only these programs. Each prints its arguments and fails."""

    def pretend(platform, *programs, cxx=""):
        for name in programs:
            (tmp_path / name).write_text("#!/bin/sh\nprintf '<%s>' \"$@\"\nexit 1\n")
            (tmp_path / name).chmod(0o755)
        monkeypatch.setattr(sys, "platform", platform)
        monkeypatch.setattr(
            "shutil.which", lambda name: str(tmp_path / name) * (name in programs) or None
        )
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setenv("CXX", cxx)

    return pretend


def arguments_to_compile(folder):
    with pytest.raises(CompileError) as failure:
        Compiler.find().compile_object(Path("a.cpp"), [], folder / "a.obj")
    return str(failure.value).splitlines()[-1]


def test_windows_keeps_backslashes_and_gets_no_pic(system, tmp_path):
    system("win32", "g++", cxx=r"""g++ -IC:\o'neil\#1 "-IC:\Program Files\x" """)
    arguments = arguments_to_compile(tmp_path)
    assert arguments.startswith(r"<-IC:\o'neil\#1><-IC:\Program Files\x><-std=c++17>")
    assert "-fPIC" not in arguments


@pytest.mark.parametrize("cxx", ["", "clang-cl", r"sccache C:\VC\CL.EXE"])
def test_windows_prefers_msvc_and_knows_it_behind_a_launcher(system, tmp_path, cxx):
    system("win32", "g++", "cl", "clang-cl", "sccache", cxx=cxx)
    assert "</std:c++17>" in arguments_to_compile(tmp_path)


def test_windows_names_its_own_fix(system):
    system("win32")
    with pytest.raises(NoCompilerError, match="x64 Native Tools"):
        Compiler.find()


def test_the_stub_on_a_mac_is_no_compiler(system, monkeypatch):
    system("darwin", "xcode-select")
    monkeypatch.setattr("shutil.which", lambda name: f"/usr/bin/{name}")
    with pytest.raises(NoCompilerError, match="xcode-select --install"):
        Compiler.find()
