"""A version of the project: today's, or an earlier one from the repository's history."""

from __future__ import annotations

import importlib.util
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import REPOSITORY, BenchError

LAST_RELEASE = "14eac37"
"""0.2"""


@dataclass(frozen=True)
class Checkout:
    root: Path
    package: str
    """The name under which its Python package is imported."""

    def python(self, module: str = "") -> Any:
        return importlib.import_module(f".{module}", self.package)

    def command(self) -> list[object]:
        """Its pcre-to-cpp, for generating."""
        path = f"PYTHONPATH={self.root / 'python'}"
        return ["env", path, sys.executable, "-S", "-m", "pcre_cpp_gen"]


TODAY = Checkout(REPOSITORY, "pcre_cpp_gen")


def earlier(commit: str, folder: Path, installed: Path | None = None) -> Checkout:
    """Unpacks it once into `folder`. `installed` holds its package with the native module."""
    digest = _git("rev-parse", "--short", "--verify", "--end-of-options", f"{commit}^{{commit}}")
    root = folder / digest.decode().strip()
    if not root.exists():
        _unpack(root)
    package = (installed or root / "python") / TODAY.package
    if not (package / "__init__.py").is_file():
        raise BenchError(f"{package.parent} has no package {TODAY.package}")
    spec = importlib.util.spec_from_file_location(f"earlier_{root.name}", package / "__init__.py")
    assert spec is not None and spec.loader is not None
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])
    return Checkout(root, spec.name)


def _unpack(root: Path) -> None:
    unfinished = root.with_suffix(".part")
    unfinished.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-xC", unfinished], input=_git("archive", root.name), check=True)
    # A commit with today's stamp would share symbols with today's code.
    config = unfinished / "cpp" / "include" / "pcre_to_cpp" / "config.h"
    config.write_text(re.sub(r"\br([0-9a-f]{10})\b", r"e\1", config.read_text()))
    unfinished.rename(root)


def _git(*arguments: str) -> bytes:
    command = ["git", *arguments]
    try:
        return subprocess.run(command, cwd=REPOSITORY, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        raise BenchError(f"`{' '.join(command)}` failed; it needs git and the history") from None
