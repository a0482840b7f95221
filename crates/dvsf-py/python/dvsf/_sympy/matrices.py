"""SymPy's matrices as a problem file: a matrix of operators or of symbols, a pencil, or a list of coefficients."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from .. import _arrays, _native
from .._errors import InputError, InputTypeError
from .._options import Options
from .census import Census, arguments, head, in_order, is_symbol
from .names import Names
from .writer import Writer, explicit, expression, generators
from .written import Written, listing, the

_OF_SYSTEMS = ("dof", "reduce")
_OF_SYMBOLS = ("ncrank", "edmonds")
_TIMES = ("t", "time", "n", "k")

_RULE = re.compile(r"\s*([^=]+?)\s*=\s*(\w+)\s*(?:\(\s*([^,()]+?)\s*(,[^;#\n\r]*)?\))?\s*")


@dataclass
class _Matrix:
    shape: tuple[int, int]
    # The entries that are not zero.
    entries: dict[tuple[int, int], Any]


@dataclass
class _Operator:
    symbol: Any
    # The name of its rule, or None if it commutes.
    rule: str | None = None
    # The first argument of the rule, and the text of the others.
    variable: Any = None
    rest: str = ""


def of_whole(question: str, value: Any, options: Options) -> Written:
    matrix = _matrix("input", value)
    census = Census(matrix.entries.values())
    operator = _given_operator(census, options) or _default_operator(question, census)
    problem = _Problem(question, census, operator, options)
    if options.get("operator") is not None and operator.symbol not in census.uses:
        problem.doubts.append(f"The operator {operator.symbol} does not occur in the matrix.")
    elif question in _OF_SYSTEMS and min(matrix.shape) == 1 and 1 < max(matrix.shape) < len(census.symbols):
        problem.doubts.append("This was read as a matrix of operators. If it holds equations, give unknowns=[...].")
    return problem.finish(matrix.shape, {at: problem.write(entry, at) for at, entry in matrix.entries.items()})


def of_coefficients(
    question: str, named: Sequence[tuple[str, Any]], is_pencil: bool, is_discrete: bool, options: Options
) -> Written:
    """E D - A for a pencil, or else A0 + A1 D + ..., with each coefficient on the left of the operator D."""
    matrices = [_matrix(name, value) for name, value in named]
    for (name, _), matrix in zip(named, matrices, strict=True):
        if matrix.shape != matrices[0].shape:
            sizes = [" x ".join(map(str, shape)) for shape in (matrix.shape, matrices[0].shape)]
            raise InputError(f"the sizes differ: this matrix is {sizes[0]}, and the first is {sizes[1]}", name)
    census = Census(entry for matrix in matrices for entry in matrix.entries.values())
    if is_pencil and _are_equations_and_unknowns(*matrices):
        raise InputError(
            "these look like equations and their unknowns, and not E and A", "A", "write unknowns= before it"
        )
    operator = _given_operator(census, options) or _operator_of_coefficients(census, is_discrete)
    if operator.symbol in census.uses:
        raise InputError(f"the coefficients hold the operator {operator.symbol}", "input", "give it another name")
    problem = _Problem(question, census, operator, options)
    powers = [f"*{problem.operator_name}^{power}" for power in range(len(matrices))]
    terms: dict[tuple[int, int], list[str]] = {}
    for matrix, factor in zip(matrices, [powers[1], "*(-1)"] if is_pencil else powers, strict=True):
        for at, entry in matrix.entries.items():
            terms.setdefault(at, []).append(f"({problem.write(entry, at)}){factor}")
    return problem.finish(matrices[0].shape, {at: " + ".join(texts) for at, texts in terms.items()})


def _are_equations_and_unknowns(first: _Matrix, second: _Matrix) -> bool:
    parts, entries = Census(first.entries.values()).uses, second.entries.values()
    is_vector = min(second.shape) == 1 and (max(second.shape) > 1 or any(part.is_Derivative for part in parts))
    is_full = len(entries) == max(second.shape)
    return is_vector and is_full and all(entry in parts and (is_symbol(entry) or head(entry)) for entry in entries)


def _matrix(name: str, value: Any) -> _Matrix:
    sparse = sys.modules.get("scipy.sparse")
    value = explicit(value, name)
    if isinstance(value, list | tuple):
        value = _arrays.cells(name, value)
    if len(getattr(value, "shape", ())) != 2 or np.ma.is_masked(value):
        raise InputTypeError(f"this value of type {type(value).__name__} is not a whole matrix", name)
    rows, columns = map(int, value.shape)
    _native.check_size(name, rows, columns, rows * columns)
    if isinstance(value, sympy.MatrixBase):
        cells = value.todok().items()
    else:
        cells = np.ndenumerate(value.toarray() if sparse and sparse.issparse(value) else np.asarray(value))
    entries = {(int(i), int(j)): expression(cell, f"{name}[{i}, {j}]") for (i, j), cell in cells}
    return _Matrix((rows, columns), {at: entry for at, entry in entries.items() if entry is not sympy.S.Zero})


def _given_operator(census: Census, options: Options) -> _Operator | None:
    given = options.get("operator")
    if given is None or is_symbol(given):
        return None if given is None else _Operator(given)

    def symbol(name: str) -> Any:
        found = census.named(name)
        return sympy.Symbol(name) if found is None else found

    if isinstance(given, str) and "=" not in given:
        return _Operator(symbol(given.strip()))
    rule = _RULE.fullmatch(given) if isinstance(given, str) else None
    if rule is None:
        hint = 'give a symbol, or a rule such as "D = diff(t)" or "S = shift(n)"'
        raise InputError("the value of operator= is not valid", None, hint, "invalid_setting")
    if rule[2] == "inner":
        return _Operator(symbol(rule[1]), "inner", None, rule[3] or "")
    return _Operator(symbol(rule[1]), rule[2], rule[3] and symbol(rule[3]), rule[4] or "")


def _default_operator(question: str, census: Census) -> _Operator:
    symbol = census.named("s") if question in _OF_SYMBOLS else census.named("s", "z")
    time = census.named(*_TIMES[:3])
    if question in _OF_SYSTEMS and time is not None:
        name = "D" if symbol is None else symbol
        rule = "shift" if str(time) == "n" or str(symbol) == "z" else "diff"
        hint = f'give a rule as in operator="{name} = {rule}({time})", or operator="{name}" if {time} is a constant'
        raise InputError(f"it is not clear whether the coefficients vary with {time}", "input", hint)
    if symbol is not None:
        return _Operator(symbol)
    if question in _OF_SYMBOLS or not census.symbols:
        return _Operator(sympy.Dummy("s"))
    if len(census.symbols) > 1:
        hint = 'give it as in operator=x, or with a rule as in operator="D = diff(t)"'
        raise InputError(f"it is not clear which of {listing(census.symbols)} is the operator", "input", hint)
    return _Operator(census.symbols[0])


def _operator_of_coefficients(census: Census, is_discrete: bool) -> _Operator:
    in_arguments = Census(part for applied in census.applied for part in arguments(applied)).symbols
    time = in_arguments[0] if len(in_arguments) == 1 else census.named(*(_TIMES if is_discrete else _TIMES[:2]))
    if time is None:
        return _Operator(sympy.Dummy("s"))
    if is_discrete or str(time) not in _TIMES[:2]:
        rule = f"S = shift({time})" if is_discrete or str(time) in _TIMES[2:] else f"D = diff({time})"
        hint = f'give operator="{rule}", or a name alone as in operator="z" if {time} is a constant'
        raise InputError(f"it is not clear whether the coefficients vary with {time}", "input", hint)
    return _Operator(sympy.Dummy("D"), "diff", time)


class _Problem:
    """The roles of the symbols of a matrix, and its text."""

    def __init__(self, question: str, census: Census, operator: _Operator, options: Options) -> None:
        self._operator = operator
        self._names = names = Names()
        self.doubts: list[str] = []
        self._is_inferred = options.get("operator") is None
        has_i = sympy.I in census.uses
        if has_i:
            names.fresh("i", sympy.I)
        of_field = [
            symbol for symbol in census.symbols if str(symbol) in generators(options.get("field")) and not has_i
        ]
        others = [symbol for symbol in census.symbols if symbol not in (operator.symbol, operator.variable, *of_field)]
        self._symbols = _free_symbols(question, others, options)
        self._parameters = in_order(set(others) - set(self._symbols))
        for parameter in self._parameters:
            if not parameter.is_commutative:
                hint = (
                    'ask `ncrank` or `edmonds` with it among the symbols, or give a rule as in operator="D = diff(t)"'
                )
                raise InputError(f"{parameter} does not commute, and has no rule", "input", hint)
        self._functions = in_order({head(applied) for applied in census.applied})
        if self._functions and operator.variable is None:
            hint = 'give a rule as in operator="D = diff(t)", or write a symbol in its place'
            raise InputError(f"{census.applied[0]} is a function, but the operator has no variable", "input", hint)
        variables = [] if operator.variable is None else [operator.variable]
        names.add([*census.symbols, *self._symbols, *variables, *self._functions])
        if isinstance(operator.symbol, sympy.Dummy) and operator.symbol not in names:
            self.operator_name = names.fresh(operator.symbol.name, None)
            operator.symbol = names.meanings[self.operator_name] = sympy.Symbol(self.operator_name)
        else:
            names.add([operator.symbol])
            self.operator_name = names[operator.symbol]
        self._writer = Writer(census, names, operator.variable)
        self._writer.arrange = self._arrangement(census, of_field, options)

    def _arrangement(self, census: Census, of_field: list[Any], options: Options) -> Callable[[Any], Iterable[Any]]:
        """SymPy sorts the factors that it takes to commute. This restores or refuses an order that matters to us."""
        operator = self._operator
        is_quaternion = generators(options.get("field")) == ["i", "j", "k"]
        ordered = {*self._symbols, *(of_field if is_quaternion else [])}
        with_ordered = census.holding(ordered)
        with_sorted = census.holding({symbol for symbol in ordered if symbol.is_commutative})
        moved = {operator.variable, *of_field} - {None} if operator.rule else set()
        with_moved, with_operator = census.holding(moved), census.holding({operator.symbol})
        keeps_order = not operator.symbol.is_commutative and all(
            not part.is_commutative for part in with_moved if is_symbol(part) or head(part) is not None
        )

        doubt = (
            f"SymPy lets {operator.symbol} commute with its coefficients, so they were put on its left. "
            "To keep your order, make the operator and the symbols in them with commutative=False."
        )

        def arrange(product: Any) -> Iterable[Any]:
            factors = [product.base] * 2 if product.is_Pow else list(product.args)
            if product.is_Mul and product in with_sorted and sum(factor in with_ordered for factor in factors) > 1:
                raise InputError(
                    "SymPy has lost the order of a product", hint="make its symbols with commutative=False"
                )
            if keeps_order or product not in with_moved or product not in with_operator:
                return factors
            factors.sort(key=lambda factor: factor in with_operator)
            applying = [factor for factor in factors if factor in with_operator]
            if len(applying) > 1 and not with_moved.isdisjoint(applying):
                hint = "expand it with its coefficients on the left, or make the symbols with commutative=False"
                raise InputError("SymPy has lost the order of a product of operators", hint=hint)
            if doubt not in self.doubts:
                self.doubts.append(doubt)
            return factors

        return arrange

    def write(self, entry: Any, at: tuple[int, int]) -> str:
        return self._writer.write(entry, f"entry [{at[0]}, {at[1]}]")

    def finish(self, shape: tuple[int, int], texts: dict[tuple[int, int], str]) -> Written:
        names, operator = self._names, self._operator
        if 0 in shape:
            raise InputError(f"the matrix is empty: it is {shape[0]} x {shape[1]}", "input")
        rule = self.operator_name
        if operator.rule:
            inside = ("" if operator.variable is None else names[operator.variable]) + operator.rest
            rule += f" = {operator.rule}" + (f"({inside})" if inside else "")
        parameters = [names[parameter] for parameter in self._parameters]
        if operator.rule in ("qshift", "qdiff") and (q := operator.rest.strip(", ")).isidentifier():
            parameters += [] if q in parameters else [q]
        header = self._writer.header(
            # An undeclared z is read as in a text: as the shift.
            operator=[] if self._is_inferred and rule == "z" else [rule],
            parameters=parameters,
            functions=[names[function] for function in self._functions],
            symbols=[names[symbol] for symbol in self._symbols],
        )
        lines = [*header, ("matrix: [", "input")]
        for row in range(shape[0]):
            # Each entry that is not zero ends a line, so that a refusal can name it.
            line = "["
            for column in range(shape[1]):
                line += texts.get((row, column), "0") + (", " if column + 1 < shape[1] else "],")
                if (row, column) in texts or column + 1 == shape[1]:
                    lines.append((line, f"entry [{row}, {column}]"))
                    line = ""
        lines.append(("]", "input"))
        read_with = [f"the operator {rule}"] if self._is_inferred and rule not in ("s", "z") else []
        read_with += [the("constant", self._parameters)] if self._parameters else []
        remarks = [f"Read with {'; '.join(read_with)}."] if read_with else []
        remarks += names.remarks()
        return Written(
            lines,
            names,
            remarks,
            self._writer.float_bits,
            shape,
            self.doubts,
            variable=operator.variable,
            operator=operator.symbol,
        )


def _free_symbols(question: str, others: list[Any], options: Options) -> list[Any]:
    """The symbols of `ncrank` and `edmonds`: those given, or those that do not commute, or else all."""
    given = options.get("symbols")
    if question not in _OF_SYMBOLS:
        if given is not None:
            raise InputError("symbols= is for `ncrank` and `edmonds`", kind="invalid_setting")
        return []
    if given is None:
        return [symbol for symbol in others if not symbol.is_commutative] or others
    symbols = [given] if is_symbol(given) else list(given) if isinstance(given, Iterable) else [None]
    if not all(map(is_symbol, symbols)):
        raise InputTypeError("the value of symbols= is not valid", None, "give a list of symbols", "invalid_setting")
    if others and set(symbols).isdisjoint(others):
        raise InputError("none of symbols= occurs in the matrix", None, "check their assumptions", "invalid_setting")
    return list(dict.fromkeys(symbols))
