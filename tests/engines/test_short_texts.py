"""A text of up to a few hundred bytes takes shortcuts, which depend on its exact size."""

import pytest

from support import oracle, subjects
from support.compare import assert_same

_LONGEST = 260


def check(name, texts):
    splitter = subjects.splitters()[name][0]
    for text in texts:
        assert_same(splitter.results(text), oracle.expected(splitter.spec, text), text, splitter)


@pytest.mark.parametrize("name", subjects.NAMES)
def test_every_size(name):
    units = ("It's 12345 ÄB\n", "a1  'll\n\nZz 4567. ", "1", "a ", " ", "é", "中 ", "😀", "a𐐨٣ ’")
    texts = [(unit.encode() * size)[:size] for unit in units for size in range(_LONGEST)]
    check(name, texts + [subjects.mixed_text(n, n % _LONGEST) for n in range(2 * _LONGEST)])
    longer = [size + step for size in (512, 896, 1024, 1280) for step in (-1, 0, 1)]
    check(name, [(unit.encode() * size)[:size] for unit in units for size in longer])


@pytest.mark.parametrize("name", ["llama3", "o200k"])
def test_one_wide_character_or_fault_at_every_place(name):
    rare = [*(c.encode() for c in "é\u3000𝟘"), b"\x80", b"\xe4\xb8", b"\xf0\x9f\x98"]
    base = b"ab 12  Cd\n" * 20
    sizes = (3, 15, 31, 62, 64, 70, 127, 130, 193)
    check(name, (base[:at] + r + base[at:n] for r in rare for n in sizes for at in range(n + 1)))
