"""The terms of equations that hold no unknown, on which no count depends."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy

from .._errors import InputError
from .census import Census, parts
from .writer import Writer
from .written import listing


class Inputs:
    """Writes what dvsf does not know, such as Heaviside(t), as an unspecified function where no count depends on it."""

    def __init__(
        self, writer: Writer, equations: list[tuple[Any, Any]], with_unknowns: set[Any], values: object
    ) -> None:
        self.names: list[str] = []
        self._replaced: list[str] = []
        self._writer = writer
        self._given = set(map(str, values)) if isinstance(values, Mapping) else set()
        self._allowed = _right_side_parts([side for sides in equations for side in sides], with_unknowns)
        writer.stand_in = self._stand_in

    def _stand_in(self, part: Any) -> str:
        writer = self._writer
        if part not in self._allowed or writer.variable is None:
            return writer.refuse(part)
        for symbol in Census([part]).symbols:
            if str(symbol) in self._given:
                cause = f"set= cannot give {symbol} a value inside {type(part).__name__}"
                raise InputError(cause, hint="put the value in with .subs()")
        name = writer.names.fresh(f"input{len(self.names) + 1}", sympy.Lambda(writer.variable, part))
        self.names.append(name)
        self._replaced.append(f"{type(part).__name__} as {name}")
        return f"{name}({writer.names[writer.variable]})"

    @property
    def remarks(self) -> list[str]:
        return [f"Unspecified functions stand for some inputs: {listing(self._replaced)}."] if self.names else []


def _right_side_parts(sides: list[Any], with_unknowns: set[Any]) -> set[Any]:
    """The parts that hold no unknown, and occur only in terms that hold none."""
    terms, coefficients, seen = [], [], set()
    pending = list(sides)
    while pending:
        part = pending.pop()
        if part in seen:
            continue
        seen.add(part)
        inner = [factor for factor in parts(part) if factor in with_unknowns]
        if part not in with_unknowns:
            terms.append(part)
        elif part.is_Add:
            pending += part.args
        elif (part.is_Mul or isinstance(part, sympy.Derivative)) and len(inner) == 1:
            pending += inner
            coefficients += [factor for factor in parts(part) if factor not in with_unknowns]
        else:
            coefficients.append(part)
    return set(Census(terms).order) - set(Census(coefficients).order)
