"""What every wheel is tested with, among them those for Python without the GIL.

It needs only pytest and regex, as most of the `test` extra has no wheels for some of those.
"""

import importlib.util
import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor

import pytest
import regex

import pcre_cpp_gen

pytestmark = pytest.mark.skipif(
    importlib.util.find_spec("pcre_cpp_gen._native") is None,
    reason="needs the native module: pip install .",
)

TEXTS = [f"It's {number} naïve Мир 中文 😀  \r\n" * 700 for number in range(8)]


def on_threads(function, items):
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(function, items))


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this Python has a GIL")
def test_the_module_leaves_the_gil_off():
    code = "import sys, pcre_cpp_gen._native; sys.exit(sys._is_gil_enabled())"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHON_GIL"}
    assert subprocess.call([sys.executable, "-c", code], env=environment) == 0


@pytest.mark.parametrize("preset", ["gpt2", "llama3", "o200k"])
def test_threads_share_a_splitter(preset):
    splitter = pcre_cpp_gen.splitter(preset)
    expected = [regex.findall(splitter.patterns[0], text) for text in TEXTS]
    assert on_threads(splitter.split, TEXTS * 3) == expected * 3
    assert on_threads(splitter.count, TEXTS) == list(map(len, expected))


def test_a_stream_serves_a_thread_whole_or_refuses_it():
    stream = pcre_cpp_gen.splitter("gpt2").stream()

    def feed(_):
        try:
            return stream.feed(" wörd" * 5000)
        except RuntimeError as error:
            assert "another thread" in str(error)
            return None

    served = [pieces for pieces in on_threads(feed, range(40)) if pieces is not None]
    assert served
    pieces = [piece for batch in [*served, stream.finish()] for piece in batch]
    assert pieces == [" wörd"] * 5000 * len(served)
