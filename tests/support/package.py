"""The installed package, as a user meets it: in this process, in another, and as a command."""

import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from pcre_cpp_gen.cli import main

from .shared import REPOSITORY
from .toolchain import CACHE, HOST

COMMAND = (sys.executable, "-m", "pcre_cpp_gen")
LAUNCHER = (
    sys.executable,
    "-IS",
    str(Path(__file__).with_name("caching_compiler.py")),
    str(CACHE.resolve() / "launcher"),
)
# On Windows, compile() finds MSVC or MinGW by itself.
COMPILER = "" if sys.platform == "win32" else shlex.join([*LAUNCHER, HOST.compiler])
_CACHE_HOME = CACHE / "user"

needs_native = pytest.mark.skipif(
    importlib.util.find_spec("pcre_cpp_gen._native") is None,
    reason="needs the native module: pip install .",
)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def own_cache(monkeypatch):
    """Keeps compile() out of the real user's cache, and lets it share the compiler's work."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(_CACHE_HOME.resolve()))
    monkeypatch.setenv("CXX", COMPILER)


@pytest.fixture
def cli(capfd):
    """Runs the command line in this process."""

    def call(*arguments):
        return Outcome(main([str(argument) for argument in arguments]), *capfd.readouterr())

    return call


@pytest.fixture
def new_cache(tmp_path, monkeypatch):
    """A cache that has no splitter. It has the runtime, which is slow to build."""
    assert run_python("import pcre_cpp_gen; pcre_cpp_gen.compile('x')").status == 0
    folder = tmp_path / "cache home" / "pcre-cpp-gen"
    folder.mkdir(mode=0o700, parents=True)
    for entry in (_CACHE_HOME / "pcre-cpp-gen").glob("runtime-" + "?" * 32):
        shutil.copytree(entry, folder / entry.name)
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder.parent))
    return folder


def run(*command, stdin=b"", **environment):
    done = subprocess.run(
        [*map(str, command)],
        input=stdin,
        capture_output=True,
        env=os.environ | environment,
        check=False,
        timeout=600,
    )
    out, err = (data.decode().replace(os.linesep, "\n") for data in (done.stdout, done.stderr))
    return Outcome(done.returncode, out, err)


def run_python(code, **options):
    return run(sys.executable, "-c", code, **options)


def run_bare(*arguments):
    """Python with nothing but the standard library and the checkout."""
    return run(sys.executable, "-S", *arguments, PYTHONPATH=str(REPOSITORY / "python"))
