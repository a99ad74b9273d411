"""`--isa` and `--calls`: what is left out, and that the rest works and links with anything."""

import ctypes
import json
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

import pcre_cpp_gen
from pcre_cpp_gen import PatternError, generate
from pcre_cpp_gen.bundle.calls import CALLS
from pcre_cpp_gen.bundle.conditions import resolve
from pcre_cpp_gen.bundle.declarations import print_declarations, read_declarations
from pcre_cpp_gen.bundle.runtime_files import runtime_files
from pcre_cpp_gen.emit.runtime import shared_runtime_files
from pcre_cpp_gen.inputs import read_patterns_json
from pcre_cpp_gen.inputs.patterns_json import presets
from support import native, oracle
from support.toolchain import CLANG, HOST, BuildError

PARTS = ("a", "b", "ab", "Z", " ", "\n", "12", "'s", ",", "é", "слово", "字", "😀", "\udcff")
TEXTS = [
    "".join(random.Random(size).choices(PARTS[:count], k=size)).encode(errors="surrogateescape")
    for size in (0, 1, 2, 3, 9, 25, 40, 70, 5000)
    for count in (9, len(PARTS))
]
RUN_ELSEWHERE = ("ends", "split", "findall", "match", "fullmatch")
TOKENIZER = {
    "added_tokens": [{"id": 7, "content": "<|im_start|>", "special": True}],
    "normalizer": {"type": "NFC"},
    "pre_tokenizer": {"type": "Whitespace"},
}
OF_OTHER_CALLS = {header for call in CALLS for header in call.headers}
BEST = [name for name in native.INSTRUCTION_SETS_OF_THIS_ARCHITECTURE if name != "avx512"][-1]


def chosen(spec, isa=None, calls=None):
    return replace(spec, isa=isa and tuple(isa.split(",")), calls=calls and tuple(calls.split(",")))


def check_in_one_translation_unit(specs, tools=HOST):
    source = "\n".join(native.source(spec, self_contained=True) for spec in specs)
    library = ctypes.CDLL(str(tools.link([source], ["-O0"], link_flags=["-shared"], suffix=".so")))
    for spec in specs:
        splitter = native.NativeSplitter(library, 0, native.plan(spec))
        for text in TEXTS:
            expected = oracle.expected(spec, text)._asdict()
            for call in {*(spec.calls or expected)} & {*expected}:
                assert getattr(splitter, call)(text) == expected[call], (spec, call, text[:80])
        for call in {*expected} - {*(spec.calls or expected)}:
            assert not hasattr(library, f"pcre_to_cpp_{spec.name}_{call}")


@pytest.mark.parametrize(
    ("options", "most_lines"),
    [
        ({"preset": "llama3"}, 9600),
        ({"preset": "llama3", "isa": "avx2", "calls": "ends,split"}, 4400),
        ({"pattern": "[a-z]+", "isa": "portable", "calls": "split"}, 900),
        ({"pattern": r"\d+", "shared_runtime": True}, 600),
    ],
)
def test_a_file_stays_short(options, most_lines):
    lines = generate(**options).splitlines()
    assert len(lines) <= most_lines
    assert max(len(line) for line in lines if "//" not in line) <= 160


def test_a_splitter_has_nothing_of_the_other_features():
    for text in (generate(preset="llama3"), *shared_runtime_files().values()):
        folders = set(re.findall(r"^#ifndef PCRE_TO_CPP_([A-Z]+)_", text, re.MULTILINE))
        assert folders.isdisjoint({"IMAGE", "LOADER", "MODEL", "TOKENIZER", "INTERPRETER"})


def test_every_file_of_the_runtime_can_be_taken_apart_and_put_together():
    def words(lines):
        ignored = re.compile(
            r'#include "|#(ifndef|define) \w+_H_$|#endif|}  // namespace|}$|namespace .*{$'
        )
        return [
            line
            for line in lines
            if line and not ignored.match(line) and not line.startswith(("#if", "#el"))
        ]

    for file in runtime_files("*.*"):
        if file.name not in ("config.h", "vector.h") and not file.name.startswith("c_"):
            text = resolve(file.read_text(), {})
            declarations = read_declarations(file.name, text)
            everything = {*declarations, *(m for each in declarations for m in each.members)}
            printed = print_declarations(declarations, everything)
            assert words(printed) == words(text.splitlines()), file
            for each in declarations:
                # One that swallowed its neighbour would be kept or dropped under the wrong name.
                assert "}" not in each.lines[:-1], (file, each.lines[0])


@pytest.mark.parametrize(
    "options",
    [
        {"pattern": r"(\w)\1(*SKIP)|\((?R)\)|key=\d+", "calls": "findall"},
        {"tokenizer_json": TOKENIZER, "calls": "pretokenize"},
    ],
    ids=["backtracker", "tokenizer"],
)
@pytest.mark.filterwarnings("ignore::pcre_cpp_gen.PatternWarning")
def test_other_engines_have_only_the_chosen_set(options):
    source = generate(**options, isa="sse4")
    assert not re.search("_mm256|_mm512|arm_neon", source)
    HOST.compile(source, ["-S"])


def test_files_of_every_kind_work_side_by_side():
    llama3 = presets()["llama3"].spec
    check_in_one_translation_unit(
        [
            chosen(llama3, BEST, "ends,split"),
            native.spec(r"\p{L}+|\d"),
            chosen(native.spec(r"\s+(?!\S)|\d", behavior="removed"), "portable", "split"),
            chosen(native.spec(r"(\w)\1"), "portable", "findall"),
            chosen(native.spec(r"ab+Z|12,"), BEST, "split,findall"),
            chosen(native.spec(r"\w+", r"(a)\1|b"), "portable", "ends"),
        ]
    )


def test_one_pass_with_every_behavior():
    specs = [
        chosen(native.spec(pattern, behavior=behavior, invert=invert), "portable", calls)
        for pattern, calls in (
            ("[a-z]+", "ends,split,findall"),
            (r"(?<=a)\w|\n", "ends,split,findall"),
            (r"\p{L}{1,3}", "ends,split,findall"),
            ("", "ends,split,findall"),
        )
        for behavior in ("isolated", "removed", "merged_with_previous", "contiguous")
        for invert in (False, True)
    ]
    specs = [s for s in specs if "run_one_pass" in native.source(s, self_contained=True)]
    assert len(specs) >= 16
    check_in_one_translation_unit(specs)


@pytest.mark.parametrize(
    "call", [call for call in CALLS if call.name not in RUN_ELSEWHERE], ids=lambda call: call.name
)
def test_each_call_brings_what_it_needs(call):
    options = {call.option: True} if call.option else {}
    source = generate(r"(\p{L})+|\d", isa="portable", calls=[call.name], **options)
    assert "immintrin" not in source
    CLANG.require()
    CLANG.compile(source, ["-S", "-emit-llvm"])


USER = """
#include <cstdio>
#include <stdexcept>
int main() {
  const pcre_to_cpp::Splitter* all[] = {&a_splitter, &b_splitter};
  for (const pcre_to_cpp::Splitter* each : all) std::printf("%zu ", each->split("a1 b22").size());
  try {
    all[0]->findall("a");
  } catch (const std::logic_error& error) {
    std::puts(error.what());
  }
}
"""


def test_headers_share_one_class_and_refuse_what_was_left_out():
    a = {"pattern": r"\d", "name": "a", "isa": "portable", "calls": "split"}
    b = {"pattern": "[a-z]+", "name": "b", "isa": "portable", "calls": "split,findall"}
    headers = generate(**a, header=True) + generate(**b, header=True)
    output = native.build_program(headers + USER, generate(**a), generate(**b)).run().decode()
    assert output.startswith("5 4 pcre_to_cpp: this splitter was generated without this call")
    for source, cause in (
        (headers + 'int main() { a_splitter.findall("a"); }', "Add findall to --calls"),
        (headers + "int main() { pcre_to_cpp_a_ends(0, 0, 0, 0); }", "pcre_to_cpp_a_ends"),
        (generate(**a) + 'int main() { a_splitter.ends("a"); }', "no member named .ends"),
    ):
        with pytest.raises(BuildError, match=cause):
            HOST.compile(source, ["-fsyntax-only"])


@pytest.mark.filterwarnings("ignore:the tokenizer has a normalizer")
def test_a_shared_runtime_with_less(cli, tmp_path):
    assert cli("runtime", "--output-dir", tmp_path, "--isa=portable", "--calls=split").status == 0
    runtime = (tmp_path / "pcre_to_cpp.cpp").read_text()
    assert not re.search(
        "_mm|class Stream|Counter", runtime + (tmp_path / "pcre_to_cpp.h").read_text()
    )
    main = (
        'int main() { return a_splitter.split("a1").size() + b_splitter.split("11").size() - 3; }'
    )
    files = [
        generate(p, name, shared_runtime=True, calls="split")
        for name, p in (("a", r"\d"), ("b", r"(.)\1"))
    ]
    steps = {
        "normalizer": {"type": "NFC"},
        "pre_tokenizer": {"type": "Digits", "individual_digits": True},
    }
    (tmp_path / "tokenizer.json").write_text(json.dumps(steps))
    files += [
        generate(
            name="c", tokenizer_json=tmp_path / "tokenizer.json", shared_runtime=True, calls="split"
        ),
        generate(r"(\d)|x", "d", captures=True, shared_runtime=True, calls="split"),
        generate(r"\d|x", "e", kinds=True, shared_runtime=True, calls="split"),
    ]
    native.Program(
        HOST.link([runtime, "\n".join([*files, main])], ["-O0"], include_dirs=[tmp_path])
    ).run()
    with pytest.raises(BuildError, match="Give both the same --calls"):
        HOST.compile(generate("a", shared_runtime=True), ["-E"], [tmp_path])


def test_the_shared_runtime_has_every_header_that_generated_code_may_include():
    emitters = [*(Path(pcre_cpp_gen.__file__).parent / "emit").glob("*.py")]
    named = {h for file in emitters for h in re.findall(r'"(\w+/\w+\.h)"', file.read_text())}
    engines = {h for h in named if not h.startswith(("pcre_to_cpp/", "loader/"))}
    for calls, headers in ((None, engines), (("split",), engines - OF_OTHER_CALLS)):
        text = shared_runtime_files(calls=calls)["pcre_to_cpp.h"]
        guards = {
            header: re.sub(r"\W", "_", f"PCRE_TO_CPP_{header}_").upper() for header in headers
        }
        assert [header for header, guard in guards.items() if guard not in text] == []


def test_every_way_in_reads_the_same_names(cli, tmp_path):
    expected = generate("a+", "a", isa=["neon", "avx2", "portable"], calls=("split", "stream"))
    assert "--isa avx2,neon --calls split,Stream\n" in expected
    arguments = ("--isa", "AVX2,neon", "--calls", "Stream", "--calls", "split")
    assert cli("--pattern", "a+", "--name", "a", *arguments).out == expected
    entries = {"a": {"pattern": "a+", "isa": ["avx2", "neon"], "calls": "split, Stream"}, "b": "b"}
    (tmp_path / "p.json").write_text(json.dumps(entries))
    a, b = read_patterns_json(tmp_path / "p.json", calls="ends")
    assert (a.isa, a.calls, b.isa, b.calls) == (
        ("avx2", "neon"),
        ("split", "Stream"),
        None,
        ("ends",),
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"isa": "avx"}, 'unknown instruction set "avx"'),
        ({"calls": "splitt"}, 'did you mean "split"'),
        ({"calls": []}, "calls names no call"),
        ({"isa": [2]}, "isa must be names"),
        ({"calls": "search"}, "needs the option captures"),
    ],
)
def test_a_bad_name_is_refused(options, message):
    with pytest.raises(PatternError, match=message):
        generate("a", **options)


def test_the_opening_comment_says_where_the_logic_and_the_tables_are():
    for options in ({}, {"isa": "neon"}):
        lines = generate(preset="gpt2", **options).splitlines()
        logic, tables = map(int, re.findall(r"at line (\d+)", "\n".join(lines[:30])))
        assert lines[logic - 1] == "// The pattern's own logic."
        assert lines[tables - 1] == "// The tables."
        assert any("find_cuts" in line for line in lines[logic : logic + 30])


def test_added_tokens_can_be_found_with_grep():
    assert '7: "<|im_start|>"' in generate(
        tokenizer_json=TOKENIZER, calls="pretokenize", shared_runtime=True
    )


def test_a_table_is_printed_once():
    source = generate(r"(\p{L}+)\s\1", captures=True, shared_runtime=True)
    tables = re.findall(r"\] = \{\n([^}]{300,})\}", source)
    assert tables
    assert len(tables) == len(set(tables))
