#!/usr/bin/env python3
"""Writes the bundled Unicode tables from pinned releases of `regex` and `unicodedata2`.

    python scripts/make_unicode_tables.py [VERSION ...]

Each version's releases are installed in a temporary folder, and read by a process of their own.
To add a version, name its releases here and add it to `spec.UNICODE_VERSIONS`.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent

RELEASES = {
    "15.1": ("regex==2024.7.24", "unicodedata2==15.1.0"),
    "16.0": ("regex==2025.9.18", "unicodedata2==16.0.0"),
    "17.0": ("regex==2026.7.19", "unicodedata2==17.0.1"),
    "18.0": ("regex==2026.12.10", "unicodedata2==18.0.0"),
}


def make_tables(version: str) -> None:
    with tempfile.TemporaryDirectory() as packages:
        install = ["pip", "install", "--quiet", "--no-deps", "--target", packages]
        subprocess.run([sys.executable, "-m", *install, *RELEASES[version]], check=True)
        path = os.pathsep.join([packages, str(SCRIPTS), str(SCRIPTS.parent / "python")])
        subprocess.run(
            [sys.executable, "-m", "unicode_tables", version],
            env={**os.environ, "PYTHONPATH": path},
            check=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes the bundled Unicode tables.")
    parser.add_argument("versions", nargs="*", metavar="VERSION", help="default: all")
    versions = parser.parse_args().versions or list(RELEASES)
    for version in versions:
        if version not in RELEASES:
            parser.error(f"no releases are pinned for {version}; choose from {', '.join(RELEASES)}")
    for version in versions:
        make_tables(version)


if __name__ == "__main__":
    main()
