"""Configures, builds and runs CMake projects, as a user of the plugin would."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

import pytest

from support.package import LAUNCHER
from support.shared import REPOSITORY
from support.toolchain import HOST

EXAMPLES = REPOSITORY / "examples"
PLUGIN = REPOSITORY / "cmake" / "PcreToCpp.cmake"
# These builds are there to work, not to be fast, and each of these two saves much of their time.
QUICK = "-DCMAKE_CXX_FLAGS=-O0 -Wall -Wextra -Werror"
UNITY = "-DCMAKE_UNITY_BUILD=ON"

_PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
_DROPPED = ("PYTHONPATH", "CXXFLAGS", "CMAKE_BUILD_TYPE", "CMAKE_GENERATOR")
_SETTINGS = {
    "PATH": _PATH,
    "CXX": HOST.compiler,  # Without the launcher that `own_cache` puts in it.
    "CMAKE_BUILD_PARALLEL_LEVEL": os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "2"),
    "CMAKE_CXX_COMPILER_LAUNCHER": ";".join(LAUNCHER),
}


def tool(name):
    return shutil.which(name, path=_PATH) or pytest.skip(f"needs {name}")


def run(*command, status=0, cwd=None, **environment):
    """The standard output, followed by the standard error."""
    inherited = {name: value for name, value in os.environ.items() if name not in _DROPPED}
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=inherited | _SETTINGS | environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )
    output = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == status, f"{done.args}\n{output}"
    return output


def fetch_with_pip(*arguments):
    command = [sys.executable, "-m", "pip", *map(str, arguments), "--quiet", "--retries=1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"pip could not fetch {arguments[-1]}:\n{done.stderr}"


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def lists_file(body, languages="CXX", plugin=PLUGIN):
    """A CMakeLists.txt whose `body` starts on line 4."""
    return (
        "cmake_minimum_required(VERSION 3.20)\n"
        f"project(consumer LANGUAGES {languages})\n"
        f"include([[{plugin.as_posix()}]])\n"
        f"{body}\n"
    )


def copy_of_repository(folder):
    """All that a user's clone needs, with just one preset, since each takes seconds to build."""
    for name in ("cmake", "cpp", "python"):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(REPOSITORY / name, folder / name, ignore=ignored)
    for name in (".gitignore", "CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml"):
        shutil.copy(REPOSITORY / name, folder)
    presets = json.loads((REPOSITORY / "patterns.json").read_bytes())
    write_files(folder, {"patterns.json": json.dumps({"gpt2": presets["gpt2"]})})
    return folder


def git_url_of_copy(folder):
    git = (tool("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    copy_of_repository(folder)
    run(*git, "init", cwd=folder)
    run(*git, "add", ".", cwd=folder)
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "Copy", cwd=folder)
    return folder.as_uri()


def modification_times(folder, wildcard):
    return {path: path.stat().st_mtime_ns for path in folder.rglob(wildcard)}


@dataclass
class Project:
    source: Path
    folder: Path
    generator: str = "Ninja"
    cmake: str | None = None

    def configure(self, *options, status=0):
        tool("make" if "Makefiles" in self.generator else "ninja")
        arguments = ("-S", self.source, "-B", self.folder, "-G", self.generator, *options)
        return run(self.cmake or tool("cmake"), *arguments, status=status)

    def build(self, *options):
        return run(self.cmake or tool("cmake"), "--build", self.folder, *options)

    def install(self, prefix):
        return run(self.cmake or tool("cmake"), "--install", self.folder, "--prefix", prefix)

    def program(self, name):
        # A multi-config generator builds the first configuration by default.
        return self.folder / ("Debug" if "Multi-Config" in self.generator else "") / name

    def output(self, name, *arguments):
        return run(self.program(name), *arguments).splitlines()


def built_example(name, folder, *options):
    project = Project(EXAMPLES / name, folder)
    project.configure(QUICK, UNITY, *options)
    project.build()
    return project
