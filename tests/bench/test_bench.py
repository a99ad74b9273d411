"""The benchmark builds, checks the pieces, and reports. No test depends on a speed."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest

from support import native, shared, subjects, toolchain

# It cuts after every byte, which is not what any preset does.
WRONG_RIVAL = """
#include <cstddef>
#include <cstdint>
static size_t ends(const char*, size_t size, uint32_t* out, size_t) {
  for (uint32_t i = 0; i < size; ++i) out[i] = i + 1;
  return size;
}
extern "C" decltype(&ends) rival_splitter(const char*) { return &ends; }
"""
RIGHT_RIVAL = """
extern "C" void* rival_splitter(const char*) {
  return reinterpret_cast<void*>(&pcre_to_cpp_gpt2_ends);
}
"""


def bench(*arguments):
    command = [sys.executable, "-m", "bench", *map(str, arguments)]
    return subprocess.run(
        command, cwd=shared.REPOSITORY, capture_output=True, text=True, check=False
    )


def test_a_run_on_the_users_text_with_rivals(tmp_path):
    if not toolchain.HOST.can_build("#define PCRE2_CODE_UNIT_WIDTH 8\n#include <pcre2.h>"):
        pytest.skip("needs PCRE2's headers (Debian's libpcre2-dev)")
    right = native.source(replace(subjects.spec("gpt2"), name="gpt2")) + RIGHT_RIVAL
    for name, source in ("right.so", right), ("wrong.so", WRONG_RIVAL):
        (tmp_path / name).symlink_to(toolchain.HOST.link([source], [], link_flags=["-shared"]))
    text = tmp_path / "my text.txt"
    text.write_text("It's naïve to pay 12345 €.\n\n" * 500, encoding="utf-8")

    done = bench(
        *(
            "speed",
            "oddities",
            "stream",
            "--preset",
            "gpt2",
            "--text",
            text,
            "--quick",
            "--rounds",
            1,
        ),
        *("--rival", tmp_path / "right.so", tmp_path / "wrong.so", "--build-dir", tmp_path / "b"),
    )
    assert done.returncode == 0, done.stderr
    assert re.findall("### ends on (.*)", done.stdout) == list(native.instruction_sets()[::-1])
    header, _, row = [
        [cell.strip() for cell in line.strip("|").split("|")]
        for line in re.findall(r"^\|.*", done.stdout, re.MULTILINE)[:3]
    ]
    assert header[:5] == ["pattern", "text", "pcre-cpp-gen", "right", "PCRE2-JIT"]
    assert row[:2] == ["gpt2", "my text"]
    ours, rival, lead = (float(re.sub("[,x]", "", row[column])) for column in (2, 3, 5))
    assert lead == pytest.approx(ours / rival, rel=0.1)
    assert re.search(r"gpt2, my text: wrong differs in [\d,]+ cuts, and is not timed", done.stdout)
    assert "x fastest rival, cold on the geometric mean" in done.stdout
    assert "spaces vs my text" in done.stdout
    assert "### Streaming 0.2 GB" in done.stdout


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"caf\xe9 au lait", "is not UTF-8, at byte 3"), (b"", "must hold"), (None, "cannot read")],
)
def test_a_bad_text_is_named(tmp_path, content, message):
    text = tmp_path / "text.txt"
    if content is not None:
        text.write_bytes(content)
    done = bench("speed", "--text", text)
    assert done.returncode == 1
    assert message in done.stderr
    assert str(text) in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "arguments", [["sped"], ["--preset", "gtp2"], ["--rounds", "0"], ["gguf", "--last-release"]]
)
def test_bad_arguments(arguments):
    done = bench(*arguments)
    assert done.returncode == 2
    assert "Traceback" not in done.stderr
