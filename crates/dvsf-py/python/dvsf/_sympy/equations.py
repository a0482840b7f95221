"""SymPy's equations as a problem file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy
from sympy.core.function import UndefinedFunction

from .._errors import InputError, InputTypeError
from .._options import Options
from .census import Census, arguments, head, in_order, is_symbol
from .inputs import Inputs
from .names import Names
from .writer import Writer, explicit, expression, generators
from .written import Written, listing, the

_COLLECTIONS = (list, tuple, np.ndarray, sympy.MatrixBase, sympy.Tuple)


def is_system(question: str, value: Any, options: Options) -> bool:
    """Whether `value` is equations, and not a matrix of operators."""
    if options.get("unknowns") is not None:
        return True
    if isinstance(value, sympy.MatrixBase):
        is_vector = 1 in value.shape and question in ("dof", "reduce") and options.get("operator") is None
        return is_vector and bool(value.has(sympy.Equality) or Census(value).applied)
    if isinstance(value, list | tuple | np.ndarray):
        return not any(isinstance(row, list | tuple | np.ndarray) for row in value)
    return not isinstance(value, sympy.MatrixExpr)


def write(system: Any, options: Options) -> Written:
    for keyword in ("operator", "symbols"):
        if options.get(keyword) is not None:
            hint = "equations show their operator by derivatives or by shifted arguments"
            raise InputError(f"{keyword}= is for a matrix, and the input is equations", None, hint, "invalid_setting")
    equations = _sides(system)
    given = options.get("unknowns")
    unknowns = None if given is None else [_unknown(unknown) for unknown in _flat(given)]
    census = Census([*(side for sides in equations for side in sides), *filter(_is_expression, unknowns or [])])
    remarks = []
    if unknowns is None:
        unknowns = _inferred_unknowns(census, len(equations))
        remarks.append(f"Read with {the('unknown', unknowns)}.")
    columns = [unknown if head(unknown) is None else head(unknown) for unknown in unknowns]
    _check_columns(columns, census)
    sought = set(columns)
    if not Census(side for sides in equations for side in sides).holding(sought):
        raise InputError("no unknown occurs in the equations", "input", "give a matrix of operators without unknowns=")
    variable, is_transform = _variable(census, sought)

    _check_constants(census, sought, variable)
    constants = [symbol for symbol in census.symbols if symbol != variable and symbol not in sought]
    functions = in_order({head(applied) for applied in census.applied} - sought)
    names = Names()
    if sympy.I in census.uses:
        names.fresh("i", sympy.I)
    names.add([*([] if variable is None else [variable]), *columns, *constants, *functions])

    writer = Writer(census, names, variable)
    if is_transform:
        writer.transform(columns)
    inputs = Inputs(writer, equations, census.holding(sought), options.get("set"))
    lines = []
    for number, sides in enumerate(equations, 1):
        place = f"equation {number}"
        lines.append((" = ".join(writer.write(side, place) for side in sides), place))
    start = _start(writer, options.get("start"), sought)
    of_field = generators(options.get("field")) if sympy.I not in census.uses else []
    header = writer.header(
        unknowns=[names[column] for column in columns],
        parameters=[names[constant] for constant in constants if names[constant] not in of_field],
        functions=[names[function] for function in functions] + inputs.names,
    )
    doubts = []
    if variable is None and constants:
        doubts.append(
            f"There is no derivative and no shift, so the system is algebraic, with {the('constant', constants)}. "
            "The variable of a transform must be named s or z."
        )
    return Written(
        [*start, *header, ("equations:", "input"), *lines],
        names,
        remarks + names.remarks() + inputs.remarks,
        writer.float_bits,
        (len(equations), len(columns)),
        doubts=doubts,
        unknowns=[column if is_symbol(column) else apply(column, variable) for column in columns],
        variable=variable,
        operator=variable if is_transform else None,
        is_shift=_has_shifts(census, sought, variable),
    )


def apply(function: Any, argument: Any) -> Any:
    return function[argument] if isinstance(function, sympy.IndexedBase) else function(argument)


def _start(writer: Writer, values: object, columns: set[Any]) -> list[tuple[str, str]]:
    """The line that gives the start, if there is one."""
    if values is None:
        return []
    if not isinstance(values, Mapping):
        hint = "give a dictionary, as in start={x: 1, x.diff(t): 0}"
        raise InputTypeError("the value of start= is not valid", hint=hint, kind="invalid_setting")
    # A start says nothing about how the equations were rounded.
    float_bits = set(writer.float_bits)
    items = []
    for key, value in values.items():
        subject = key.expr if isinstance(key, sympy.Derivative) else key
        if subject not in columns and subject not in writer.census.uses and head(subject) not in columns:
            raise InputError(f"{key} does not occur in the equations", "start=")
        items.append(f"{writer.write(key, 'start=')} = {writer.write(expression(value, 'start='), 'start=')}")
    writer.float_bits = float_bits
    return [("start: " + ", ".join(items), "start=")] if items else []


def _flat(value: Any) -> list[Any]:
    value = explicit(value, "input")
    return [item for part in value for item in _flat(part)] if isinstance(value, _COLLECTIONS) else [value]


def _sides(system: Any) -> list[tuple[Any, Any]]:
    """The two sides of each scalar equation."""
    equations: list[tuple[Any, Any]] = []
    for equation in _flat(system):
        place = f"equation {len(equations) + 1}"
        if isinstance(equation, bool | np.bool_):
            hint = "write Eq(a, b): a == b only compares two expressions"
            raise InputTypeError(f"this is {equation}, and not an equation", place, hint)
        if equation is sympy.false:
            hint = "to keep it, write Eq(a, b, evaluate=False) or a - b"
            raise InputError("SymPy has evaluated this equation to False", place, hint)
        sides = (
            equation.args if isinstance(equation, sympy.Equality) else (0 if equation is sympy.true else equation, 0)
        )
        left, right = map(_flat, sides)
        if len(left) != len(right):
            raise InputError(f"one side has {len(left)} entries, and the other has {len(right)}", place)
        equations += [(expression(a, place), expression(b, place)) for a, b in zip(left, right, strict=True)]
    if not equations:
        raise InputError("there is no equation", "input")
    return equations


def _is_expression(unknown: Any) -> bool:
    return not isinstance(unknown, UndefinedFunction | sympy.IndexedBase)


def _unknown(unknown: Any) -> Any:
    if _is_expression(unknown) and not is_symbol(unknown) and head(unknown) is None:
        hint = "give a list of functions such as x(t), or of symbols"
        raise InputTypeError(f"a value of type {type(unknown).__name__} is not an unknown", "unknowns", hint)
    return unknown


def _inferred_unknowns(census: Census, count: int) -> list[Any]:
    transform = census.named("s", "z")
    differentiating = {variable for derivative in census.derivatives for variable, _ in derivative.variable_count}
    candidates = in_order({head(applied) for applied in census.applied}) or [
        symbol for symbol in census.symbols if symbol not in (differentiating or {transform})
    ]
    if len(candidates) != count:
        cause = f"the unknowns are not clear: there are {count} equations in {listing(candidates) or 'no symbol'}"
        raise InputError(cause.replace("are 1 equations", "is 1 equation"), "input", "give unknowns=[...]")
    return candidates


def _check_columns(columns: list[Any], census: Census) -> None:
    if not columns:
        raise InputError("there is no unknown", "unknowns")
    if len(set(columns)) != len(columns):
        repeated = next(column for column in columns if columns.count(column) > 1)
        raise InputError(f"{repeated} is listed twice", "unknowns")
    for symbol in census.symbols:
        if not symbol.is_commutative:
            hint = "for `ncrank` and `edmonds`, or with operator=, give a matrix"
            raise InputError(f"{symbol} does not commute, and equations are over a commutative field", "input", hint)


def _check_constants(census: Census, columns: set[Any], variable: Any) -> None:
    """Refuses what would be read as a constant, although it is clearly meant to be none."""
    for symbol in census.symbols:
        if isinstance(symbol, sympy.Indexed) and symbol.base in columns:
            hint = "leave out initial and boundary conditions"
            raise InputError(f"{symbol} is one value of the unknown {symbol.base}", "input", hint)
    varying = census.holding({variable, *columns})
    for derivative in census.derivatives:
        if derivative.expr not in varying and not Census([derivative.expr]).applied:
            hint = "list it among the unknowns, or make it a function"
            raise InputError(f"{derivative.expr} is differentiated, but is a constant", "input", hint)


def _variable(census: Census, columns: set[Any]) -> tuple[Any, bool]:
    """The independent variable, or None, and whether it is that of the Laplace transform or the z-transform."""
    of_unknowns = [applied for applied in census.applied if head(applied) in columns]
    for applied in of_unknowns:
        if len(arguments(applied)) != 1:
            raise InputError(f"the unknown {applied} must be a function of one variable", "input")
    found = Census(arguments(applied)[0] for applied in of_unknowns).symbols
    holding = census.holding(columns)
    differentiating = {by for part in census.derivatives if part in holding for by, _ in part.variable_count}
    found = found or in_order(differentiating)
    if not found and not of_unknowns:
        usual = census.named("s", "z", "t")
        found = [usual] if usual is not None and usual not in columns else []
        found = found or Census(part for applied in census.applied for part in arguments(applied)).symbols
    if len(found) > 1:
        if len({str(symbol) for symbol in found}) < len(found):
            Names().add(found)
        raise InputError(f"the unknowns depend on {listing(found)}, and dvsf takes one variable", "input")
    if not found:
        if of_unknowns or not all(map(is_symbol, columns)):
            raise InputError("the unknowns have no variable", "unknowns", "write them as in x(t)")
        return None, False
    has_operator = bool(differentiating) or _has_shifts(census, columns, found[0])
    return found[0], str(found[0]) in ("s", "z") and not has_operator


def _has_shifts(census: Census, columns: set[Any], variable: Any) -> bool:
    return any(head(applied) in columns and arguments(applied) != (variable,) for applied in census.applied)
