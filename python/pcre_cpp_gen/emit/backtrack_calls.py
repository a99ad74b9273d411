"""Moves the steps of a large backtracker out of line.

It calls one small function for each distinct step, such as a run of digits, and passes it what
differs from place to place.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from .names import Names
from .writer import Writer

_VARIABLES = {"text": "const Text&", "in": "TextCursor&", "state": "Backtracker&"}
_TYPES = {"choice": "uint32_t", "slot": "uint32_t", "literal": "const char*", "group": "size_t*"}


def fill_in(expression: str, values: Mapping[str, object]) -> str:
    """Replaces each `$name`. The character literal `'$'` stays as it is."""
    return re.sub(r"\$(\w+)", lambda found: str(values[found[1]]), expression)


class StepFunctions:
    def __init__(self) -> None:
        self._names = Names()
        self._functions: dict[str, tuple[str, dict[str, str]]] = {}

    def call(self, expression: str, values: Mapping[str, object]) -> str:
        """`expression` has a `$name` for each of the values."""
        body = fill_in(expression, {name: name for name in values})
        if body not in self._functions:
            words = re.findall(r"\w+", body)
            method = next(word for word in words if word not in _VARIABLES)
            parameters = {name: kind for name, kind in _VARIABLES.items() if name in words}
            parameters |= {name: _TYPES.get(name, "size_t") for name in values}
            self._functions[body] = (self._names.claim(f"do_{method}"), parameters)
        function, parameters = self._functions[body]
        return f"{function}({', '.join(str(values.get(name, name)) for name in parameters)})"

    def emit(self, out: Writer) -> None:
        for body, (function, parameters) in self._functions.items():
            signature = ", ".join(f"{kind} {name}" for name, kind in parameters.items())
            out.line()
            with out.block(f"PCRE_TO_CPP_NOINLINE auto {function}({signature}) {{"):
                out.line(f"return {body};")
