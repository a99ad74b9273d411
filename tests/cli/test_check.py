"""The command `check`."""

import pytest

from pcre_cpp_gen.analysis import reference
from support.package import needs_native, run_bare

pytestmark = needs_native

# Without regard to case, regex takes U+0130 for an i. PCRE2 and Unicode's simple folding do not.
DOTTED_I = ("check", "--pattern", "(?i)xi")


@pytest.mark.parametrize(
    "splitter",
    [
        ["--preset", "o200k"],
        ["--pattern", r"\s+", "--behavior", "removed"],
        ["--pattern", r"(\p{Cs})\1|\ufffd"],
        ["--pattern", r"[\p{L}&&[^a]]", "--dialect", "oniguruma", "--unicode-version", "15.1"],
    ],
)
def test_agreement(cli, tmp_path, splitter):
    file = tmp_path / "text"
    file.write_bytes("It's 12 中文\r\n".encode() * 100 + b"\xff\xe4\xb8")
    outcome = cli("check", *splitter, file)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.startswith("generated cases: ok (")
    assert outcome.out.endswith(f"{file}: ok\n")


def test_a_difference_in_a_file_is_shrunk(cli, tmp_path):
    file = tmp_path / "text"
    file.write_text("Xi and more. " * 5000 + "xİ" + " the end" * 5000, encoding="utf-8")
    outcome = cli(*DOTTED_I, file)
    assert outcome.status == 1
    assert f"{file}: DIFFERENT" in outcome.out
    assert '  text:     "xİ"\n  splitter: []\n  regex:    ["xİ"]\n' in outcome.out


def test_a_difference_of_unicode_versions_is_called_that(cli, tmp_path):
    (tmp_path / "text").write_text("a \U00010d50 b", encoding="utf-8")
    splitter = [
        "--pattern",
        r"[\p{L}&&[^a]]",
        "--dialect",
        "oniguruma",
        "--unicode-version",
        "15.1",
    ]
    outcome = cli("check", *splitter, tmp_path / "text")
    assert outcome.status == 1
    assert "U+10D50 has one category in Unicode 15.1" in outcome.out


def test_a_timeout_of_regex_is_no_verdict(cli, monkeypatch):
    monkeypatch.setattr(reference, "_SECONDS", 0.05)
    monkeypatch.setattr(reference, "_SECONDS_PER_CHARACTER", 0)
    outcome = cli("check", "--pattern", r"(?:x|xx)+(?=y)")
    assert outcome.status == 2
    assert "regex timed out" in outcome.err


@pytest.mark.parametrize(
    "splitter",
    [
        ["--pattern", "#+", "--dialect", "hiperx"],
        ["--pattern", "a{1,2}+", "--dialect", "oniguruma"],
        ["--pattern", r"\o{101}"],
    ],
)
def test_what_regex_cannot_read(cli, splitter):
    outcome = cli("check", *splitter)
    assert outcome.status == 2
    assert "nothing to compare" in outcome.err


def test_what_is_missing_is_named():
    outcome = run_bare("-m", "pcre_cpp_gen", *DOTTED_I)
    assert (outcome.status, "fix: " in outcome.err, "Traceback" in outcome.err) == (2, True, False)
