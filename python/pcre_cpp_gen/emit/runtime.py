"""Brings the C++ runtime into a generated file: by `#include`, or by pasting it in."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from ..resources import cpp_dir

_INCLUDE = re.compile(r'^#include "(pcre_to_cpp/\w+\.h)".*\n', re.MULTILINE)
_FOLDERS = ("unicode", "split")


def included_runtime(headers: Iterable[str]) -> str:
    return "".join(f'#include "{header}"\n' for header in sorted(set(headers)))


def pasted_runtime(headers: Iterable[str]) -> str:
    """The headers, their sources, and all that those include. Guards let several copies meet."""
    parts = ["#ifndef PCRE_TO_CPP_SELF_CONTAINED\n#define PCRE_TO_CPP_SELF_CONTAINED\n#endif\n"]
    seen: set[str] = set()
    sources: list[Path] = []

    def without_includes(path: Path) -> str:
        text = path.read_text(encoding="ascii")
        for header in _INCLUDE.findall(text):
            paste_header(header)
        return re.sub(r"\n{3,}", "\n\n", _INCLUDE.sub("", text)).strip() + "\n"

    def paste_header(header: str) -> None:
        if header in seen:
            return
        seen.add(header)
        folder = next(f for f in map(cpp_dir().joinpath, _FOLDERS) if (f / header).is_file())
        parts.append(without_includes(folder / header))
        source = folder / Path(header).with_suffix(".cpp").name
        if source.is_file():
            sources.append(source)

    for header in sorted(set(headers)):
        paste_header(header)
    for source in sources:
        guard = f"PCRE_TO_CPP_{source.stem.upper()}_CPP_"
        body = without_includes(source)
        parts.append(f"#ifndef {guard}\n#define {guard}\n{body}#endif  // {guard}\n")
    return "\n".join(parts)
