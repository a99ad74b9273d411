"""Makes the checkout and `support` importable, and runs tests on each instruction set."""

import importlib.util
import sys
from pathlib import Path

import pytest

_TESTS = Path(__file__).resolve().parent
sys.path.insert(0, str(_TESTS))
# An installed package comes first, because only that has the native module.
if importlib.util.find_spec("pcre_cpp_gen") is None:
    sys.path.insert(0, str(_TESTS.parent / "python"))

pytest.register_assert_rewrite("support")

from support import native  # noqa: E402


@pytest.fixture(params=native.INSTRUCTION_SETS_OF_THIS_ARCHITECTURE)
def isa(request):
    """Runs the test once for each instruction set, with every `NativeSplitter` switched to it."""
    if request.param not in native.instruction_sets_with_emulation():
        pytest.skip(f"this CPU lacks {request.param}")
    with native.using(request.param):
        yield request.param
