"""The contract of the three C functions: capacity, errors, and sizes at the 32-bit limit."""

import ctypes
import mmap
from array import array

import pytest

from support import native, oracle, subjects
from support.native import SIZE_MAX

UNTOUCHED = 0xDEADBEEF
each_operation = pytest.mark.parametrize("operation", native.OPERATIONS)


def flat(items):
    return [n for item in items for n in (item if isinstance(item, tuple) else [item])]


@each_operation
@pytest.mark.parametrize("name", ["llama3", "empty_matches", "removing_chain"])
@pytest.mark.parametrize("unit", ["a1 b", "é1 中."])
def test_any_capacity_gives_the_count_and_the_items_that_fit(isa, name, operation, unit):
    text = (unit * 1500).encode()
    items = getattr(oracle.expected(subjects.spec(name), text), operation)
    numbers = array("I", flat(items))
    width = len(numbers) // len(items)
    capacities = [*range(70), *range(70, len(items), 397), *range(len(items) - 70, len(items) + 70)]
    for splitter in subjects.splitters()[name]:
        function = splitter.c_function(operation)
        for capacity in capacities:
            room = capacity * width
            out = array("I", [UNTOUCHED]) * (room + 200)
            assert function(text, len(text), out.buffer_info()[0], capacity) == len(items)
            assert out[: min(room, len(numbers))] == numbers[:room], (splitter, capacity)
            assert out[room:].count(UNTOUCHED) == 200, (splitter, capacity)


@each_operation
def test_null_pointers_and_unlimited_capacity(operation):
    out = (ctypes.c_uint32 * 1000)()
    for splitter in subjects.splitters()["llama3"]:
        function = splitter.c_function(operation)
        assert function(b"one two", 7, None, 0) == 2
        assert function(None, 0, None, 0) == 0
        assert function(None, 1, out, 10) == SIZE_MAX
        assert function(b"one two", 7, None, 10) == SIZE_MAX
        assert function(b"one two", 7, out, SIZE_MAX) == 2


@pytest.fixture
def huge_text():
    """The address of 4 GiB of NUL bytes, which take no memory while they are only read."""
    with mmap.mmap(-1, 2**32 + 1, flags=mmap.MAP_PRIVATE) as memory:
        yield memory, ctypes.addressof(ctypes.c_char.from_buffer(memory))


@each_operation
@pytest.mark.parametrize("size", [2**32, 2**32 + 1])
def test_4_gib_is_refused(huge_text, operation, size):
    out = (ctypes.c_uint32 * 8)()
    for name in ("llama3", "removing_chain"):
        for splitter in subjects.splitters()[name]:
            assert splitter.c_function(operation)(huge_text[1], size, out, 4) == SIZE_MAX


def test_one_byte_less_is_split(huge_text):
    memory, address = huge_text
    size = 2**32 - 1
    memory[size - 5 : size] = b" ab 1"
    out = (ctypes.c_uint32 * 8)()
    assert subjects.splitters()["llama3"][0].c_function("ends")(address, size, out, 8) == 4
    assert out[:4] == [size - 5, size - 2, size - 1, size]
