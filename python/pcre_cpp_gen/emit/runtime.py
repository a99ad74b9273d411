"""Brings the C++ runtime into a generated file: by `#include`, or by pasting it in."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from ..runtime_files import INCLUDE, header_path, short_name, sources_of


def included_runtime(headers: Iterable[str]) -> str:
    return "".join(f'#include "{header}"\n' for header in sorted(set(headers)))


def pasted_runtime(headers: Iterable[str]) -> str:
    """The headers, their sources, and all that those include. Guards let several copies meet."""
    parts = ["#ifndef PCRE_TO_CPP_SELF_CONTAINED\n#define PCRE_TO_CPP_SELF_CONTAINED\n#endif\n"]
    seen: set[str] = set()
    sources: list[Path] = []

    def without_includes(path: Path) -> str:
        text = path.read_text(encoding="ascii")
        for header in INCLUDE.findall(text):
            paste_header(header)
        return re.sub(r"\n{3,}", "\n\n", INCLUDE.sub("", text)).strip() + "\n"

    def paste_header(header: str) -> None:
        if header in seen:
            return
        seen.add(header)
        parts.append(without_includes(header_path(header)))
        sources.extend(sources_of(header))

    for header in sorted(set(headers)):
        paste_header(header)
    for source in sources:
        guard = re.sub(r"\W", "_", f"PCRE_TO_CPP_{short_name(source)}_").upper()
        body = without_includes(source)
        parts.append(f"#ifndef {guard}\n#define {guard}\n{body}#endif  // {guard}\n")
    return "\n".join(parts)
