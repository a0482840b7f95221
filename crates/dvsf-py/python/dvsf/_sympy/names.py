"""A name in a problem file for each of SymPy's symbols and functions, whose own names may be any text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import sympy

from .._errors import InputError

# The functions that both sides know, by their names in a problem file.
FUNCTIONS: dict[str, Any] = {
    name: getattr(sympy, name)
    for name in "exp log sqrt sin cos tan cot sec csc sinh cosh tanh asin acos atan asinh acosh atanh sign".split()
    + ["coth", "sech", "csch"]
} | {"abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max}

_RESERVED = {*FUNCTIONS, "der", "diff", "pi", "π", "let"}

# Superscripts and modifier letters are word characters, but a problem file reads them as powers and primes.
_NOT_IN_NAME = re.compile(r"[^\w]+|[²³¹¼-¾\u02b0-\u02ff\u2070-\u207f\u2150-\u218f\u2460-\u24ff]+")


class Names:
    def __init__(self) -> None:
        self._names: dict[Any, str] = {}
        self._originals: dict[str, Any] = {}
        # What each name stands for: an expression, or a function that takes an argument.
        self.meanings: dict[str, Any] = {}

    def add(self, things: Iterable[Any]) -> None:
        """Names symbols and functions. Those whose own names will do come first, so that they keep them."""
        for thing in sorted(things, key=lambda thing: _plain(str(thing)) != str(thing)):
            if thing in self._names:
                continue
            own = str(thing)
            if not isinstance(thing, sympy.Dummy) and self._originals.setdefault(own, thing) != thing:
                hint = "make it once; assumptions such as real=True, or being a function, make another one"
                raise InputError(f"two different symbols are named {own}", "input", hint)
            self._names[thing] = self.fresh(_plain(own), thing)

    def fresh(self, stem: str, meaning: Any) -> str:
        """A name that is not yet in use."""
        name, number = stem, len(self.meanings)
        while name in self.meanings or name in _RESERVED:
            name, number = stem + "_" if name == stem else f"{stem}_{number}", number + 1
        self.meanings[name] = meaning
        return name

    def __getitem__(self, thing: Any) -> str:
        return self._names[thing]

    def __contains__(self, thing: Any) -> bool:
        return thing in self._names

    def of_parameter(self, key: Any) -> str:
        """The name of a symbol that the user gave as itself or by its own name."""
        return self._names.get(self._originals.get(key) if isinstance(key, str) else key, str(key))

    def remarks(self) -> list[str]:
        changed = [f"{thing} as {name}" for thing, name in self._names.items() if str(thing) != name]
        return [f"The answer writes {', '.join(changed[:6])}{', ...' * (len(changed) > 6)}."] if changed else []


def _plain(name: str) -> str:
    name = _NOT_IN_NAME.sub("_", re.sub(r"[\\{}]", "", name))
    name = "".join(c if c.isalpha() or c in "0123456789₀₁₂₃₄₅₆₇₈₉" else "_" for c in name).rstrip("_")
    return name if name[:1].isalpha() else "v" + name
