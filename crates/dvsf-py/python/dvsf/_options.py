"""The keywords that the questions share."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypedDict

import numpy as np

from ._errors import InputError, InputTypeError
from ._numbers import digits
from ._progress import Progress


class Options(TypedDict, total=False):
    """The keywords of every question. `assign` takes the first seven.

    exact: prove the answer for the numbers as written, or refuse. For floats that answer is `as_written`.
    error: the largest allowed chance of a wrong answer; 1e-9 by default.
    seed: repeat the random draws of an earlier result.
    explain: also give the steps.
    threads: one for each core by default.
    memory: refuse work that needs more, in bytes or as in "4GB".
    progress: True, False, or a function of the stage, the work done and the total, which is 0 if it is unknown. By
        default a terminal or a notebook shows the progress of work that lasts over a second.
    field: read the numbers in this field, such as "GF(7)".
    set: values for parameters, by their names or their SymPy symbols.
    dialect: read the input as a SPICE netlist, as "ngspice", "ltspice" or "xyce" does, or "auto" for whichever it shows.
    unknowns: the unknowns of SymPy equations, in the order of the columns.
    start: for nonlinear SymPy equations, values near the solution of interest, by unknown or by derivative.
    operator: for a SymPy matrix, the symbol that is the operator, or a rule such as "D = diff(t)".
    symbols: for a SymPy matrix in `ncrank` or `edmonds`, the symbols that do not commute.
    """

    exact: bool
    error: float
    seed: int | None
    explain: bool
    threads: int | None
    memory: int | str | None
    progress: Progress
    field: str | None
    set: Mapping[Any, Any] | None
    dialect: str | None
    unknowns: Any
    start: Mapping[Any, Any] | None
    operator: Any
    symbols: Any


_ABOUT_PROBLEMS = {"field", "set", "dialect", "unknowns", "start", "operator", "symbols"}


def check_keywords(question: str, options: Options) -> None:
    """Refuses a keyword as Python would if the signature listed them all."""
    known = Options.__optional_keys__ - (_ABOUT_PROBLEMS if question == "assign" else set())
    for keyword in options:
        if keyword not in known:
            raise TypeError(f"{question}() got an unexpected keyword argument {keyword!r}")


def value_text(keyword: str, value: Any) -> str:
    """A number as the program takes it. A float stands for its shortest decimal, and a str for itself."""
    if isinstance(value, numbers.Rational):
        numerator, denominator = int(value.numerator), int(value.denominator)
        return digits(numerator) if denominator == 1 else f"{digits(numerator)}/{digits(denominator)}"
    if isinstance(value, complex | np.complexfloating):
        return f"{value_text(keyword, value.real)} + ({value_text(keyword, value.imag)})*i"
    if isinstance(value, str):
        return value
    if not isinstance(value, float | np.floating | Decimal):
        cause = f"the value of {keyword}= is not valid"
        raise InputTypeError(cause, hint="give a number, a str or a SymPy expression", kind="invalid_setting")
    if not Decimal(str(value)).is_finite():
        hint = "leave it out for the point at infinity" if keyword == "at" else None
        raise InputError(f"the value of {keyword}= is not finite", hint=hint, kind="invalid_setting")
    return str(value)
