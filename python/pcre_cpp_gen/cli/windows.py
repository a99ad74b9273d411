"""Makes consoles and pipes on Windows behave as they do elsewhere."""

from __future__ import annotations

import errno
import io
import sys

_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 0x4


def prepare_outputs() -> None:
    """A pipe or a file would get the old code page and CRLF, beside pieces that are UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
            if stream.isatty():
                _allow_escapes(stream.fileno())


def is_closed_pipe(error: OSError) -> bool:
    """Writing to one is reported as an invalid argument."""
    return sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None


def _allow_escapes(descriptor: int) -> None:
    """The older console prints those for colours and progress as text, unless it is asked."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        console, mode = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)), ctypes.c_uint32()
        system = ctypes.windll.kernel32
        if system.GetConsoleMode(console, ctypes.byref(mode)):
            system.SetConsoleMode(console, mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING)
