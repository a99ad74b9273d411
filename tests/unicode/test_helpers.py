"""The helpers of pcre_to_cpp/unicode.h, compiled, on every code point."""

import unicodedata
from array import array
from pathlib import Path

import pytest
import regex
import unicodedata2

from support import native

EVERY_CHARACTER = "".join(map(chr, range(0x110000)))
SCALAR_VALUES = regex.sub(r"\p{Cs}", "", EVERY_CHARACTER)
BIT_OF_CATEGORY = {"N": 1, "L": 2, "Z": 3, "M": 4, "P": 5, "S": 6, "C": 7}


@pytest.fixture(scope="module")
def program():
    return native.build_program(Path(__file__).with_name("helpers.cpp"))


@pytest.fixture(scope="module")
def properties(program):
    """Each column has every code point, then two numbers that are none."""
    numbers = array("I", program.run("properties"))
    return {name: numbers[i::4] for i, name in enumerate(["fields", "bits", "lower", "han"])}


def differences(found, expected):
    return [hex(i) for i, (a, b) in enumerate(zip(found, expected, strict=True)) if a != b][:10]


def test_flags(properties):
    def bits(category):
        major = 1 if category == "Cn" else 1 << BIT_OF_CATEGORY[category[0]]
        return major | (category == "Ll") << 9 | (category == "Lu") << 10

    expected = [bits(category) for category in map(unicodedata2.category, EVERY_CHARACTER)]
    for space in regex.findall(r"\s", EVERY_CHARACTER):
        expected[ord(space)] |= 1 << 8
    for composed in regex.findall(r"\p{NFD_Quick_Check=No}", EVERY_CHARACTER):
        expected[ord(unicodedata2.normalize("NFD", composed)[0])] |= 1 << 11
    assert differences(properties["bits"], [*expected, 1, 1]) == []
    assert differences(properties["fields"], properties["bits"]) == []


def test_tolower(properties):
    lower = properties["lower"]
    changed = [chr(c) for c in range(0x110000) if lower[c] != c]
    assert changed == regex.findall(r"\p{Changes_When_Lowercased}", EVERY_CHARACTER)
    for character in changed:
        result = chr(lower[ord(character)])
        assert regex.fullmatch(f"(?i){character}", result)
        assert regex.fullmatch(r"\p{Lowercase}", result)
        if unicodedata.category(character) != "Cn":
            assert result == character.lower()[0]
    assert lower[0x110000:].tolist() == [0x110000, 0xFFFFFFFF]


def test_is_han(properties):
    found = [chr(code_point) for code_point, is_han in enumerate(properties["han"]) if is_han]
    assert found == regex.findall(r"\p{Script=Han}", EVERY_CHARACTER)


def test_cpt_to_utf8(program):
    expected = regex.sub(r"\p{Cs}", "\ufffd", EVERY_CHARACTER) + "\ufffd"
    assert differences(program.run("encode"), expected.encode()) == []


def test_cpts_from_utf8(program):
    found = array("I", program.run("decode", stdin=SCALAR_VALUES.encode()))
    assert differences(found, map(ord, SCALAR_VALUES)) == []


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", ""),
        (b"a\x80\xffb", "a??b"),
        (b"\xe2\x82", "??"),
        (b"\xf0\x9f\x98a", "???a"),
        (b"\xc0\x80a\xe0\x80\x80b\xf0\x80\x80\x80", "??a???b????"),
        (b"\xed\xa0\x80", "?"),
        (b"\xf4\x90\x80\x80\xf7\xbf\xbf\xbf", "????????"),
        (b"\xf8\x88\x80\x80\x80", "?????"),
    ],
)
def test_cpts_from_malformed_utf8(program, data, expected):
    found = array("I", program.run("decode", stdin=data))
    assert "".join(map(chr, found)) == expected.replace("?", "\ufffd")
