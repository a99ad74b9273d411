"""The main command, and `presets`."""

import os
import stat
from pathlib import Path

import pytest

import pcre_cpp_gen
from pcre_cpp_gen.inputs import presets
from support.package import COMMAND, run, run_bare

WORDS = ("--pattern", r"\w+", "--name", "words")


def test_a_bare_checkout_writes_what_generate_returns():
    outcome = run_bare("-m", "pcre_cpp_gen", *WORDS)
    assert outcome == (0, pcre_cpp_gen.generate(r"\w+", name="words"), "")


@pytest.mark.parametrize("pattern", ["-?1", "--", "--name", "-h", "", " a=b", "@file", "é"])
def test_any_pattern_arrives_unchanged(cli, pattern):
    expected = pcre_cpp_gen.generate(pattern, name="x")
    assert cli("--pattern", pattern, "--name", "x").out == expected
    assert cli("--name", "x", f"--pattern={pattern}").out == expected


def test_every_option_arrives(cli):
    outcome = cli(
        *("--pattern", "(a)", "--pattern", "b", "--name", "x", "--dialect", "tiktoken", "--invert"),
        *("--behavior", "removed", "--unicode-version", "16.0", "--engine", "backtrack"),
        "--captures",
    )
    assert outcome.out == pcre_cpp_gen.generate(
        ["(a)", "b"],
        "x",
        dialect="tiktoken",
        invert=True,
        behavior="removed",
        unicode_version="16.0",
        engine="backtrack",
        captures=True,
    )


def test_a_preset_lends_its_name(cli):
    assert cli("--preset", "gpt2").out == pcre_cpp_gen.generate(preset="gpt2", name="gpt2")


def test_a_warning_is_printed_once_and_stops_nothing(cli):
    for command in (["--name", "x"], ["explain"]):
        outcome = cli(*command, "--pattern", "[a&&b]")
        assert (outcome.status, outcome.err.count("pcre-to-cpp: warning:")) == (0, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "usage:"),
        (["--pattern", "a(", "--name", "x"], "    a(\n     ^"),
        (["--pattern", "a"], "add --name"),
        (["--name", "x"], "no splitter was given"),
        (["--pattern", "a", "--name", "a-b"], "a_b"),
        (["--pattern", "a\udcff", "--name", "x"], "UTF-8"),
        (["--pattern", "a", "--preset", "gpt2"], "together"),
        (["--preset", "gpt2", "--preset", "o200k"], "given 2 times"),
        (["--preset", "gtp2"], "tokenizer.json"),
        (["--pattern-file", "absent.txt", "--name", "x"], "absent.txt"),
        ([*WORDS, "--dialect", "onig"], "oniguruma"),
        ([*WORDS, "--zzz"], "unknown option --zzz\nfix: see pcre-to-cpp --help"),
        ([*WORDS, "--behaviour=removed"], "did you mean --behavior?"),
        ([*WORDS, "--out", "x"], "did you mean --output?"),
        (["split", "--preset", "gpt2", "--colour"], "did you mean --color?"),
        (["--preset", "gpt2", "split"], "put the command first"),
        (["explain", "a+"], "a pattern goes in quotes after --pattern"),
        ([*WORDS, "--output", "absent/x.cpp"], "its folder does not exist"),
        ([*WORDS, "--output", "."], "cannot write '.'"),
        ([*WORDS, "--output", "x", "--header", "./x"], "same file"),
        (["--pattern-file", "x", "--name", "x", "--output", "x"], "same file"),
        (["explian"], "did you mean 'explain'?"),
        (["presets", "lama3"], "tokenizer.json"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_a_failure_leaves_the_old_output(cli, tmp_path):
    output = tmp_path / "words.cpp"
    output.write_text("old")
    assert cli("--pattern", "(", "--name", "x", "--output", output).status == 2
    assert cli(*WORDS, "--output", output, "--header", tmp_path / "absent" / "x.h").status == 2
    limited = run("sh", "-c", 'ulimit -f 8; exec "$@"', "sh", *COMMAND, *WORDS, "--output", output)
    assert (limited.status, "cannot write" in limited.err) == (2, True)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(output, "old")]


def test_a_link_stays_a_link_and_the_mode_is_kept(cli, tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    assert cli(*WORDS, "--output", link).status == 0
    assert link.is_symlink()
    assert target.read_text() == pcre_cpp_gen.generate(r"\w+", name="words")
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_one_line():
    outcome = run("sh", "-c", 'exec "$@" > /dev/full', "sh", *COMMAND, *WORDS)
    assert outcome == (2, "", "pcre-to-cpp: error: No space left on device\n")


def test_closed_outputs(tmp_path):
    def closing(descriptor, *arguments):
        return run("sh", "-c", f'exec "$@" {descriptor}>&-', "sh", *COMMAND, *arguments)

    assert closing(1, "presets") == (2, "", "pcre-to-cpp: error: Bad file descriptor\n")
    assert closing(1, *WORDS, "--output", tmp_path / "words.cpp") == (0, "", "")
    assert closing(2, "presets", "absent") == (2, "", "")


def test_version_and_cmake_dir(cli):
    assert cli("--version") == (0, f"pcre-to-cpp {pcre_cpp_gen.__version__}\n", "")
    assert (Path(cli("--cmake-dir").out.rstrip("\n")) / "PcreToCppConfig.cmake").is_file()


@pytest.mark.parametrize("command", ["split", "explain", "check", "diff", "presets"])
def test_help_needs_only_the_checkout(cli, command):
    assert f"\n  {command} " in cli("--help").out
    assert cli("help", command) == cli(command, "--help")
    outcome = run_bare("-m", "pcre_cpp_gen", command, "--help")
    assert outcome.status == 0
    assert f"\n  pcre-to-cpp {command} " in outcome.out


def test_presets(cli):
    assert [line.split()[0] for line in cli("presets").out.splitlines()] == list(presets())
    details = cli("presets", "DeepSeek-R1").out
    assert details.startswith("deepseek_v3\n")
    assert presets()["deepseek_v3"].source in details
    assert r"stage 1 (oniguruma, isolated): \p{N}{1,3}" in details
