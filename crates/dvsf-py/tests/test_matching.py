"""Assignments against SciPy and brute force."""

import itertools
from fractions import Fraction
from itertools import count

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.sparse as sp

import dvsf


def outcome(solve, *arguments):
    try:
        rows, columns = solve(*arguments)
    except (TypeError, ValueError, OverflowError) as error:
        return type(error)
    return rows.tolist(), columns.tolist(), rows.dtype, columns.dtype


@pytest.mark.parametrize("seed", range(40))
def test_a_unique_optimum_is_scipys(seed):
    rng = np.random.default_rng(seed)
    table = rng.normal(size=rng.integers(1, 60, 2))
    table[rng.random(table.shape) < seed / 40] = np.inf
    for form in table, table.T, table[::-1, ::2], table.astype("f4"), table.astype(">f8"), table.tolist():
        assert outcome(dvsf.linear_sum_assignment, form) == outcome(scipy.optimize.linear_sum_assignment, form)
    assert outcome(dvsf.linear_sum_assignment, -table, True) == outcome(scipy.optimize.linear_sum_assignment, table)


@pytest.mark.parametrize("maximize", [False, 1])
@pytest.mark.parametrize(
    "table",
    [
        [[]],
        np.ones((0, 3)),
        np.ones((4, 4)),
        np.zeros((2, 5), bool),
        np.ones((5, 2), "u1"),
        [1, 2],
        3.0,
        None,
        np.ones((2, 2, 2)),
        [[1, 2], [3]],
        [["a"]],
        [["1", "2"]],
        np.array([["1"]]),
        [[None]],
        [[1j]],
        np.ones((2, 2), complex),
        np.ones((2, 2), object),
        np.ones((2, 2), np.longdouble),
        [[Fraction(1, 2), 0]],
        [[10**400]],
        [[np.nan, 1]],
        [[np.inf, 1]],
        [[-np.inf, 1]],
        [[np.inf, 1], [np.inf, 2]],
        np.ma.masked_equal([[1, 2], [3, 9]], 2),
        pd.DataFrame([[1, 2], [3, 9]]),
        pd.DataFrame({"a": [1.0, 2.0], "b": [True, False]}),
        pd.DataFrame([[1, 2], [3, 9]], dtype="Int64"),
        sp.eye_array(2),
    ],
    ids=count(),
)
def test_odd_input_fares_as_in_scipy(table, maximize):
    theirs = outcome(scipy.optimize.linear_sum_assignment, table, maximize)
    assert outcome(dvsf.linear_sum_assignment, table, maximize) == theirs


@pytest.mark.parametrize("seed", range(30))
def test_the_duals_prove_the_brute_force_optimum(seed):
    rng = np.random.default_rng(seed)
    table = [
        [Fraction(int(rng.integers(-9, 9)), int(rng.integers(1, 7))) for _ in range(5)] for _ in range(3 + seed % 3)
    ]
    sign = -1 if seed % 2 else 1
    totals = (sum(row[j] for row, j in zip(table, order, strict=False)) for order in itertools.permutations(range(5)))
    result = dvsf.assign(table, maximize=sign < 0)
    assert sign * result.cost == min(sign * total for total in totals)
    assert sum(result.row_duals) + sum(result.column_duals) == result.cost
    for (i, u), (j, v) in itertools.product(enumerate(result.row_duals), enumerate(result.column_duals)):
        assert sign * (table[i][j] - u - v) >= 0


@pytest.mark.parametrize(
    "table",
    [
        [[1, np.inf, np.inf], [0, np.inf, np.inf], [5, 2, 3]],
        [[1, None, None], [0, None, None], [5, 2, 3]],
        np.ma.masked_equal([[1, 9, 9], [0, 9, 9], [5, 2, 3]], 9),
        sp.csr_array(([1, 0, 5, 2, 3], ([0, 1, 2, 2, 2], [0, 0, 0, 1, 2]))),
    ],
)
def test_a_hall_violator_explains_an_incomplete_matching(table):
    result = dvsf.assign(table)
    assert (result.complete, result.cost, result.pairs) == (False, 2, [[1, 0], [2, 1]])
    assert (result.hall_violator.members, result.hall_violator.neighbours) == ([0, 1], [0])


def test_a_frame_keeps_its_labels():
    result = dvsf.assign(pd.DataFrame([[3.5, 1], [1, 4]], index=["Ada", "Bo"], columns=["wash", "dry"]))
    assert "Ada -> dry: 1" in str(result)
    assert (result.cost, type(result.cost), result.column_labels) == (2, float, ["wash", "dry"])


def test_a_cost_may_pass_every_machine_type():
    assert dvsf.assign([[10**5000]]).cost == 10**5000
    assert dvsf.assign([[1e308, None], [None, 1e308]]).cost == 2 * 10**308


def test_an_infinity_does_not_make_exact_costs_floats():
    assert dvsf.assign([[2**53 + 1, np.inf], [1, 0]]).cost == 2**53 + 1


@pytest.mark.parametrize("form", ["dia", "bsr"])
def test_a_zero_that_may_be_padding_is_refused(form):
    with pytest.raises(dvsf.InputError, match="stored zero"):
        dvsf.assign(sp.coo_array(([0, 5, 5, 1], ([0, 0, 1, 1], [0, 1, 0, 1]))).asformat(form))
