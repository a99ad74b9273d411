"""The texts that are split, and how one is cut into many short ones."""

from __future__ import annotations

import sysconfig
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import REPOSITORY, BenchError

CORPUS = REPOSITORY.parent / "shared" / "data" / "corpus"
STANDARD_TEXTS = ("english", "web", "code", "russian", "chinese", "multilingual")
_CODE_SIZE = 1_200_000


@dataclass(frozen=True)
class Workload:
    """Consecutive texts in one buffer. Text i is `data[bounds[i]:bounds[i + 1]]`."""

    data: bytes
    bounds: array[int]

    @classmethod
    def whole(cls, data: bytes) -> Workload:
        return cls(data, array("I", [0, len(data)]))

    @classmethod
    def sliced(cls, data: bytes, size: int) -> Workload:
        """Texts of about `size` bytes. They all differ, so no branch predictor can learn them."""
        bounds = array("I", [0])
        while bounds[-1] < len(data):
            end = min(bounds[-1] + size, len(data))
            while end < len(data) and data[end] & 0xC0 == 0x80:
                end += 1
            bounds.append(end)
        return cls(data, bounds)


def load_texts(wanted: Sequence[str]) -> dict[str, bytes]:
    """Standard texts by name, and files by path. By default, the standard texts that exist."""
    if not wanted:
        wanted = [n for n in STANDARD_TEXTS if n == "code" or (CORPUS / f"{n}.txt").is_file()]
    texts: dict[str, bytes] = {}
    for name in wanted:
        path = CORPUS / f"{name}.txt" if name in STANDARD_TEXTS else Path(name)
        label = name if path.stem in texts else path.stem
        texts[label] = _python_source() if name == "code" else _read(path)
    return texts


def _read(path: Path) -> bytes:
    try:
        data = path.read_bytes()
        data.decode()
    except OSError as error:
        raise BenchError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        # The other contenders do not validate, and may crash on anything else.
        raise BenchError(f"{path} is not UTF-8, at byte {error.start}; convert it first") from None
    if not 0 < len(data) < 2**31:
        raise BenchError(f"{path} must hold between 1 byte and 2 GiB")
    return data


def _python_source() -> bytes:
    """The start of this Python's standard library."""
    files = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    source = b"".join(file.read_bytes() for file in files)
    return source[:_CODE_SIZE].decode(errors="ignore").encode()
