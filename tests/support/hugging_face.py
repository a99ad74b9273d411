"""tokenizers 0.22.2 as an oracle, and the JSON of its pre-tokenizer steps."""

import json

from tokenizers import Tokenizer
from tokenizers.pre_tokenizers import ByteLevel

BEHAVIORS = {
    "isolated": "Isolated",
    "removed": "Removed",
    "merged_with_previous": "MergedWithPrevious",
    "merged_with_next": "MergedWithNext",
    "contiguous": "Contiguous",
}
_BYTE_MAPPER = ByteLevel(add_prefix_space=False, use_regex=False)


def sequence(*steps):
    return {"type": "Sequence", "pretokenizers": list(steps)}


def split(behavior="isolated", invert=False, **pattern):
    """The pattern is `Regex=...` or `String=...`."""
    return {"type": "Split", "pattern": pattern, "behavior": BEHAVIORS[behavior], "invert": invert}


def byte_level(*, add_prefix_space=False, use_regex=False):
    settings = {"add_prefix_space": add_prefix_space, "use_regex": use_regex}
    return {"type": "ByteLevel", "trim_offsets": True, **settings}


def tokenizer_json(pre_tokenizer):
    model = {"type": "BPE", "vocab": {}, "merges": []}
    return json.dumps({"version": "1.0", "pre_tokenizer": pre_tokenizer, "model": model})


def pre_tokenizer(step):
    """A function from a text to the pieces of `pre_tokenize_str`."""
    loaded = Tokenizer.from_str(tokenizer_json(step or sequence())).pre_tokenizer
    return lambda text: [piece for piece, _ in loaded.pre_tokenize_str(text)]


def _byte_map():
    every_byte = "".join(map(chr, [*range(0x801), *range(0x1000, 0x110000, 0x1000)]))
    ((mapped, _),) = _BYTE_MAPPER.pre_tokenize_str(every_byte)
    return dict(zip(every_byte.encode(), mapped, strict=True))


_BYTE_MAP = _byte_map()


def byte_mapped(piece):
    """The piece as ByteLevel rewrites it."""
    return piece.encode().decode("latin-1").translate(_BYTE_MAP)


_BYTE_OF = {character: bytes([byte]) for byte, character in _BYTE_MAP.items()}


def byte_unmapped(piece):
    """Undoes that, from bytes to bytes. A character that stands for no byte stays."""
    text = piece.decode(errors="surrogateescape")
    return b"".join(_BYTE_OF.get(c) or c.encode(errors="surrogateescape") for c in text)
