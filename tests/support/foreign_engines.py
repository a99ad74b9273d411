"""The engines behind the tiktoken and oniguruma dialects, as oracles. Each gives what it shows."""

from itertools import pairwise

import tiktoken
from tokenizers import Regex
from tokenizers.pre_tokenizers import Split

UNICODE_VERSION = "16.0"


class RefusedError(Exception):
    """The engine refused the pattern, or gave up on a text."""


def tiktoken_matches(pattern, texts):
    """For each text, its matches, empty ones too. Every substring is made a token to see them."""
    parts = {text[a:b] for text in texts for b in range(len(text) + 1) for a in range(b + 1)}
    tokens = sorted(parts)
    ranks = {token.encode(): rank for rank, token in enumerate(tokens)}
    try:
        encoding = tiktoken.Encoding("", pat_str=pattern, mergeable_ranks=ranks, special_tokens={})
        return [[tokens[rank] for rank in encoding.encode(text)] for text in texts]
    except ValueError as error:
        raise RefusedError(str(error)) from None


def oniguruma_pieces(pattern, texts):
    """For each text, the spans of its pieces, and of its matches that are not empty."""
    try:
        compiled = Regex(pattern)
    except Exception as error:  # tokenizers raises nothing more specific
        raise RefusedError(str(error)) from None
    steps = Split(compiled, "isolated"), Split(compiled, "removed", invert=True)
    return [[[span for _, span in s.pre_tokenize_str(text)] for s in steps] for text in texts]


def as_oniguruma_pieces(spans, size):
    """What `oniguruma_pieces` shows of these matches."""
    cuts = sorted({0, size, *(edge for span in spans for edge in span)})
    return [list(pairwise(cuts)), [(a, b) for a, b in spans if a < b]]


def matched_text(dialect, pattern, text):
    """All matches, joined. The text may be long."""
    if dialect == "oniguruma":
        return "".join(text[a:b] for a, b in oniguruma_pieces(pattern, [text])[0][1])
    ranks = {bytes([byte]): byte for byte in range(256)}
    encoding = tiktoken.Encoding("", pat_str=pattern, mergeable_ranks=ranks, special_tokens={})
    return bytes(encoding.encode(text)).decode()
