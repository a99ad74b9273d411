"""Calls that take a text in parts, or several texts at once."""

import itertools
from array import array
from ctypes import c_size_t, c_void_p

from support import native


def address(numbers):
    return c_void_p(numbers.buffer_info()[0])


def run_batch(splitter, operation, data, text_ends):
    """The numbers, and how many items there are up to the end of each text."""
    function = splitter.library.support_run_batch
    function.restype = c_size_t
    text_ends, through = array("I", text_ends), (c_size_t * len(text_ends))()
    numbers = array("I", [0]) * (6 * len(data) + 2 * len(text_ends) + 1)
    count = function(
        *map(c_size_t, (splitter.index, (*native.OPERATIONS, "pieces").index(operation))),
        *(data, address(text_ends), c_size_t(len(text_ends))),
        *(address(numbers), c_size_t(len(numbers)), through),
    )
    return numbers[:count].tolist(), list(through)


def streamed(stream, text, cuts, operation):
    """Also checks the promise of `decided`: no later item starts before it."""
    items, decided = [], 0
    for chunk in [*(text[a:b] for a, b in itertools.pairwise([0, *cuts, len(text)])), None]:
        new = stream.finish() if chunk is None else stream.feed(chunk)
        if new:
            assert (new[0][0] if operation != "ends" else items[-1] if items else 0) >= decided
        items += new
        decided = stream.decided()
    return items
