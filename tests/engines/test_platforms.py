"""The same results under the sanitizers, from Clang, on ARM, and on processors that lack AVX."""

import os
import platform
from dataclasses import replace

import pytest

from engines.replaying import replay, replay_program
from support import native, toolchain

on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs an x86-64 host")


def test_sanitizers():
    # Even beside the real AVX-512, since the sanitizers cannot see its masked loads.
    names = native.instruction_sets_with_emulation()
    tools = replace(toolchain.SANITIZED, emulates_avx512="avx512" in names)
    program = replay_program(tools, "-O0")
    assert replay(program, ["auto", *names]) == (native.instruction_sets()[-1], *names)


def test_clang():
    names = native.instruction_sets()
    assert replay(replay_program(toolchain.CLANG), ["auto", *names]) == (names[-1], *names)


def test_arm():
    program = replay_program(toolchain.AARCH64)
    assert replay(program, ["auto", "neon"]) == ("neon", "neon")


@on_x86
@pytest.mark.parametrize(
    ("processor", "chosen"),
    [
        ("qemu64", "portable"),
        ("Penryn", "portable"),
        ("Nehalem", "sse4"),
        ("SandyBridge", "sse4"),
        ("Haswell", "avx2"),
        ("EPYC-Rome", "avx2"),
    ],
)
def test_older_processors(processor, chosen):
    emulated = replace(toolchain.HOST, emulator=("qemu-x86_64", "-cpu", processor))
    wish = os.environ | {"PCRE_TO_CPP_ISA": "avx512"}
    assert replay(replay_program(emulated), ["auto"], wish) == (chosen,)


@pytest.mark.parametrize("wish", ["portable", "", "nonsense"])
def test_the_environment_chooses_the_instruction_set(wish):
    output = replay_program(toolchain.HOST).run("auto", env=os.environ | {"PCRE_TO_CPP_ISA": wish})
    assert output.decode().strip() == (
        wish if wish == "portable" else native.instruction_sets()[-1]
    )
