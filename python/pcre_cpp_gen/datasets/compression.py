"""Undoes gzip, zstd, bzip2 and xz.

The libraries' file objects would not do: some take a damaged second member for the end of the file.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from ..errors import InputError
from .chunks import CHUNK_SIZE, Chunks, peek

_MOST_LAYERS = 4
_ZSTD_LONGEST_WINDOW = 31 if sys.maxsize > 2**32 else 30


class _Gzip:
    """With the interface of the other three."""

    def __init__(self) -> None:
        import zlib

        self._inflater = zlib.decompressobj(zlib.MAX_WBITS | 16)
        self.needs_input, self.eof, self.unused_data = True, False, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        inflater = self._inflater
        result = inflater.decompress(inflater.unconsumed_tail + data, max_length)
        self.needs_input = len(result) < max_length
        self.eof, self.unused_data = inflater.eof, inflater.unused_data
        return result


def _zstd() -> Any:
    try:
        zstd = import_module(
            "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
        )
    except ImportError as error:
        raise ImportError("zstd needs a library\nfix: pip install backports.zstd") from error
    # Large data sets are often made with --long=31.
    options = {zstd.DecompressionParameter.window_log_max: _ZSTD_LONGEST_WINDOW}
    return zstd.ZstdDecompressor(options=options)


_DECOMPRESSORS: dict[str, Callable[[], Any]] = {
    "gzip": _Gzip,
    "zstd": _zstd,
    "bzip2": lambda: import_module("bz2").BZ2Decompressor(),
    "xz": lambda: import_module("lzma").LZMADecompressor(),
}
_MARKS = {
    b"\x1f\x8b\x08": "gzip",
    b"\x28\xb5\x2f\xfd": "zstd",
    **{bytes([0x50 + kind]) + b"\x2a\x4d\x18": "zstd" for kind in range(16)},  # A skippable frame.
    # With the start of a block, or of the end, since "BZh" alone could open a text.
    **{
        b"BZh%d%s" % (level, block): "bzip2"
        for level in range(1, 10)
        for block in (b"1AY&SY", b"\x17\x72\x45\x38\x50\x90")
    },
    b"\xfd7zXZ\0": "xz",
}


def decompressed(name: str, chunks: Chunks) -> tuple[Chunks, bool]:
    """The data, and whether it was compressed."""
    for layer in range(_MOST_LAYERS + 1):
        head, chunks = peek(chunks, _MARKS)
        kind = next((kind for mark, kind in _MARKS.items() if head.startswith(mark)), None)
        if kind is None:
            return chunks, layer != 0
        chunks = _members(name, kind, chunks)
    raise InputError(f"{name} is compressed more than {_MOST_LAYERS} times over")


class ArchiveError(InputError):
    """The reader above it may add the record that it has reached."""


def _members(name: str, kind: str, chunks: Chunks) -> Chunks:
    member, size = None, 0

    def fault(problem: str) -> ArchiveError:
        message = f"{name}: the {kind} data is {problem} after {size:,} bytes of content"
        return ArchiveError(message, fix="fetch or make the file again")

    for chunk in chunks:
        data = chunk
        while data or (member is not None and not member.needs_input):
            if member is None:
                # Tapes and xz pad between members with zeros.
                if not (data := data.lstrip(b"\0")):
                    break
                member = _DECOMPRESSORS[kind]()
            try:
                content = member.decompress(data, CHUNK_SIZE)
            except MemoryError:
                raise
            except Exception as error:  # Each library has a class of its own.
                raise fault(f"damaged ({error})") from error
            data = b""
            if member.eof:
                data, member = member.unused_data, None
            if content:
                size += len(content)
                yield content
    if member is not None:
        raise fault("cut off")
