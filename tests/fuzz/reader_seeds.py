"""The inputs that readers.py starts from, and the words that it inserts."""

import ast
import json
import re
from pathlib import Path

import pcre_cpp_gen
from pcre_cpp_gen.spec import Dialect

DIALECTS = [dialect.value for dialect in Dialect]
READERS = (*DIALECTS, "generate", "pattern_file", "preset", "patterns_json", "tokenizer_json")

_PATTERNS_JSON = {
    "word": r"\p{L}+",
    "zip code": {"pattern": r"(\d{5})", "captures": True, "engine": "backtrack", "note": "a"},
    "chain": {
        "stages": [{"pattern": r"\s+", "behavior": "removed", "invert": False}, "a"],
        "dialect": "oniguruma",
        "unicode_version": "16.0",
        "pre_tokenizer": {"type": "Digits", "individual_digits": True},
        "models": ["a"],
        "source": "a",
    },
}
_FORMAT_2 = {
    "version": "2.0",
    "normalizer": {"type": "Prepend", "prepend": "▁"},
    "pre_tokenizer": {
        "type": "Split",
        "pattern": {"Regex": {"pattern": r"^\w{1,3}+|(?=[\W])\b", "syntax": "oniguruma"}},
        "behavior": "Isolated",
        "invert": False,
    },
}
_TEKKEN = {
    "config": {"pattern": r"\s+", "default_num_special_tokens": 2, "version": "v7"},
    "special_tokens": [{"rank": 0, "token_str": "<s>", "is_control": True}],
}


def seeds(patterns, tokenizers):
    texts = [(READERS[i % (len(DIALECTS) + 2)], pattern) for i, pattern in enumerate(patterns)]
    texts += [("preset", "gpt-4o-mini"), ("patterns_json", json.dumps(_PATTERNS_JSON, indent=1))]
    texts += (("tokenizer_json", json.dumps(file)) for file in (*tokenizers, _FORMAT_2, _TEKKEN))
    files = [(reader, text.encode()) for reader, text in texts]
    files.append(("patterns_json", '{"a": "é"}'.encode("utf-16")))
    return [data + bytes([READERS.index(reader)]) for reader, data in files]


def words():
    """The short strings in the readers' own source, so that new syntax and keys are tried too."""
    package = Path(pcre_cpp_gen.__file__).parent
    files = sorted([*package.glob("syntax/*.py"), *package.glob("inputs/*.py")])
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_bytes())))
    strings = {node.value for node in nodes if isinstance(node, ast.Constant)}
    short = (s for s in strings if isinstance(s, str) and re.fullmatch("[!-~]{2,24}", s))
    return sorted(map(str.encode, short))
