"""A text that changes during a call may give any pieces, but no access out of bounds.

PCRE_TO_CPP_CHANGING_CALLS makes it run for longer.
"""

import os
from dataclasses import replace
from pathlib import Path

from support import native, pretokens, subjects, toolchain
from support.random_tokenizers import bert, metaspace, normalizers, precompiled

PROGRAM = Path(__file__).parent / "programs" / "changing_text.cpp"
CALLS = int(os.environ.get("PCRE_TO_CPP_CHANGING_CALLS", "350"))


def plans():
    # Each finds a position twice: by giving back, by a group, by a literal, or character-wise.
    backtrackers = [
        native.spec(r"\w+\d|[^@]{2,}?(?<=\w\w)\s|.+@", engine="backtrack"),
        native.spec(r"(\w+)\1|(.{1,9})(?=\2)", captures=True),
        native.spec(r"\w*@.|a.*?z", engine="backtrack"),
        native.spec(r"\s", behavior="characters", engine="backtrack"),
    ]
    rules = {"ж": "", "д": "d", "a": "中", "é\u0301": "e", "中": "x", "😀": "y"}
    tokenizers = [
        {"normalizer": normalizers(*steps), "pre_tokenizer": metaspace("first")}
        for steps in ([precompiled(rules)], [{"type": "NFC"}, bert(accents=False)])
    ]
    return [
        *(
            native.plan(replace(pretokens.spec_of(tokenizer), name=f"steps{index}"), False)
            for index, tokenizer in enumerate(tokenizers)
        ),
        # It searches by a filter, with an automaton standing by.
        native.spec(r"\w+@\w|quick"),
        # The backtracker patches an automaton's pieces.
        native.spec(r"\w(?=\w{1100})|\w{1,40}@|(?s:.)"),
        *native.in_forms(subjects.spec("llama3"), ["bitstream", "tables"]),
        *native.in_forms(subjects.spec("empty_matches"), ["bitstream"]),
        *native.in_forms(subjects.spec("removing_chain"), ["bitstream", "backtrack"]),
        # The shortest class table that there is.
        *native.in_forms(native.spec("[\\x00-\\x3f]+"), ["tables"]),
        *backtrackers,
    ]


def test_no_access_out_of_bounds():
    names = native.instruction_sets_with_emulation()
    tools = replace(toolchain.SANITIZED, emulates_avx512="avx512" in names)
    program = native.build_program(PROGRAM, specs=plans(), toolchain=tools)
    for isa in names:
        calls_that_were_struck = int(program.run(isa, CALLS))
        assert calls_that_were_struck > CALLS // 10
