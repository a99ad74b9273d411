"""`pretokenize=True`, against tokenizers."""

import json
import random
from collections import Counter

import pytest

import pcre_cpp_gen
from support.package import needs_native
from support.pretokens import Oracle, added_token

pytestmark = [needs_native, pytest.mark.filterwarnings("ignore::pcre_cpp_gen.PatternWarning")]

TOKENIZERS = {
    "all rewritten": {
        "normalizer": {"type": "Lowercase"},
        "pre_tokenizer": {"type": "Metaspace", "replacement": "▁", "prepend_scheme": "always"},
    },
    "some rewritten": {"normalizer": {"type": "NFKC"}, "pre_tokenizer": {"type": "Whitespace"}},
}


@pytest.mark.parametrize("name", TOKENIZERS)
def test_pieces_are_rewritten_and_added_tokens_left_out(tmp_path, name):
    tokenizer = {**TOKENIZERS[name], "added_tokens": [added_token(1, "<end>", special=True)]}
    (tmp_path / "tokenizer.json").write_text(json.dumps(tokenizer))
    splitter = pcre_cpp_gen.compile(tokenizer_json=tmp_path / "tokenizer.json", compiler=False)
    rng, oracle = random.Random(0), Oracle(tokenizer)
    parts = ["<end>", " ", " ", "Word", "ﬁ", "e\u0301", "Ж", "!", "x" * 20]
    texts = ["".join(rng.choices(parts, k=rng.randrange(30))) for _ in range(400)]
    pieces = [item for text in texts for item in oracle(text) if not isinstance(item, int)]
    expected = [(piece.decode(), 20 * count) for piece, count in Counter(pieces).items()]
    for threads in (1, 3):
        assert list(splitter.frequencies(texts * 20, threads, pretokenize=True).items()) == expected
        assert splitter.count(texts * 20, threads, pretokenize=True) == 20 * len(pieces)
    assert splitter.frequencies(map(str.encode, texts), pretokenize=True) == Counter(pieces)


def test_without_steps_it_is_split():
    assert pcre_cpp_gen.splitter("gpt2").frequencies("a a a", pretokenize=True) == {"a": 1, " a": 2}
