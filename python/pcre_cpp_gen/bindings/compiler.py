"""Finds the user's C++ compiler, and runs it."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_USUAL_NAMES = ("c++", "g++", "clang++", "cl")
_FIX = "fix: install g++ or clang++, or set CXX to the command that runs a C++17 compiler"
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
            for name in _USUAL_NAMES:
                if program := shutil.which(name):
                    return Compiler((os.path.abspath(program),))
            raise NoCompilerError(
                "no C++ compiler was found "
                f"(looked for {', '.join(_USUAL_NAMES)} on the PATH)\n{_FIX}"
            )
        try:
            # A path with spaces in it is one word.
            name, *arguments = [setting] if shutil.which(setting) else shlex.split(setting)
        except ValueError as error:
            raise CompileError(f"CXX={setting} is not a command: {error}\n{_FIX}") from error
        if (program := shutil.which(name)) is None:
            raise NoCompilerError(f"the C++ compiler {name!r}, named in CXX, was not found\n{_FIX}")
        return Compiler((os.path.abspath(program), *arguments))

    def identity(self) -> str:
        """Changes with the flags, and when the compiler is upgraded, even behind a launcher."""
        statuses = [os.stat(program) for word in self.command if (program := shutil.which(word))]
        return repr((self.command, [(status.st_size, status.st_mtime_ns) for status in statuses]))

    def compile_object(self, source: Path, include_dirs: Sequence[Path], output: Path) -> None:
        includes = [f"-I{folder}" for folder in include_dirs]
        if self._is_msvc():
            flags = ["/nologo", "/std:c++17", "/O2", "/EHsc", "/MD", "/c", f"/Fo{output}"]
        else:
            flags = ["-std=c++17", "-O2", "-fPIC", "-fvisibility=hidden", "-c", "-o", str(output)]
        self._run([*flags, "-DNDEBUG", *includes, str(source)], output)

    def link_library(self, objects: Sequence[Path], output: Path) -> None:
        if self._is_msvc():
            flags = ["/nologo", "/LD", f"/Fe{output}"]
        else:
            # Python on Windows does not look for MinGW's own libraries on the PATH.
            flags = ["-shared", "-o", str(output), *(["-static"] * (sys.platform == "win32"))]
        self._run([*flags, *map(str, objects)], output)

    def _is_msvc(self) -> bool:
        return Path(self.command[0]).stem.lower() in ("cl", "clang-cl")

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
            raise CompileError(f"cannot run the C++ compiler: {error}\n{_FIX}") from error
        if result.returncode != 0 or not output.exists():
            report = result.stdout.decode(errors="replace")[:_REPORTED_CHARACTERS]
            raise CompileError(
                f"the C++ compiler did not make {output.name} (exit status {result.returncode})\n"
                f"{shlex.join(command)}\n{report}".rstrip()
            )
