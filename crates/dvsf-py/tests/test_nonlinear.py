"""Nonlinear SymPy equations in and out, and the example that integrates them."""

import importlib.util
import math
from pathlib import Path

import pytest
from sympy import Abs, Eq, Function, Max, exp, sin, sqrt, symbols

import dvsf

t = symbols("t")
x, y, f = (Function(name)(t) for name in "xyf")


@pytest.fixture(scope="module")
def example():
    spec = importlib.util.spec_from_file_location("integrate", Path(__file__).parents[3] / "examples/integrate.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_the_pendulum():
    result = dvsf.dof([x.diff(t, 2) + f * x, y.diff(t, 2) + f * y - 9.8, Eq(sqrt(x**2 + y**2), 1)])
    assert (result.dof, result.index, result.nonlinear, result.proven) == (2, 3, True, False)
    assert "<svg" in result.plot()
    assert not dvsf.dof([x.diff(t) - x]).nonlinear


def test_branches():
    assert dvsf.dof([x.diff(t, 2) + Abs(x.diff(t)) * x.diff(t)]).dof == 2
    with pytest.raises(dvsf.InputError, match="branch"):
        dvsf.dof([x.diff(t) - y, Max(y, 0) - x])


def test_a_solution_satisfies_the_repaired_equations():
    taken = symbols("aux_1")
    sides = [y * x.diff(t) + y.diff(t), x * (y * x.diff(t) + y.diff(t)) + sin(y) + taken * x]
    solution = {x: exp(t), y: 2 + t}
    equations = [Eq(side, side.subs(solution).doit()) for side in sides]
    repaired = dvsf.reduce(equations, unknowns=[x, y], start={x: 1, y: 2, x.diff(t): 1})
    (new,) = repaired.unknowns[2:]
    assert str(new.func) != "aux_1" and set(repaired.start) == {x, y, x.diff(t), new}
    first, second, copy = (equation.lhs - equation.rhs for equation in repaired)
    solution[new] = -copy.subs(new, 0) / copy.diff(new)
    for residual in first, second:
        assert abs(residual.subs(solution).subs(solution).doit().subs({t: 0.3, taken: 5})) < 1e-12
    assert dvsf.dof(repaired).structural == dvsf.dof(equations).dof == 1


def test_a_start_is_checked():
    with pytest.raises(dvsf.InputError, match="does not occur"):
        dvsf.reduce([x.diff(t) - x**2], start={y: 1})
    with pytest.raises(dvsf.InputError, match="finite number"):
        dvsf.reduce([x.diff(t) - x**2], start={x: t})


def test_the_repaired_amplifier_matches_the_test_set(example):
    u1 = example.repair_and_integrate(example.transistor_amplifier(), 0.2)[0]
    assert u1 == pytest.approx(-0.005562145, rel=1e-5)


def test_the_repaired_robot_arm_follows_its_path(example):
    x1, _, x3, *_ = example.repair_and_integrate(example.robot_arm(), 0.5)
    assert (x1, x3) == pytest.approx((1 - math.exp(0.5), math.exp(0.5) - 0.5), rel=1e-6)
