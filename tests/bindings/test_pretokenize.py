"""`Splitter.pretokenize`, compiled and without a compiler."""

import collections
import json
import pickle
import random

import pytest

import pcre_cpp_gen
from support.hugging_face import byte_level, sequence
from support.package import needs_native
from support.pretokens import Oracle, added_token
from support.random_tokenizers import (
    ALPHABET,
    RULES,
    bert,
    metaspace,
    normalizers,
    precompiled,
    replace,
)

pytestmark = [
    needs_native,
    pytest.mark.filterwarnings("ignore::pcre_cpp_gen.errors.PatternWarning"),
]

GPT2 = {
    "added_tokens": [added_token(50256, "<|endoftext|>", special=True)],
    "pre_tokenizer": byte_level(use_regex=True),
}
EVERY_KIND_OF_STEP = {
    "added_tokens": [
        added_token(0, "<s>", lstrip=True),
        added_token(2**32 - 1, "B", normalized=True),
    ],
    "normalizer": normalizers(
        precompiled(RULES),
        {"type": "Strip", "strip_left": False, "strip_right": True},
        replace("_", Regex=r"\d+"),
        bert(),
    ),
    "pre_tokenizer": sequence(
        metaspace("first"), {"type": "UnicodeScripts"}, byte_level(), {"type": "Punctuation"}
    ),
}


@pytest.mark.parametrize("compiler", [True, False])
def test_added_tokens_are_ids(compiler):
    splitter = pcre_cpp_gen.compile(tokenizer_json=GPT2, compiler=compiler)
    assert splitter.pretokenize("Hi<|endoftext|> you") == ["Hi", 50256, " you"]
    assert splitter.pretokenize("Hi<|endoftext|>", special_tokens=False) == [
        "Hi",
        "<|",
        "endoftext",
        "|>",
    ]
    assert splitter.split("Hi<|endoftext|>") == ["Hi", "<|", "endoftext", "|>"]
    for kind in (bytes, bytearray, memoryview):
        assert splitter.pretokenize(kind(b"\xff<|endoftext|>a")) == [b"\xff", 50256, b"a"]
    assert splitter.pretokenize("\ud800a") == ["\ud800", "a"]
    assert splitter.pretokenize("") == []
    assert pickle.loads(pickle.dumps(splitter)).pretokenize("<|endoftext|>") == [50256]
    with pytest.raises(TypeError, match="must be a str or a bytes-like object"):
        splitter.pretokenize(None)


def test_every_kind_of_step_without_a_compiler():
    splitter = pcre_cpp_gen.compile(tokenizer_json=EVERY_KIND_OF_STEP, compiler=False)
    oracle, rng = Oracle(EVERY_KIND_OF_STEP), random.Random(0)
    for size in [*range(100), 5000]:
        text = "".join(rng.choices([*ALPHABET, "<s>"], k=size))
        expected = oracle(text)
        assert splitter.pretokenize(text.encode()) == expected
        texts = [i if isinstance(i, int) else i.decode(errors="surrogateescape") for i in expected]
        assert splitter.pretokenize(text) == texts
        pieces = collections.Counter(item for item in texts if isinstance(item, str))
        assert splitter.frequencies(text, pretokenize=True) == pieces


def test_presets():
    assert pcre_cpp_gen.splitter("gpt2").pretokenize("Hi<|e|> é") == ["Hi", "<|", "e", "|>", " é"]
    assert pcre_cpp_gen.splitter("falcon").pretokenize("вы") == ["\udcd0", "\udcb2", "ы"]
    assert pcre_cpp_gen.splitter("falcon").split("вы") == ["вы"]


def test_a_folder_stands_for_its_file(tmp_path):
    (tmp_path / "tokenizer.json").write_text(json.dumps(GPT2))
    splitter = pcre_cpp_gen.compile(tokenizer_json=tmp_path, compiler=False)
    assert splitter.pretokenize("a<|endoftext|>") == ["a", 50256]
