"""Finds the user's C++ compiler, and runs it."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

_MSVC_NAMES = ("cl", "clang-cl")
_GNU_NAMES = ("c++", "g++", "clang++")
_REPORTED_CHARACTERS = 4000


class CompileError(RuntimeError):
    """`compile()` could not build or load a splitter, though the pattern is valid."""


class NoCompilerError(CompileError):
    """There is no compiler to run, as opposed to one that fails."""


@dataclass(frozen=True)
class Compiler:
    command: tuple[str, ...]

    @staticmethod
    def find() -> Compiler:
        """The command in CXX, or else the first of the usual names that is on the PATH."""
        setting = os.environ.get("CXX", "").strip()
        if not setting:
            # Python for Windows is built with MSVC.
            names = (*_MSVC_NAMES, *_GNU_NAMES) if _on_windows() else _GNU_NAMES
            for name in names:
                if program := _installed(name):
                    return Compiler((os.path.abspath(program),))
            raise NoCompilerError(
                f"no C++ compiler was found (looked for {', '.join(names)} on the PATH)\n{_fix()}"
            )
        try:
            # A path with spaces in it is one word.
            name, *arguments = [setting] if shutil.which(setting) else _words(setting)
        except ValueError as error:
            raise CompileError(f"CXX={setting} is not a command: {error}\n{_fix()}") from error
        if (program := _installed(name)) is None:
            raise NoCompilerError(
                f"the C++ compiler {name!r}, named in CXX, was not found\n{_fix()}"
            )
        return Compiler((os.path.abspath(program), *arguments))

    def identity(self) -> str:
        """Changes with the flags, and when the compiler is upgraded, even behind a launcher."""
        statuses = [os.stat(program) for word in self.command if (program := shutil.which(word))]
        return repr((self.command, [(status.st_size, status.st_mtime_ns) for status in statuses]))

    def compile_object(self, source: Path, include_dirs: Sequence[Path], output: Path) -> None:
        includes = [f"-I{folder}" for folder in include_dirs]
        if self._is_msvc():
            flags = [
                "/nologo",
                "/std:c++17",
                "/O2",
                "/EHsc",
                "/MD",
                "/bigobj",
                "/c",
                f"/Fo{output}",
            ]
        else:
            flags = ["-std=c++17", "-O2", "-c", "-o", str(output)]
            if not _on_windows():
                flags += ["-fPIC", "-fvisibility=hidden"]
        self._run([*flags, "-DNDEBUG", *includes, str(source)], output)

    def link_library(self, objects: Sequence[Path], output: Path) -> None:
        if self._is_msvc():
            flags = ["/nologo", "/LD", f"/Fe{output}"]
        else:
            # Python on Windows does not look for MinGW's own libraries on the PATH.
            flags = ["-shared", "-o", str(output), *(["-static"] * _on_windows())]
        self._run([*flags, *map(str, objects)], output)

    def _is_msvc(self) -> bool:
        """Also behind a launcher, as in `sccache cl`."""
        return any(PureWindowsPath(word).stem.lower() in _MSVC_NAMES for word in self.command[:2])

    def _run(self, arguments: list[str], output: Path) -> None:
        command = [*self.command, *arguments]
        try:
            result = subprocess.run(
                command,
                cwd=output.parent,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                check=False,
            )
        except OSError as error:
            raise CompileError(f"cannot run the C++ compiler: {error}\n{_fix()}") from error
        if result.returncode != 0 or not output.exists():
            report = result.stdout.decode(errors="replace")[:_REPORTED_CHARACTERS]
            shown = subprocess.list2cmdline(command) if _on_windows() else shlex.join(command)
            raise CompileError(
                f"the C++ compiler did not make {output.name} (exit status {result.returncode})\n"
                f"{shown}\n{report}".rstrip()
            )


def _on_windows() -> bool:
    return sys.platform == "win32"


def _installed(name: str) -> str | None:
    program = shutil.which(name)
    if sys.platform == "darwin" and program and os.path.dirname(program) == "/usr/bin":
        # Without the developer tools, these are stubs that open a dialog and fail.
        with suppress(OSError):
            if subprocess.run(["xcode-select", "-p"], capture_output=True, check=False).returncode:
                return None
    return program


def _words(command: str) -> list[str]:
    if not _on_windows():
        return shlex.split(command)
    lexer = shlex.shlex(command, posix=True)
    # There, backslashes and apostrophes are parts of a path.
    lexer.whitespace_split, lexer.commenters, lexer.escape, lexer.quotes = True, "", "", '"'
    return list(lexer)


def _fix() -> str:
    usual = {
        "win32": "start Python from Visual Studio's x64 Native Tools prompt",
        "darwin": "run xcode-select --install",
    }.get(sys.platform, "install g++ or clang++")
    return f"fix: {usual}, or set CXX to the command that runs a C++17 compiler"
