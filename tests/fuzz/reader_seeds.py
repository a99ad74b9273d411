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
        "models": ["a"],
        "source": "a",
    },
}
_STEPS = (
    {"type": "Split", "pattern": {"Regex": r"\d+"}, "behavior": "Isolated", "invert": False},
    {"type": "Split", "pattern": {"String": "-"}, "behavior": "MergedWithNext", "invert": True},
    {"type": "ByteLevel", "add_prefix_space": True, "trim_offsets": True, "use_regex": False},
    {"type": "Metaspace", "replacement": "▁", "prepend_scheme": "first", "split": True},
    {"type": "Digits", "individual_digits": True},
    {"type": "Punctuation", "behavior": "Contiguous"},
    {"type": "CharDelimiterSplit", "delimiter": ","},
    {"type": "WhitespaceSplit"},
)
_NORMALIZERS = (
    {"type": "NFC"},
    {"type": "Replace", "pattern": {"String": " "}, "content": "▁"},
    {"type": "Replace", "pattern": {"Regex": " +"}, "content": " "},
    {"type": "Prepend", "prepend": "▁"},
    {"type": "Strip", "strip_left": True, "strip_right": False},
    {"type": "Lowercase"},
    {"type": "Precompiled", "precompiled_charsmap": "BAAAAAAAAABhAA=="},
    {"type": "BertNormalizer", "clean_text": True, "handle_chinese_chars": True, "lowercase": True},
)
_FLAGS = ("single_word", "lstrip", "rstrip", "normalized", "special")


def seeds(patterns):
    texts = [(READERS[i % (len(DIALECTS) + 2)], pattern) for i, pattern in enumerate(patterns)]
    texts += [("preset", "gpt-4o-mini"), ("patterns_json", json.dumps(_PATTERNS_JSON, indent=1))]
    for i, (step, normalizer) in enumerate(zip(_STEPS, _NORMALIZERS, strict=True)):
        tokenizer = {
            "version": "1.0",
            "added_tokens": [{"id": 7, "content": "<s>"} | dict.fromkeys(_FLAGS, i % 2 == 0)],
            "normalizer": {"type": "Sequence", "normalizers": [normalizer]},
            "pre_tokenizer": {"type": "Sequence", "pretokenizers": [_STEPS[i - 1], step]},
            "model": {"type": "BPE", "vocab": {"a": 0}, "merges": []},
        }
        texts += (("tokenizer_json", json.dumps(value)) for value in (tokenizer, step))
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
