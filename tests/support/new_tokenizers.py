"""tokenizers 1.0.0 as an oracle. It cannot share a process with 0.22.2, so this file is run.

    pip install --no-deps --target DIR tokenizers==1.0.0
    PCRE_TO_CPP_NEW_TOKENIZERS=DIR pytest tests/pipeline

That release does not show its pieces. But with a vocabulary of just the pieces that are expected,
its tokens are those pieces only if it cuts in the same way.
"""

import json
import os
import subprocess
import sys

UNKNOWN = "\0unknown"


def tokens(cases):
    """A case is a file, and for each text: itself, `special_tokens`, and the expected pieces."""
    import pytest

    if not (folder := os.environ.get("PCRE_TO_CPP_NEW_TOKENIZERS")):
        pytest.skip("needs PCRE_TO_CPP_NEW_TOKENIZERS, a folder with tokenizers 1.0.0")
    done = subprocess.run(
        [sys.executable, __file__],
        input=json.dumps(cases).encode(),
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": folder},
        check=True,
    )
    return json.loads(done.stdout)


def _answer(file, texts):
    from tokenizers import Tokenizer

    added = [token["content"] for token in file.get("added_tokens", [])]
    words = list(dict.fromkeys([UNKNOWN, *added, *(p for _, _, pieces in texts for p in pieces)]))
    vocabulary = {word: number for number, word in enumerate(words)}
    model = {"type": "WordLevel", "vocab": vocabulary, "unk_token": UNKNOWN}
    tokenizer = Tokenizer.from_str(json.dumps({**file, "model": model})).compile()
    return [
        [words[number] for number in tokenizer.encode(text, encode_special_tokens=not special).ids]
        for text, special, _ in texts
    ]


if __name__ == "__main__":
    json.dump([_answer(*case) for case in json.load(sys.stdin)], sys.stdout)
