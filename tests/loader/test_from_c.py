"""The C calls, on the files of `runtime --loader`, and big-endian where qemu is at hand."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
import regex
from tokenizers import Tokenizer

from loader.samples import TEXT, TOKENIZER, compiled
from pcre_cpp_gen.cli import main
from pcre_cpp_gen.program.splitter import splitter_image
from pcre_cpp_gen.program.tokenizer import tokenizer_image
from support import lexers, native
from support.pretokens import Oracle
from support.toolchain import BIG_ENDIAN, HOST
from support.whole_tokenizers import FAMILIES, spec_of, trained

USER = Path(__file__).with_name("user.c")
LEXER_USER = USER.with_name("lexer_user.cpp")


@pytest.fixture(scope="module")
def vendor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vendor")
    assert main(["runtime", "--loader", "--output-dir", str(folder)]) == 0
    return folder


@pytest.fixture
def output(vendor, tmp_path):
    tools = BIG_ENDIAN if all(map(shutil.which, (BIG_ENDIAN.compiler, "qemu-s390x"))) else HOST

    def run(image, *more, user=USER):
        sources = [user.read_text(), (vendor / "pcre_to_cpp.cpp").read_text()]
        file = tools.link(sources, ["-O0"], include_dirs=[vendor])
        if image is not None:
            (tmp_path / "file").write_bytes(image)
        printed = native.Program(file, tools.emulator).run(tmp_path / "file", TEXT, *more)
        return printed.decode().splitlines()

    return run


def test_the_header_is_c(vendor):
    flags = ("-x", "c", "-std=c99", "-Wall", "-Wextra", "-Werror", "-fsyntax-only")
    subprocess.run([HOST.compiler, *flags, f"-I{vendor}", USER], check=True)


def offsets(pattern):
    spans = (match.span() for match in regex.finditer(pattern, TEXT))
    return "".join(f"{len(TEXT[:at].encode())} " for span in spans for at in span)


def test_the_calls(output):
    ends, split, findall, batch, rest, matches = output(compiled("automaton"))
    assert findall == offsets(r"\p{L}+")
    assert split == offsets(r"\p{L}+|\P{L}+")
    assert ends.split() == split.split()[1::2] == batch.split()[1:]
    assert rest == f"{len(ends.split())} 0"
    assert matches == "no matcher"
    assert output(compiled("searcher"))[2] == offsets(r"\w+@\w+")
    assert output(compiled("steps"))[4] == f"{len(Oracle(TOKENIZER)(TEXT))} 0"


def test_a_matcher(output):
    *_, search, anchored, replaced = output(compiled("matcher"))
    match = regex.search(rb"(\w+)=(\1);", TEXT.encode())
    assert search.split() == [str(at) for span in match.regs for at in span]
    assert (anchored, replaced) == ("3 0", regex.sub(r"(\w+)=\1;", r"<\1>", TEXT))


@pytest.mark.parametrize(
    ("second", "options"),
    [(r"\d+", {}), (r"\d+", {"captures": True}), (r"(?<twice>.)(?P=twice)|1", {})],
    ids=["automaton", "with groups", "backtracker"],
)
def test_a_lexer_in_c_and_cpp(output, second, options):
    rules = [r"(?<word>\p{L}+)", second, r"(?<blank> )"]
    image = splitter_image(lexers.spec(rules, **options))
    tokens = lexers.expected(rules, TEXT.encode())
    assert {kind for _, kind in tokens} == {-1, 0, 1, 2}
    listed = "".join(f"{end}:{kind} " for end, kind in tokens)
    assert output(image, "lex") == [listed, f"{len(tokens)} 7 7 1"]
    assert output(image, user=LEXER_USER) == [f"1{len(options)}", listed, ",word,,blank,,"]


def test_a_file_without_kinds_has_no_lexer(output):
    assert output(compiled("automaton"), "lex") == ["no lexer"]
    has, error = output(compiled("matcher"), user=LEXER_USER)
    assert has == "01"
    assert error.endswith("has no lexer; compile it with --kinds")


@pytest.mark.parametrize("family", FAMILIES)
def test_a_tokenizer(output, family):
    content = trained(FAMILIES[family])
    ids = Tokenizer.from_str(json.dumps(content)).encode(TEXT).ids
    assert output(tokenizer_image(spec_of(content)))[0].split() == list(map(str, ids))


def test_the_cause_of_a_failure_can_be_read(output):
    assert "file': No such file" in output(None)[0]
    assert "it is truncated: it has 999 bytes" in output(compiled("automaton")[:999])[0]
    assert "it is too long" in output(compiled("automaton") + bytes(99))[0]
    assert "it is not a compiled file" in output(bytes(9999))[0]
