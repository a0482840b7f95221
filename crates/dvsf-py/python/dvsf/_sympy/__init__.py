"""SymPy's expressions as problems, and reduced problems as SymPy's expressions. Only this package imports SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._errors import InputError
from .._options import Options
from . import equations, matrices
from .written import Written


def write(
    question: str,
    named: Sequence[tuple[str, Any]],
    is_whole: bool,
    is_pencil: bool,
    is_discrete: bool,
    options: Options,
) -> Written:
    """The problem in the `named` arguments: a whole problem, a pencil, or the coefficients of a polynomial."""
    try:
        if not is_whole:
            return matrices.of_coefficients(question, named, is_pencil, is_discrete, options)
        if equations.is_system(question, named[0][1], options):
            return equations.write(named[0][1], options)
        return matrices.of_whole(question, named[0][1], options)
    except RecursionError:
        raise InputError("an expression is nested too deeply", "input", kind="limit") from None
