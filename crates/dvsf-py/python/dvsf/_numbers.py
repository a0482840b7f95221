"""Numbers of any Python or NumPy type, as values that cross without loss."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._crossing import Value, Values
from ._errors import InputError, InputTypeError

# The same limits as in a problem file.
_MOST_DIGITS = 100_000
_LARGEST_EXPONENT = 5000

DOUBLE_BITS = 53

# The real parts, and any imaginary parts.
Parts = tuple[Values, Values | None]

# Names the place of the value with an index, for a refusal.
Locate = Callable[[int], str]


def digits(integer: int) -> str:
    """An integer in decimal, past the length at which `str` refuses."""
    if integer.bit_length() > _MOST_DIGITS * 10 // 3:
        raise InputError(f"a number passes the limit of {_MOST_DIGITS} digits", kind="limit")
    return str(Decimal(integer))


def integer(text: str) -> int:
    """The inverse of `digits`."""
    return int(Decimal(text))


def of_array(array: NDArray[Any], locate: Locate) -> Parts:
    """The values of a one-dimensional array."""
    if array.dtype.kind == "c":
        return _of_reals(array.real), _of_reals(array.imag)
    if array.dtype.kind in "biuf":
        return _of_reals(array), None
    return of_objects(list(array), locate)


def _of_reals(array: NDArray[Any]) -> Values:
    if array.dtype.kind == "f":
        if array.dtype.itemsize not in (4, 8):
            return [_real(value) for value in array]
        return np.require(array, array.dtype.newbyteorder("="), ["C", "A"])
    if array.dtype.kind == "u" and int(array.max(initial=0)) >= 2**63:
        return [int(value) for value in array]
    return np.require(array, np.int64, ["C", "A"])


def of_objects(objects: Sequence[object], locate: Locate) -> Parts:
    """The values of a list, which NumPy would round if they are of mixed types."""
    types = set(map(type, objects))
    if types <= {float, np.float64}:
        return np.array(objects, np.float64), None
    if types <= {int, np.int64}:
        try:
            return np.array(objects, np.int64), None
        except OverflowError:
            pass
    reals: list[Value] = []
    imaginaries: list[Value] = []
    is_complex = False
    for index, number in enumerate(objects):
        try:
            if isinstance(number, complex | np.complexfloating):
                is_complex = True
                reals.append(_real(number.real))
                imaginaries.append(_real(number.imag))
            else:
                reals.append(_real(number))
                imaginaries.append(0)
        except InputError as error:
            error.location = locate(index)
            raise
    return reals, imaginaries if is_complex else None


def _real(number: Any) -> Value:
    if isinstance(number, float):
        return float(number)
    if isinstance(number, numbers.Integral | np.bool_) and not isinstance(number, np.timedelta64):
        return int(number)
    if isinstance(number, np.floating):
        return _rounded(np.format_float_scientific(number, unique=True), np.finfo(type(number)).nmant + 1)
    if isinstance(number, numbers.Rational) and not isinstance(number, np.timedelta64):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, Decimal):
        return _decimal(number)
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(number, sympy.Number):
        is_double = not number.is_Float or number._prec == DOUBLE_BITS and abs(number._mpf_[2]) < 900
        return float(number) if is_double else _rounded(str(number), number._prec)
    if isinstance(number, numbers.Real) and not isinstance(number, np.timedelta64):
        try:
            return _rounded(str(number), DOUBLE_BITS)
        except InvalidOperation:
            pass
    hint = "give the whole problem as one str, or the entries as SymPy expressions" if isinstance(number, str) else None
    raise InputTypeError(f"a value of type {type(number).__name__} is not a number", hint=hint)


def _rounded(shortest: str, bits: int) -> Value:
    value = _decimal(Decimal(shortest))
    return (value, bits) if isinstance(value, Fraction) else value


def _decimal(number: Decimal) -> Fraction | float:
    if not number.is_finite():
        return float("nan") if number.is_nan() else float(number)
    if not number:
        return Fraction(0)
    if abs(number.adjusted()) > _LARGEST_EXPONENT:
        raise InputError(f"a decimal exponent passes the limit of ±{_LARGEST_EXPONENT}", kind="limit")
    return Fraction(number)
