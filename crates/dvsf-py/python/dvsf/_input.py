"""Which form a question's arguments have."""

from __future__ import annotations

import errno
import operator
import os
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arrays
from ._crossing import Input, Numbers
from ._errors import InputError, InputTypeError, MissingFileError
from ._options import Options
from ._results import ReducedEquations, Reduction

_FILE_NAME = re.compile(r"[^\n=\[{]{1,4096}\.(dvsf|mtx|csv|tsv|txt|json|mod|mat|cir|net|sp|spice|ckt)", re.IGNORECASE)


@dataclass(frozen=True)
class Polynomial:
    """What `polynomial` returns."""

    _coefficients: tuple[Any, ...]


@dataclass(frozen=True)
class Symbolic:
    """What `symbolic` returns."""

    _matrices: tuple[Any, ...]
    _terms: tuple[tuple[int | None, int], ...]


def polynomial(*coefficients: Any) -> Polynomial:
    """The matrix A0 + A1 s + A2 s² + ..., from matrices or from Paths of Matrix Market files.

    >>> import dvsf
    >>> K, D, M = [[2, -1], [-1, 2]], [[0, 0], [0, 0]], [[1, 0], [0, 0]]
    >>> dvsf.dof(dvsf.polynomial(K, D, M)).dof
    2
    """
    if not coefficients:
        raise InputError("a polynomial needs a coefficient")
    return Polynomial(coefficients)


def symbolic(matrices: Iterable[Any], weights: Iterable[int] | None = None, constant: Any = None) -> Symbolic:
    """The matrix `constant` + Σ `matrices[k]` x_k s^`weights[k]`, for `ncrank` and `edmonds`.

    >>> import dvsf
    >>> dvsf.edmonds(dvsf.symbolic([[[1, 0], [0, 0]], [[0, 0], [0, 1]]], weights=[3, 4])).degree
    7
    """
    try:
        matrices = tuple(matrices)
        powers = [0] * len(matrices) if weights is None else [operator.index(weight) for weight in weights]
    except TypeError as error:
        raise InputTypeError("give a list of matrices, and a list of integers as their weights") from error
    if len(powers) != len(matrices):
        raise InputError(f"there are {len(powers)} weights for {len(matrices)} matrices")
    if any(abs(power) > 10**18 for power in powers):
        raise InputError("a weight passes the limit of ±10^18", kind="limit")
    if constant is None:
        return Symbolic(matrices, tuple(enumerate(powers)))
    return Symbolic((*matrices, constant), (*enumerate(powers), (None, 0)))


def problem(question: str, first: Any, second: Any, options: Options, is_discrete: bool = False) -> Input:
    """The input of a question about one argument, or about the pencil of two."""
    is_pencil = second is not None
    if isinstance(first, Polynomial) and not is_pencil:
        named = [(f"A{power}", matrix) for power, matrix in enumerate(first._coefficients)]
    else:
        named = [("E", first), ("A", second)] if is_pencil else [("input", first)]
    if isinstance(first, ReducedEquations) and options.get("unknowns") is None:
        options = {"start": first.start or None, **options, "unknowns": first.unknowns}
    # Equations that were written with == have become truth values.
    has_truths = isinstance(first, list) and all(isinstance(item, bool) for item in first) or isinstance(first, bool)
    if any(holds_sympy(matrix) for _, matrix in named) or has_truths and "sympy" in sys.modules:
        from ._sympy import write

        is_whole = not is_pencil and not isinstance(first, Polynomial)
        written = write(question, named, is_whole, is_pencil, is_discrete, options)
        return Input(sympy=written, float_bits=written.float_bits)
    for keyword in ("unknowns", "start", "operator", "symbols"):
        if options.get(keyword) is not None:
            hint = f"in a text, write a line `{keyword}: ...`; give a matrix of numbers without it"
            raise InputError(f"{keyword}= is for SymPy input", hint=hint, kind="invalid_setting")
    if isinstance(first, Symbolic) and not is_pencil:
        names = ["constant" if symbol is None else f"matrices[{symbol}]" for symbol, _ in first._terms]
        return Input(arrays=list(map(_arrays.numbers, names, first._matrices)), terms=list(first._terms))
    if isinstance(first, Reduction) and not is_pencil:
        return Input(texts=[("input", first.problem)])
    result = stored(named) or Input(arrays=[_arrays.numbers(name, matrix) for name, matrix in named])
    _check_labels(result.arrays)
    result.is_pencil = is_pencil
    return result


def table(costs: Any) -> Input:
    """The input of a question about a table of costs."""
    return stored([("costs", costs)]) or Input(arrays=[_arrays.numbers("costs", costs, may_have_gaps=True)])


def stored(named: Sequence[tuple[str, Any]]) -> Input | None:
    """The input, if the arguments are files or texts."""
    if all(isinstance(value, os.PathLike) for _, value in named):
        return Input(files=[_file(value) for _, value in named])
    if all(isinstance(value, str) for _, value in named):
        return Input(texts=[(name, _text(name, value)) for name, value in named])
    if any(isinstance(value, str | os.PathLike) for _, value in named):
        raise InputTypeError("the matrices must be all Paths, all texts, or all in memory")
    return None


def _file(path: os.PathLike[Any]) -> str:
    name = os.fsdecode(path)
    # A variable may follow the name of a MAT-file, after a colon.
    ends = [at for at, sign in enumerate(name) if sign == ":"]
    if not os.path.exists(name) and not any(os.path.isfile(name[:end]) for end in ends):
        error = MissingFileError("there is no such file", name)
        error.errno, error.filename = errno.ENOENT, name
        raise error
    # To the program, `-` is standard input.
    return os.path.join(os.curdir, name) if name == "-" else name


def _text(name: str, text: str) -> str:
    if _FILE_NAME.fullmatch(text):
        raise InputError("a str is the text itself, and this looks like a file's name", name, f"give Path({text!r})")
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"character {error.start} is half of a surrogate pair", name) from None
    return text


def _check_labels(arrays: list[Numbers]) -> None:
    """Data frames are combined by position, which is wrong if their labels are the same but in another order."""
    for array in arrays[1:]:
        for ours, theirs in (array.row_labels, arrays[0].row_labels), (array.column_labels, arrays[0].column_labels):
            if ours and theirs and ours != theirs and sorted(ours) == sorted(theirs):
                cause = f"its labels are in another order than those of {arrays[0].name}"
                raise InputError(cause, array.name, "align the frames with .reindex_like(), or give .to_numpy()")


def holds_sympy(value: Any, depth: int = 2) -> bool:
    """Whether `value` is a SymPy object, or a list or a table with one in it."""
    sympy = sys.modules.get("sympy")
    if sympy is None:
        return False
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(value, pandas.DataFrame):
        value = value.select_dtypes(object).to_numpy()
    if isinstance(value, np.ndarray):
        if value.dtype != object or not 0 < value.ndim <= depth:
            return False
        # A broadcast array may repeat one cell more often than any loop could visit it.
        value = value[tuple(slice(None if stride else 1) for stride in value.strides)].tolist()
    if isinstance(value, list | tuple) and depth:
        distinct = {id(item): item for item in value} if depth > 1 else {type(item): item for item in value}
        return any(holds_sympy(item, depth - 1) for item in distinct.values())
    return isinstance(value, sympy.Basic | sympy.MatrixBase)
