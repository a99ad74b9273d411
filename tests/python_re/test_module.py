"""What CPython's tests leave out: the import, the objects' lives, and texts of every width."""

import array
import gc
import inspect
import itertools
import os
import pickle
import re
import subprocess
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.package import needs_native

ours = pytest.importorskip("pcre_cpp_gen.re")

pytestmark = needs_native


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def test_it_has_every_name_of_re():
    assert ours.__all__ == re.__all__
    assert {*re.__all__, "DEBUG", "Scanner"} <= public(ours)
    assert public(ours.Pattern) == public(re.Pattern)
    assert public(ours.Match) == public(re.Match)
    assert ours.Pattern[str].__origin__ is ours.Pattern
    assert inspect.signature(ours.Pattern.search) == inspect.signature(re.Pattern.search)
    assert ours.compile(re.compile("a", re.I)) == ours.compile("a", ours.I | ours.U)


def test_it_needs_no_compiler_writes_nothing_and_imports_little(tmp_path):
    script = """if True:
        import sys
        import pcre_cpp_gen.re
        assert "pcre_cpp_gen.pattern" not in sys.modules
        sys.modules["re"] = re = pcre_cpp_gen.re
        assert len(re.findall(r"(?i)\\w+", "é Ж " * 2_000_000)) == 4_000_000
        assert "pcre_cpp_gen.automaton" in sys.modules
    """
    homes = dict.fromkeys(("XDG_CACHE_HOME", "HOME", "LOCALAPPDATA"), str(tmp_path))
    environment = os.environ | homes | {"CXX": "none"}
    subprocess.run([sys.executable, "-Werror", "-c", script], env=environment, check=True)
    assert list(tmp_path.iterdir()) == []


def test_locale_is_refused_by_name():
    with pytest.raises(ValueError, match="LOCALE is not supported"):
        ours.compile(rb"\w", ours.LOCALE)
    with pytest.raises(ours.error, match=r"LOCALE is not supported.* at position 3"):
        ours.compile(rb"a(?L:\w)")


def test_a_position_that_is_too_large():
    with pytest.raises(OverflowError):
        ours.compile("a").search("a", sys.maxsize + 1)


def test_replacements_of_every_width():
    samples = ["", "ab", "é", "Ж\ud800", "😀"]
    for before, new, after in itertools.product(samples, repeat=3):
        text = f"{before * 300}-x-{after}x"
        for template in (new, f"\\1{new}\\g<0>", lambda found, new=new: new + found[1]):
            expected = re.sub("(x)", template, text)
            assert ours.sub("(x)", template, text) == expected
            assert sys.getsizeof(ours.sub("(x)", template, text)) == sys.getsizeof(expected)
    assert ours.sub("Ж", "a", "Жb").isascii()
    assert ours.sub("a", lambda _: None, "bab") == "bb"
    with pytest.raises(TypeError, match="expected str instance, int found"):
        ours.sub("a", lambda _: 1, "a")


def test_long_stretches_between_replacements():
    """They skip the buffer. The widest character may be kept, replaced, or brought in later."""
    samples = ["a", "é", "Ж", "😀"]
    for kept, replaced, new in itertools.product(samples, repeat=3):
        text = "".join(
            f"{'.' * size}{kept}<{replaced}{'-' * size}>" for size in (0, 255, 256, 9, 700)
        )
        for template, tail in itertools.product((new, rf"\1{new}\1"), ("", "." * 300)):
            expected = re.sub("<.(-*)>", template, text + tail)
            found = ours.sub("<.(-*)>", template, text + tail)
            assert (found, sys.getsizeof(found)) == (expected, sys.getsizeof(expected))


def test_a_long_list_of_pieces():
    text = " ".join(
        f"{word}={number % 7}" for number, word in enumerate(["a", "é", "Ж", "k" * 17] * 400)
    )
    for pattern in (r"\w+", r"(\w)=(\d)(x)?", r"(?=(\w+))", r"( )|="):
        for source, subject in ((pattern, text), (pattern.encode(), bytearray(text.encode()))):
            assert ours.findall(source, subject) == re.findall(source, subject)
            assert ours.split(source, subject) == re.split(source, subject)
    assert ours.findall(b".", array.array("H", [0x6161])) == [b"a", b"a"]


def test_a_scanner_gives_what_the_standard_one_gives():
    lexicon = [
        (r"(['\"]).*?\1", "text"),
        (r"\w+", lambda s, _: s.match.span()),
        (r"\s+", None),
        (r"(!)", 4),
    ]
    for flags, text in itertools.product((0, re.U), ("a 'b' é", 'Ж "Ж" !')):
        assert ours.Scanner(lexicon, flags).scan(text) == re.Scanner(lexicon, flags).scan(text)
    steps = [module.compile("a*").scanner("aab a") for module in (ours, re)]
    for call in ("match", "match", "search", "search", "match", "match", "match", "search"):
        mine, theirs = (getattr(scanner, call)() for scanner in steps)
        assert (mine and mine.span()) == (theirs and theirs.span())


def test_a_pickle_names_a_stable_place():
    pattern = ours.compile("a", ours.I)
    assert pickle.dumps(pattern, 0).startswith(b"cpcre_cpp_gen.re\n_compile\n")
    with pytest.raises(TypeError, match="cannot pickle"):
        pickle.dumps(pattern.match("a"))


class Text(str):
    pass


def test_cycles_are_collected():
    text = Text("ab")
    text.held = (ours.match("a", text), ours.finditer("a", text))
    pattern = ours.compile("a cycle")
    pattern.match("")
    alive = [weakref.ref(text), weakref.ref(pattern)]
    del text, pattern
    ours.purge()
    gc.collect()
    assert [reference() for reference in alive] == [None, None]


def test_long_texts_that_come_back_are_kept_only_while_in_use():
    texts = [Text("Ж" * 5000) for _ in range(20)]
    word = ours.compile(r"\w")
    ours.purge()
    for text in texts:
        word.match(text)
    once = [sys.getrefcount(text) for text in texts[:-1]]
    for position, text in itertools.product(range(1, 4), texts):
        assert word.match(text, position).span() == (position, position + 1)
    kept = sum(sys.getrefcount(text) > count for text, count in zip(texts, once, strict=False))
    assert kept >= 17
    alive = list(map(weakref.ref, texts))
    del texts, text
    word.match("Ж" * 5000)
    assert [reference() for reference in alive] == [None] * 20


def test_calls_leak_nothing():
    pattern = ours.compile(r"(?P<a>\w)(x)?")

    def work():
        for text in ("ab cd", "Жж", "é" * 300):
            found = pattern.search(text)
            assert found.expand(r"\g<a>") == found.groupdict()["a"] == found.groups()[0]
            assert pattern.subn(r"\1", text)[1] == len(pattern.findall(text))
            assert pattern.split(text) and repr(next(pattern.finditer(text)))
            for call in (lambda: found[9], lambda: pattern.sub(lambda _: 1, text)):  # noqa: B023
                with pytest.raises((IndexError, TypeError)):
                    call()

    work()
    tracemalloc.start()
    try:
        sizes = []
        for _ in range(3):
            for _ in range(100):
                work()
            gc.collect()
            sys._clear_type_cache() if sys.version_info < (3, 13) else sys._clear_internal_caches()
            sizes.append(tracemalloc.get_traced_memory()[0])
        # In one round the pattern may move to another engine.
        assert min(sizes[1] - sizes[0], sizes[2] - sizes[1]) < 1000
    finally:
        tracemalloc.stop()


def test_threads_share_a_pattern_while_it_changes_its_engine():
    pattern = ours.compile(r"(\d+)-([a-zж]+) ?")
    texts = [f"{n}-a{'ж' * (n % 2)} " * 2000 for n in range(200)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda text: pattern.subn(lambda m: m[1], text), texts))
    assert found == [(str(n) * 2000, 2000) for n in range(200)]
