"""Matrices of every dtype and layout."""

from decimal import Decimal
from fractions import Fraction
from itertools import count

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import sympy

import dvsf

# det(sE - A) = (s + 1)(s - 1) - s^2 = -1 in the first two rows, and s - 2 in the third. With A transposed, it has
# degree 2.
E = np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
A = np.array([[0, 1, 0], [1, 2, 0], [3, 0, 2]])


def unaligned(matrix):
    return np.frombuffer(b"\0" + matrix.astype(float).tobytes(), offset=1).reshape(matrix.shape)


def repeated(matrix):
    rows, columns = np.nonzero(matrix)
    return sp.coo_array((np.tile(matrix[rows, columns] / 2, 2), (np.tile(rows, 2), np.tile(columns, 2))), matrix.shape)


FORMS = {
    **{name: lambda m, name=name: m.astype(name) for name in "i1 u1 i4 u8 >i8 f2 f4 >f4 f8 >f8 g c8 c16 G O".split()},
    **{name: lambda m, name=name: sp.coo_array(m).asformat(name) for name in "coo csr csc bsr dia dok lil".split()},
    "fortran": np.asfortranarray,
    "strided": lambda m: np.kron(m[::-1], np.ones((2, 2)))[::-2, ::2],
    "unaligned": unaligned,
    "masked": np.ma.masked_array,
    "spmatrix": sp.csr_matrix,
    "matrix": lambda m: sp.csr_matrix(m).todense(),
    "repeated": repeated,
    "lists": np.ndarray.tolist,
    "rows": tuple,
    "fractions": lambda m: [[Fraction(int(x), 1) for x in row] for row in m],
    "decimals": lambda m: [[Decimal(int(x)) for x in row] for row in m],
    "frame": pd.DataFrame,
    "mixed frame": lambda m: pd.DataFrame(m).astype({0: "float32", 1: "Int64"}),
    "repeated csc": lambda m: sp.csc_array(
        ((c := sp.csc_array(m / 2)).data.repeat(2), c.indices.repeat(2), 2 * c.indptr), m.shape
    ),
    "sympy frame": lambda m: pd.DataFrame(sympy.Matrix(m).tolist()),
    "sympy": sympy.Matrix,
    "sparse sympy": sympy.SparseMatrix,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_the_same_matrix(form):
    convert = FORMS[form]
    for pencil in (convert(E), convert(A)), (E, convert(A)):
        result = dvsf.dof(*pencil)
        assert (result.dof, result.index, result.structural) == (1, 2, 3)
    assert dvsf.det(convert(E), convert(A), at=2).order == 1
    # The third unknown occurs in no equation, and a transpose would hide that.
    assert dvsf.dof(convert(E[:2]), convert(A[:2])).undetermined == [2]


@pytest.mark.parametrize(
    "singular",
    [
        [[Fraction(1, 3), 1], [1, 3]],
        [[2**64 + 1, 1], [2**65 + 2, 2.0]],
        [[10**5000, 1], [10**10000, 10**5000]],
        [[Decimal("0.1"), 1], [1, 10]],
        [[np.float32(0.1), 1], [1, 10]],
        [np.array([0.1, 1], "f4"), np.array([1, 10], "f4")],
        np.array([[2**64 - 1, 3], [(2**64 - 1) // 3, 1]], "u8"),
        np.array([["0.1", "1"], ["1", "10"]], np.longdouble),
        [[1j, 1], [-1, 1j]],
        np.ones((2, 2), bool),
        pd.DataFrame({"a": [2**53 + 1, 3 * 2**53 + 3], "b": [1.0, 3.0]}),
    ],
    ids=count(),
)
def test_no_digit_is_lost(singular):
    assert dvsf.dof(singular, [[1, 0], [0, 1]], tolerance=0).dof == 1


def test_integers_vanish_in_a_finite_field_and_the_least_has_a_negative():
    assert dvsf.dof(sp.csr_array([[7]]), sp.csr_array([[1]]), field="GF(7)").dof == 0
    assert dvsf.det(sp.csr_array([[1]]), sp.csr_array([[-(2**63)]]), at=-(2**63)).order == 1


def test_a_fraction_is_not_rounded():
    result = dvsf.dof([[1, 1], [1, 1 + Fraction(1, 10**30)]], np.eye(2))
    assert (result.dof, result.rounded) == (2, None)


@pytest.mark.parametrize("dtype", ["f4", "f8", "c16"])
@pytest.mark.filterwarnings("ignore::dvsf.InputWarning")
def test_the_tolerance_follows_the_dtype(dtype):
    rng = np.random.default_rng(1)
    left, right = rng.uniform(1, 2, (3, 1)).astype(dtype), rng.uniform(1, 2, (1, 3)).astype(dtype)
    result = dvsf.dof(left @ right, np.eye(3, dtype=dtype))
    assert (result.dof, result.as_written.dof) == (1, 3)


def damaged(form, attribute, values):
    matrix = sp.eye_array(2).asformat(form)
    getattr(matrix, attribute)[:] = values
    return matrix


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 2], [3]], r"E\[1\]: this row has 1 entries"),
        ([1, 2], r"E\[0\].*not a row"),
        ([[1, "s"], [0, 1]], r"E\[0, 1\].*str"),
        ([[1, None], [0, 1]], r"E\[0, 1\].*NoneType"),
        ([[[1], [2]], [[3], [4]]], r"E\[0, 0\].*list"),
        ([[1, np.inf], [0, 1]], "E: .*inf"),
        ([[Decimal("1e999999999"), 0], [0, 1]], "limit"),
        (np.ones((2, 2, 2)), "dimensions"),
        (np.ones((3, 2)), "sizes differ"),
        (np.ones((2, 2), "m8[s]"), "timedelta"),
        (np.ones((2, 2), "i4,f4"), "void"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 2), "masked"),
        (np.broadcast_to(1.0, (10**7, 10**7)), "memory"),
        (np.broadcast_to(np.array(1, object), (10**7, 10**7)), "memory"),
        ([[0] * 10**6] * 10**6, "memory"),
        (sp.coo_array((10**12, 10**12)), "limit"),
        (damaged("csr", "indices", [0, 10**9]), "damaged"),
        (damaged("csc", "indptr", [0, 10**9, 2]), "damaged"),
        (damaged("coo", "row", [0, -5]), "damaged"),
        ({"E": 1}, "dict"),
        ("[[1]]", "all in memory"),
    ],
    ids=count(),
)
def test_a_bad_matrix_is_refused_by_name(matrix, message):
    with pytest.raises(dvsf.InputError, match=message):
        dvsf.dof(matrix, np.eye(2))


def test_frames_in_different_orders_are_refused():
    frame = pd.DataFrame(E, columns=list("xyz"))
    with pytest.raises(dvsf.InputError, match="another order"):
        dvsf.dof(frame, frame[list("zyx")])


def test_a_sparse_matrix_stays_sparse_and_unchanged():
    size = 100_000
    matrix = repeated(np.eye(2))
    assert dvsf.dof(sp.eye_array(size), sp.eye_array(size, k=1)).dof == size
    assert (dvsf.dof(matrix, matrix).dof, matrix.nnz) == (2, 4)


def test_symbolic_sums_have_weights_and_a_constant():
    unit = np.eye(3, dtype=int)
    skew = [np.outer(unit[i], unit[j]) - np.outer(unit[j], unit[i]) for i, j in [(0, 1), (0, 2), (1, 2)]]
    result = dvsf.ncrank(dvsf.symbolic(skew))
    assert (result.nc_rank, result.rank) == (3, 2)
    assert dvsf.edmonds(dvsf.symbolic(skew, [1, 10, 10**15])).degree == 10**15 + 11
    assert dvsf.ncrank(dvsf.symbolic(skew[:1], constant=sp.eye_array(3))).nc_rank == 3
