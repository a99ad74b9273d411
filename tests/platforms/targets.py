"""Compilers for other systems, and what runs their programs here."""

import platform
import sys
from pathlib import Path

import pytest

from plugin.projects import tool
from support.toolchain import CACHE, Toolchain

PROGRAMS = Path(__file__).parent / "programs"


def mingw():
    if sys.platform != "linux" or platform.machine() != "x86_64":
        pytest.skip("needs Linux on x86-64, for wine")
    CACHE.mkdir(parents=True, exist_ok=True)
    # Without the overrides, a new prefix asks to download .NET and a browser.
    settings = (
        f"WINEPREFIX={CACHE / 'wine'}",
        "WINEDEBUG=-all",
        "WINEDLLOVERRIDES=mscoree,mshtml=",
    )
    return Toolchain(
        tool("x86_64-w64-mingw32-g++"),
        emulator=("env", *settings, tool("wine")),
        runtime_in_one_unit=True,
        link_flags=("-static", "-pthread"),
        program_suffix=".exe",
    )


def wasi(*flags):
    # Node 20 may crash if it collects garbage inside a "fast" call to WASI.
    node = (tool("node"), "--no-warnings", "--no-turbo-fast-api-calls")
    tools = Toolchain(
        tool("clang++"),
        ("--target=wasm32-wasi", "-fno-exceptions"),
        (*node, str(PROGRAMS / "wasi.mjs")),
        runtime_level="-O1",
        runtime_in_one_unit=True,
        # The stack keeps its default size. At the bottom of memory, to overflow it is to trap.
        link_flags=("-Wl,--stack-first",),
        program_suffix=".wasm",
    )
    if not tools.can_build("#include <vector>"):
        pytest.skip("needs wasi-libc, and libc++ for wasm32")
    return tools.with_flags(*flags)


def emscripten(threads):
    # Where node has fetch(), older releases cannot load a .wasm file of its own.
    link_flags = ("-sSINGLE_FILE", *("-sPTHREAD_POOL_SIZE=2", "-sEXIT_RUNTIME") * threads)
    flags = ("-msimd128", *("-pthread",) * threads)
    return Toolchain(
        tool("em++"), flags, (tool("node"),), link_flags=link_flags, program_suffix=".js"
    )
