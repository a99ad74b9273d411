"""Characters and texts that stand for a class or a state, chosen to be easy to read."""

from __future__ import annotations

import string
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice

from .. import tree
from ..charset import SURROGATES, CharSet, partition

_FAMILIAR = f"a1 .A\n{string.printable}é\u00c9\u0436\u4e2d\u0301\u00a0\u20ac\U0001f600"
_CANDIDATES = 2000


def character_classes(roots: Iterable[tree.Node]) -> list[CharSet]:
    """The groups of characters that none of the patterns tells apart."""
    nodes = [node for root in roots for node in tree.walk(root)]
    sets = [node.members for node in nodes if isinstance(node, tree.Chars)]
    return partition(sets + [node.word for node in nodes if isinstance(node, tree.Boundary)])


@lru_cache(maxsize=1024)
def sample_characters(members: CharSet, count: int) -> str:
    """Up to `count` members, the most familiar first. No surrogates, as UTF-8 has none."""
    ranges = (members - SURROGATES).ranges
    lowest = [chr(code_point) for code_point in islice(_members(ranges), _CANDIDATES)]
    familiar = (character for character in _FAMILIAR if ord(character) in members)
    ranked = dict.fromkeys(chain(familiar, filter(str.isprintable, lowest), lowest))
    return "".join(islice(ranked, count))


def sample_text(classes: Sequence[CharSet], path: Iterable[int]) -> str:
    """A text whose characters are of these classes. A class of only surrogates gives its first."""
    return "".join(sample_characters(classes[i], 1) or chr(classes[i].first) for i in path)


def readable_order(classes: Sequence[CharSet]) -> list[int]:
    """The classes that UTF-8 can hold, those with the most familiar characters first."""
    ranks = {
        index: (sample not in _FAMILIAR, not sample.isprintable(), _FAMILIAR.find(sample), sample)
        for index, members in enumerate(classes)
        if (sample := sample_characters(members, 1))
    }
    return sorted(ranks, key=ranks.__getitem__)


def _members(ranges: Iterable[tuple[int, int]]) -> Iterator[int]:
    for low, high in ranges:
        yield from range(low, high + 1)
