import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import pcre_cpp_gen
from support import native

HOSTILE_PATTERNS = [
    r"a*/b",
    r"/*a",
    "a??/",
    "a??/\nb",
    r"a\\",
    "a\\\\ ",
    'a"b',
    '(?x)a\n#error "escaped"\n',
    "a\rb\x00c\x1a",
    "é\u2028\u202e\U0001f600",
    r"\x41F|\\u0041",
    "(?#" + "long " * 14000 + ")a",
]


def test_a_pattern_stays_text():
    specs = [native.spec(p, name=f"hostile{i}") for i, p in enumerate(HOSTILE_PATTERNS)]
    program = native.build_program(
        """
        #include <iostream>
        #include "bridge.h"
        int main() {
          for (size_t i = 0; i < support_entry_count; ++i) {
            std::cout << support_entries[i].splitter->pattern() << '\\xff';
          }
        }
        """,
        specs=specs,
    )
    assert program.run().split(b"\xff")[:-1] == [p.encode() for p in HOSTILE_PATTERNS]
    assert all(native.source(spec).isascii() for spec in specs)


def test_a_name_may_be_a_keyword_or_a_macro():
    names = ["class", "linux", "NULL", "std", "detail", "pcre_to_cpp"]
    for splitter in native.build([native.spec("a+", name=name) for name in names]):
        assert splitter.pieces("baab") == ["b", "aa", "b"]


def run_generator(*arguments, **environment):
    package_parent = str(Path(pcre_cpp_gen.__file__).parents[1])
    return subprocess.run(
        [sys.executable, "-m", "pcre_cpp_gen", *arguments],
        env={**os.environ, "PYTHONPATH": package_parent, **environment},
        capture_output=True,
        check=True,
        text=True,
    ).stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ["--preset", "tiny_aya"],
        ["--pattern=-'s|\\s+", "--pattern", r"(\d)\1", "--behavior", "removed", "--invert"],
        ["--pattern", r"(?<x>\h+)", "--dialect", "oniguruma", "--captures"],
    ],
)
def test_the_opening_command_makes_the_same_file_again(arguments):
    source = run_generator(*arguments, "--name", "again", PYTHONHASHSEED="1")
    command = next(line for line in source.splitlines() if line.startswith("//   pcre-to-cpp "))
    assert run_generator(*shlex.split(command)[2:], PYTHONHASHSEED="2") == source
