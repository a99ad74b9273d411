"""The command `runtime`, and the files that use what it writes."""

import shlex

import pytest

import pcre_cpp_gen
from support import native
from support.toolchain import HOST

PROGRAM = r"""
#include <cstdio>
#include "llama3_split.h"
#include "pairs_split.h"
int main() {
  pcre_to_cpp::Stream stream(llama3_splitter);
  size_t streamed = stream.feed("It's 20").size();
  streamed += stream.feed("26!").size();
  streamed += stream.finish().size();
  std::printf("%s %d.%d %zu %zu %zu", PCRE_TO_CPP_VERSION, PCRE_TO_CPP_VERSION_MAJOR,
              PCRE_TO_CPP_VERSION_MINOR, streamed, pcre_to_cpp_llama3_ends("a b", 3, nullptr, 0),
              pairs_splitter.search("abccd")->start());
}
"""


def test_several_files_build_with_one_runtime(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("runtime", "--output-dir", "new/dir") == (0, "", "")
    monkeypatch.chdir("new/dir")
    for name, *options in (
        ("llama3", "--preset=llama3"),
        ("pairs", r"--pattern=(.)\1", "--captures"),
    ):
        files = ("-o", f"{name}_split.cpp", "--header", f"{name}_split.h")
        assert cli(*options, "--name", name, "--shared-runtime", *files).status == 0
    folder = tmp_path / "new" / "dir"
    sources = [PROGRAM, *(file.read_text() for file in sorted(folder.glob("*.cpp")))]
    assert len(sources) == 4
    output = native.Program(HOST.link(sources, ["-O0"], include_dirs=[folder])).run().decode()
    version = pcre_cpp_gen.__version__
    assert output == f"{version} {version.rpartition('.')[0]} 6 2 2"

    texts = {file: file.read_text() for file in folder.iterdir()}
    for file, text in texts.items():
        made_by, command, licence = text.splitlines()[:3]
        assert f"pcre-cpp-gen {version}" in made_by
        assert "MIT" in licence
        file.unlink()
        outcome = cli(*shlex.split(command)[2:])
        if outcome.out:
            file.write_text(outcome.out)
        assert file.read_text() == text


@pytest.mark.parametrize(("preset", "most_lines"), [("llama3", 1000), ("deepseek_coder", 3500)])
def test_a_file_without_the_runtime_is_short(preset, most_lines):
    lines = pcre_cpp_gen.generate(preset=preset, shared_runtime=True).splitlines()
    assert len(lines) < most_lines
    assert max(len(line) for line in lines if "//" not in line) <= 160


def test_generate_gives_the_header_that_the_command_writes(cli, tmp_path):
    assert cli("generate", "--preset", "gpt2", "--header", tmp_path / "h").status == 0
    assert (tmp_path / "h").read_text() == pcre_cpp_gen.generate(
        preset="gpt2", name="gpt2", header=True
    )


def test_a_file_in_the_way_of_the_folder(cli, tmp_path):
    (tmp_path / "file").touch()
    outcome = cli("runtime", "--output-dir", tmp_path / "file")
    assert (outcome.status, "cannot make the folder" in outcome.err) == (2, True)
