"""What a splitter must return, worked out with none of the project's code.

A matcher is a function `(stage, text) -> spans`, on a `str`. The default is the `regex` module, and
`pcre2.spans` is another. The behaviors follow Hugging Face's tokenizers.
"""

import functools
import itertools
from typing import NamedTuple

import regex

from pcre_cpp_gen.spec import Behavior, Dialect, SplitterSpec, Stage

_BAD_BYTE = regex.compile("[\udc80-\udcff]")
_TOKEN = regex.compile(r"\\x\{(?P<hex>\w+)\}|\\.|\[\^?\]?|.", regex.DOTALL)


class Results(NamedTuple):
    """In bytes. It compares equal to `NativeSplitter.results`."""

    ends: list[int]
    split: list[tuple[int, int]]
    findall: list[tuple[int, int]]


def regex_spans(stage, text, timeout=None):
    """Only `\\x{...}`, `\\z`, `\\Z` and tiktoken's `$` are translated; all else must read alike."""
    matches = _compiled(stage.pattern, stage.dialect).finditer(text, timeout=timeout)
    return [match.span() for match in matches]


def expected(splitter, text, matcher=regex_spans):
    """The Results of a SplitterSpec, a Stage or a pattern on any bytes, or on an encoded str."""
    characters, offsets = decode(text.encode() if isinstance(text, str) else text)
    pieces = [(0, len(characters), True)]
    for number, stage in enumerate(_stages(splitter)):
        outer, pieces, matches = pieces, [], []
        for start, end, kept in outer:
            if not kept:
                pieces.append((start, end, False))
            elif start < end or number == 0:
                spans = matcher(stage, characters[start:end])
                matches += ((start + a, start + b) for a, b in spans)
                pieces += ((start + a, start + b, k) for a, b, k in _cut(stage, spans, end - start))
    return Results(
        [offsets[end] for _, end, _ in pieces],
        [(offsets[start], offsets[end]) for start, end, kept in pieces if kept],
        [(offsets[start], offsets[end]) for start, end in matches],
    )


def ends_by_findall(stage, text):
    """Much quicker than `expected`, for a pattern without groups whose matches cover the text."""
    matches = _compiled(stage.pattern, stage.dialect).findall(text)
    assert "".join(matches) == text
    return list(itertools.accumulate(map(len, map(str.encode, matches))))


def decode(data):
    """The text with U+FFFD for each bad byte, and the offset of every character and of the end."""
    if data.isascii():
        return data.decode(), range(len(data) + 1)
    text = data.decode(errors="surrogateescape")
    size_of = {c: len(c.encode(errors="surrogateescape")) for c in set(text)}
    offsets = list(itertools.accumulate(map(size_of.__getitem__, text), initial=0))
    return _BAD_BYTE.sub("\ufffd", text), offsets


def _stages(splitter):
    if isinstance(splitter, SplitterSpec):
        return splitter.stages
    return [splitter if isinstance(splitter, Stage) else Stage(splitter)]


def _cut(stage, spans, size):
    """The pieces, as (start, end, kept)."""
    segments = [(a, b, matched != stage.invert) for a, b, matched in _segments(spans, size)]
    if stage.behavior is Behavior.CHARACTERS:
        segments = [
            part
            for a, b, matched in segments
            for part in ([(a, b, True)] if matched else [(i, i + 1, False) for i in range(a, b)])
        ]
    joins = {
        Behavior.MERGED_WITH_PREVIOUS: {(False, True)},
        Behavior.MERGED_WITH_NEXT: {(True, False)},
        Behavior.CONTIGUOUS: {(False, False), (True, True)},
    }.get(stage.behavior, ())
    pieces, before = [], None
    for start, end, matched in segments:
        if (before, matched) in joins:
            pieces[-1] = (pieces[-1][0], end, True)
        else:
            pieces.append((start, end, not (matched and stage.behavior is Behavior.REMOVED)))
        before = matched
    return [piece for piece in pieces if piece[0] < piece[1]]


def _segments(spans, size):
    """Every match, even an empty one, and every gap that is not empty."""
    position = 0
    for start, end in spans:
        if position < start:
            yield position, start, False
        yield start, end, True
        position = end
    if position < size:
        yield position, size, False


@functools.lru_cache(maxsize=1024)
def _compiled(pattern, dialect):
    outside_classes = {r"\z": r"\Z", r"\Z": r"(?=\n?\Z)"}
    if dialect is Dialect.TIKTOKEN:
        outside_classes["$"] = r"\Z"
    parts, in_class = [], False
    for token in _TOKEN.finditer(pattern):
        if token["hex"]:
            parts.append(f"\\U{int(token['hex'], 16):08X}")
        else:
            parts.append(token[0] if in_class else outside_classes.get(token[0], token[0]))
        closes = token[0].endswith("]") and not token[0].startswith("\\")
        in_class = not closes if in_class else token[0].startswith("[")
    return regex.compile("".join(parts))
