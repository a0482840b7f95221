"""What some expressions are made of. Each distinct part is visited once, however often it is shared."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement


def head(expression: Any) -> Any:
    """The unspecified function f of f(t), or the sequence x of x[n + 1]. Any other expression has None."""
    if isinstance(expression, AppliedUndef):
        return expression.func
    if isinstance(expression, sympy.Indexed) and not all(index.is_Integer for index in expression.indices):
        return expression.base
    return None


def arguments(applied: Any) -> tuple[Any, ...]:
    return tuple(applied.indices if isinstance(applied, sympy.Indexed) else applied.args)


def is_symbol(expression: Any) -> bool:
    return isinstance(expression, sympy.Symbol | sympy.Idx | sympy.Indexed | MatrixElement) and head(expression) is None


def parts(expression: Any) -> tuple[Any, ...]:
    if is_symbol(expression):
        return ()
    if head(expression) is not None:
        return arguments(expression)
    if isinstance(expression, sympy.Derivative):
        return (expression.expr, *(variable for variable, _ in expression.variable_count))
    return tuple(part for part in expression.args if isinstance(part, sympy.Basic))


def in_order(things: Iterable[Any]) -> list[Any]:
    """Sorted by name, with x2 before x10."""
    return sorted(things, key=lambda thing: re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(thing)))


class Census:
    def __init__(self, expressions: Iterable[Any]) -> None:
        self.uses: Counter[Any] = Counter()
        # Each part comes after its own parts.
        self.order: list[Any] = []
        for expression in expressions:
            self._visit(expression)
        self.symbols = in_order(filter(is_symbol, self.order))
        self.applied = [part for part in self.order if head(part) is not None]
        self.derivatives = [part for part in self.order if isinstance(part, sympy.Derivative)]

    def _visit(self, expression: Any) -> None:
        self.uses[expression] += 1
        if self.uses[expression] == 1:
            for part in parts(expression):
                self._visit(part)
            self.order.append(expression)

    def holding(self, things: set[Any]) -> set[Any]:
        """The parts in which one of these symbols or functions occurs."""
        found: set[Any] = set()
        for part in self.order:
            if part in things or head(part) in things or not found.isdisjoint(parts(part)):
                found.add(part)
        return found

    def named(self, *names: str) -> Any:
        """The symbol with the first of these names that occurs, or None."""
        by_name = {str(symbol): symbol for symbol in self.symbols}
        return next((by_name[name] for name in names if name in by_name), None)
