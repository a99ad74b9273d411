"""Token ids from `pretokenize` and a tokenizer's own model, checked against its `encode`.

python token_ids.py tokenizer.json "Hello, wörld!<|endoftext|>"
"""

import sys
from collections.abc import Callable
from pathlib import Path

from tokenizers import Tokenizer

import pcre_cpp_gen

# A byte-level vocabulary spells each byte as a printable character.
_UNPRINTABLE = [*range(0x21), *range(0x7F, 0xA1), 0xAD]
_SPELLINGS = {byte: 0x100 + index for index, byte in enumerate(_UNPRINTABLE)}


def encoder(path: Path) -> Callable[[str], list[int]]:
    splitter = pcre_cpp_gen.compile(tokenizer_json=path)
    tokenizer = Tokenizer.from_file(str(path))
    model, is_byte_level = tokenizer.model, "ByteLevel" in repr(tokenizer.pre_tokenizer)

    def ids_of(item: bytes | int) -> list[int]:
        if isinstance(item, int):
            return [item]
        word = item.decode("latin-1").translate(_SPELLINGS) if is_byte_level else item.decode()
        return [token.id for token in model.tokenize(word)]

    return lambda text: [n for item in splitter.pretokenize(text.encode()) for n in ids_of(item)]


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    _, file, text = sys.argv
    ids = encoder(Path(file))(text)
    print(ids)
    if ids != Tokenizer.from_file(file).encode(text, add_special_tokens=False).ids:
        sys.exit("these are not the ids of encode")
