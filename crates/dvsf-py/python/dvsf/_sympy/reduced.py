"""A reduced system as SymPy's equations, or as its matrix."""

from __future__ import annotations

import itertools
import re
from typing import Any

import sympy

from .._native import Reply
from .._numbers import integer
from .census import is_symbol
from .equations import apply
from .names import FUNCTIONS
from .written import Written

_TOKEN = re.compile(r"\d+\.?\d*(?:e[-+]?\d+)?|\w+|'+|\S")
_CONSTANTS = {"pi": sympy.pi, "i": sympy.I}


def equations(reply: Reply, written: Written) -> list[Any]:
    operator, terms, right_sides = reply.system() or ("", [], [])
    reader = _Reader(written, operator)
    left_sides: list[list[Any]] = [[] for _ in right_sides]
    for row, column, power, coefficient in terms:
        left_sides[row].append(reader.read(coefficient) * reader.operate(written.unknowns[column], power))
    return [
        sympy.Eq(sympy.Add(*left), reader.read(right), evaluate=False)
        for left, right in zip(left_sides, right_sides, strict=True)
    ]


def nonlinear(problem: str, new: list[str], written: Written) -> tuple[list[Any], list[Any], dict[Any, float]]:
    """The equations of a repaired nonlinear system, all its unknowns, and its start."""
    meanings = written.names.meanings
    for name in new:
        taken = {str(meaning) for meaning in meanings.values()}
        own = next(candidate for count in itertools.count() if (candidate := name + "_" * count) not in taken)
        meanings[name] = sympy.Symbol(own) if written.variable is None else sympy.Function(own)
    reader = _Reader(written, None)
    header, _, body = problem.partition("equations:\n")
    start = {}
    for line in header.splitlines():
        if line.startswith("let "):
            name, value = line.removeprefix("let ").split(" = ")
            meanings[name] = reader.read(value)
        elif line.startswith("start: "):
            for item in re.split(r", (?=\D)", line.removeprefix("start: ")):
                leaf, value = item.split(" = ")
                start[reader.read(leaf)] = float(value)
    sides = [map(reader.read, line.split(" = ")) for line in body.splitlines()]
    unknowns = [*written.unknowns, *map(reader.read, new)]
    return [sympy.Eq(*pair, evaluate=False) for pair in sides], unknowns, start


def matrix(reply: Reply, written: Written) -> Any:
    operator, terms, _ = reply.system() or ("", [], [])
    reader = _Reader(written, operator)
    result = sympy.zeros(*written.shape)
    for row, column, power, coefficient in terms:
        result[row, column] += reader.read(coefficient) * written.operator**power
    return result


class _Reader:
    """Reads the expressions that dvsf prints, by recursive descent."""

    def __init__(self, written: Written, operator: str | None) -> None:
        self._written = written
        self._operator = operator
        self._tokens: list[str] = []

    def operate(self, operand: Any, power: int) -> Any:
        """`operand` after a power of the operator."""
        written = self._written
        if power == 0:
            return operand
        if written.operator is not None:
            return written.operator**power * operand
        if written.is_shift:
            return operand.subs(written.variable, written.variable + power)
        return self._derivative(operand, power)

    def read(self, text: str) -> Any:
        self._tokens = ["", *reversed(_TOKEN.findall(text))]
        value = self._sum()
        self._expect("")
        return value

    def _derivative(self, operand: Any, order: int) -> Any:
        variable = self._written.variable
        # An unknown that is a bare symbol varies, although SymPy takes it for a constant.
        if is_symbol(operand) and operand in self._written.unknowns:
            return sympy.Derivative(operand, (variable, order))
        return operand.diff(variable, order)

    def _take(self, *tokens: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in tokens else None

    def _expect(self, token: str) -> None:
        if self._take(token) is None:
            raise RuntimeError(f"dvsf has a bug: it cannot read its own output at {self._tokens[-1]!r}")

    def _sum(self) -> Any:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            terms.append(self._product() if sign == "+" else -self._product())
        return sympy.Add(*terms)

    def _product(self) -> Any:
        factors = [self._power()]
        while sign := self._take("*", "/"):
            factors.append(self._power() if sign == "*" else self._power() ** -1)
        return sympy.Mul(*factors)

    def _power(self) -> Any:
        if self._take("-"):
            return -self._power()
        if self._written.operator is None and self._operator is not None and self._take(self._operator):
            power = self._power() if self._take("^") else 1
            self._expect("*")
            return self.operate(self._power(), int(power))
        base = self._primary()
        return base ** self._power() if self._take("^") else base

    def _primes(self) -> int:
        return len(self._tokens.pop()) if self._tokens[-1].startswith("'") else 0

    def _primary(self) -> Any:
        token = self._tokens.pop()
        if token[:1].isdigit():
            return sympy.Integer(integer(token)) if token.isdigit() else sympy.Rational(token)
        if token == "(":
            value = self._sum()
            self._expect(")")
        else:
            value = self._named(token)
        order = self._primes()
        return self._derivative(value, order) if order else value

    def _named(self, name: str) -> Any:
        written = self._written
        meaning = written.names.meanings.get(name, _CONSTANTS.get(name))
        is_function = isinstance(meaning, sympy.FunctionClass | sympy.IndexedBase | sympy.Lambda)
        if meaning is not None and not is_function:
            return meaning
        order = self._primes()
        given = []
        if self._take("("):
            given.append(self._sum())
            while self._take(","):
                given.append(self._sum())
            self._expect(")")
        if is_function:
            argument = given[0] if given else written.variable
            if not order:
                return apply(meaning, argument)
            return self._derivative(apply(meaning, written.variable), order).subs(written.variable, argument)
        if name in ("der", "diff"):
            return self._derivative(given[0], int(given[-1]) if given[1:] and given[-1].is_Integer else 1)
        # A name with no meaning comes from an option, as the generator of a field does.
        return FUNCTIONS[name](*given) if given else sympy.Symbol(name)
