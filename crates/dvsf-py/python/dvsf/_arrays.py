"""Matrices of any layout: nested lists, NumPy, SciPy's sparse formats and pandas."""

from __future__ import annotations

import copy
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _numbers
from ._crossing import Numbers
from ._errors import InputError, InputTypeError


def numbers(name: str, matrix: Any, may_have_gaps: bool = False) -> Numbers:
    """`matrix` as it crosses. In a table of costs a masked cell or `None` is a gap, which is no edge."""
    sparse, pandas, sympy = (sys.modules.get(module) for module in ("scipy.sparse", "pandas", "sympy"))
    if sparse and sparse.issparse(matrix):
        return _of_sparse(name, matrix, may_have_gaps)
    if pandas and isinstance(matrix, pandas.DataFrame):
        return _of_frame(name, matrix, may_have_gaps)
    if sympy and isinstance(matrix, sympy.MatrixBase):
        _check_shape(name, matrix.shape, matrix.rows * matrix.cols)
        matrix = matrix.tolist()
    if isinstance(matrix, list | tuple):
        matrix = cells(name, matrix)
    elif not hasattr(matrix, "__array__") and not isinstance(matrix, memoryview):
        hint = "give a NumPy array, a SciPy sparse matrix, a SymPy matrix or a list of rows"
        raise InputTypeError(f"a value of type {type(matrix).__name__} is not a matrix", name, hint)
    return _of_dense(name, matrix, may_have_gaps)


def cells(name: str, rows: Sequence[Any]) -> NDArray[np.object_]:
    """A list of rows as an array of the same objects."""
    for index, row in enumerate(rows):
        if not (isinstance(row, list | tuple | range) or isinstance(row, np.ndarray) and row.ndim == 1):
            hint = "give a list of rows, as in [[1, 2], [3, 4]]"
            raise InputTypeError(f"a value of type {type(row).__name__} is not a row", f"{name}[{index}]", hint)
        if len(row) != len(rows[0]):
            raise InputError(f"this row has {len(row)} entries, and the first has {len(rows[0])}", f"{name}[{index}]")
    width = len(rows[0]) if rows else 0
    _check_shape(name, (len(rows), width), len(rows) * width)
    array = np.empty((len(rows), width), object)
    for index, row in enumerate(rows):
        # An assignment of the row itself would turn a float32 into a double, and unpack an entry that is a list.
        array[index] = np.frompyfunc(row.__getitem__, 1, 1)(np.arange(width))
    return array


def _check_shape(name: str, shape: tuple[int, ...], count: int) -> tuple[int, int]:
    if len(shape) != 2:
        hint = "for the coefficients of a polynomial, give dvsf.polynomial(*array)" if len(shape) == 3 else None
        raise InputError(f"a matrix has 2 dimensions, and this has {len(shape)}", name, hint)
    rows, columns = map(int, shape)
    _native.check_size(name, rows, columns, count)
    return rows, columns


def _of_dense(name: str, matrix: Any, may_have_gaps: bool) -> Numbers:
    array = np.asarray(matrix)
    shape = _check_shape(name, array.shape, array.size)
    gaps = np.ma.getmaskarray(matrix) if isinstance(matrix, np.ma.MaskedArray) and not array.dtype.names else False
    if may_have_gaps and array.dtype == object:
        gaps = gaps | np.frompyfunc(lambda cell: cell is None, 1, 1)(array).astype(bool)
    if not np.any(gaps):
        parts = _numbers.of_array(array.ravel(), lambda index: f"{name}[{index // shape[1]}, {index % shape[1]}]")
        return Numbers(name, shape, *parts)
    if not may_have_gaps:
        raise InputError("some entries are masked, so they have no value", name, "give them one with .filled()")
    rows, columns = np.nonzero(np.logical_not(gaps))
    return _of_triplets(name, shape, rows, columns, array[rows, columns])


def _of_triplets(
    name: str, shape: tuple[int, int], rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]
) -> Numbers:
    parts = _numbers.of_array(values, lambda index: f"{name}[{rows[index]}, {columns[index]}]")
    return Numbers(name, shape, *parts, (_indices(rows), _indices(columns)))


def _indices(array: NDArray[Any]) -> NDArray[np.uint32]:
    return np.require(array.view(np.uint32) if array.dtype == np.int32 else array, np.uint32, ["C", "A"])


def _of_sparse(name: str, matrix: Any, may_have_gaps: bool) -> Numbers:
    try:
        shape = _check_shape(name, matrix.shape, int(matrix.nnz) if matrix.ndim == 2 else 0)
        rows, columns, values = _triplets(matrix)
    except InputError:
        raise
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise InputError(f"the sparse matrix is damaged: {error}", name) from error
    if may_have_gaps and matrix.format in ("bsr", "dia") and np.count_nonzero(values) < matrix.nnz:
        cause = f"the format {matrix.format} pads with zeros, so it is not clear whether a stored zero is an edge"
        raise InputError(cause, name, "give .tocsr(), after .eliminate_zeros() if they are not")
    return _of_triplets(name, shape, rows, columns, values)


def _triplets(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The rows, the columns and the values of the stored entries, with repeated ones summed as SciPy sums them."""
    # SciPy's conversions trust the indices, and its checks and sums change the matrix. So they get a copy.
    own = copy.copy(matrix) if matrix.format in ("csr", "csc") else matrix.copy()
    if hasattr(own, "check_format"):
        own.check_format(full_check=True)
    if own.format != "csc":
        own = own.tocsr()
    if not own.has_canonical_format:
        own = own.copy()
        own.sum_duplicates()
    major = np.repeat(np.arange(len(own.indptr) - 1, dtype=np.uint32), np.diff(own.indptr))
    return (major, own.indices, own.data) if own.format == "csr" else (own.indices, major, own.data)


def _of_frame(name: str, frame: Any, may_have_gaps: bool) -> Numbers:
    types = set(frame.dtypes)
    if len(types) == 1 and isinstance(types.pop(), np.dtype):
        array = frame.to_numpy()
    else:
        # One array for columns of several types would round them.
        columns = [list(column.array) for _, column in frame.items()]
        missing = sys.modules["pandas"].NA
        array = cells(name, [[None if cell is missing else cell for cell in column] for column in columns]).T
    result = _of_dense(name, array, may_have_gaps)
    result.row_labels, result.column_labels = (
        [str(label).encode(errors="replace").decode() for label in axis] for axis in (frame.index, frame.columns)
    )
    return result


def doubles(matrix: Any) -> NDArray[np.float64]:
    """The contiguous doubles that `linear_sum_assignment` solves, with the exceptions that SciPy's raises."""
    if isinstance(matrix, np.ndarray | memoryview):
        array = np.asarray(matrix).astype(np.float64, casting="safe", copy=False)
    else:
        array = np.asarray(matrix, np.float64)
    if array.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {array.ndim} array")
    return np.require(array, requirements=["A"] if array.flags.f_contiguous else ["C", "A"])
