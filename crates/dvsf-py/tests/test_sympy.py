"""SymPy's equations and matrices, in and out."""

import random
from itertools import count, pairwise

import numpy as np
import pytest
import sympy
from sympy import Derivative, Eq, Function, Heaviside, I, IndexedBase, Matrix, Rational, Symbol, cos, exp, sin, symbols

import dvsf

t, n, s, z, a, b = symbols("t n s z a b")
x, y, f, g = symbols("x y f g", cls=Function)
u, v = symbols("u v")
X = IndexedBase("X")


def counts(result):
    return result.dof, result.index, result.structural


@pytest.mark.parametrize(
    ("system", "unknowns", "expected"),
    [
        (x(t).diff(t, 2) + a * x(t), None, (2, 0, 2)),
        ([Eq(x(t) + t * y(t), f(t)), Eq(x(t).diff(t) + t * y(t).diff(t), g(t))], [x, y], (0, 2, 1)),
        ([x(t) + t * y(t), Derivative(x(t) + t * y(t), t) + y(t)], [x(t), y(t)], (0, 2, 1)),
        (Eq(Matrix([x(t), y(t)]).diff(t), Matrix([[0, 1], [-a, 0]]) * Matrix([x(t), y(t)])), None, (2, 0, 2)),
        (Matrix([x(t).diff(t) - y(t), x(t) - sin(t)]), None, (0, 2, 0)),
        ([Eq(Derivative(u, t), v), Eq(Derivative(v, t), -u)], [u, v], (2, 0, 2)),
        ([s * x(t).diff(t) - z * x(t)], None, (1, 0, 1)),
        ([a * x(t) - 1], None, (0, 1, 0)),
        ([x(s).diff(s) - s * x(s)], None, (1, 0, 1)),
        ([(s**2 + a) * x(s) - f(s)], [x], (2, 0, 2)),
        ([s * u - v, s * v + u], None, (2, 0, 2)),
        ([x(n + 2) - n * x(n + 1) - x(n - 1)], None, (3, None, 3)),
        ([X[n + 1] - a * X[n]], None, (1, None, 1)),
        ([X[1] * x(t).diff(t) - X[2] * x(t)], None, (1, 0, 1)),
        ([(I * x(t) + y(t)).diff(t), (I * y(t) - x(t)).diff(t) + Symbol("i") * x(t)], None, (1, 1, 2)),
        ([(sin(t) ** 2 + cos(t) ** 2 - 1) * x(t).diff(t) + exp(-t / a) * x(t)], None, (0, 1, 0)),
        ([z * u - v, z * v - u], [u, v], (2, None, 2)),
        ([s * x(s) + x(s) - f(s).diff(s) - f(s + 1)], [x], (1, 0, 1)),
        ([X[sympy.Idx("k") + 1] - X[sympy.Idx("k")]], None, (1, None, 1)),
        ([u + v - Heaviside(t), u - v], [u, v], (0, 1, 0)),
        ([x(t).diff(t) + f(0) + Symbol("e") * 2e-5 * x(t)], [x], (1, 0, 1)),
        ([(x(t) - Heaviside(t - 1)) / a + x(t).diff(t) - sympy.Piecewise((1, t < 1), (0, True))], None, (1, 0, 1)),
    ],
    ids=count(),
)
def test_equations_have_their_known_counts(system, unknowns, expected):
    assert counts(dvsf.dof(system, unknowns=unknowns)) == expected


def test_any_name_stays_one_symbol():
    names = [r"\theta", "theta", "a b", "a_b", "a;[[1]]", "#", "", "1", "x²", "x'", "pi", "sin", "der", "I", "D", "let"]
    factors = [*map(Symbol, names), sympy.Dummy("d"), sympy.Dummy("d")]
    product = sympy.prod(p - q for p, q in pairwise(factors[:4]))
    unknown = Function(r"\dot{q}")(Symbol(r"\tau"))
    for p, q in pairwise(factors):
        assert dvsf.dof((p - q) * unknown.diff() + unknown).dof == 1
    assert dvsf.dof(product * unknown.diff() + unknown, set={factors[0]: 1, "theta": 1}).dof == 0


def test_values_may_be_expressions():
    system = (a - 2 * b) * x(t).diff(t) + x(t)
    assert [dvsf.dof(system, set=values).dof for values in ({a: 1}, {a: 2 * b}, {a: 1, b: Rational(1, 2)})] == [1, 0, 0]


def test_shared_parts_are_not_expanded():
    coefficient = t
    for _ in range(40):
        coefficient = sympy.Add(sympy.Mul(2, coefficient, evaluate=False), coefficient, evaluate=False)
    assert dvsf.dof([sympy.Mul(coefficient, Derivative(x(t), t), evaluate=False)], unknowns=[x]).dof == 1


@pytest.mark.parametrize("third", [1 / 3, sympy.Float(1 / 3), Rational(1, 3).evalf(6), np.float32(1 / 3)])
def test_floats_are_rounded_data_at_their_own_precision(third):
    system = Matrix([(a * x(t) + y(t)).diff(t), (x(t) + 3 * y(t)).diff(t) + x(t)])
    for given, values in (system.subs(a, third), None), (system, {a: third}):
        with pytest.warns(dvsf.InputWarning):
            result = dvsf.dof(given, set=values)
        assert (result.dof, result.as_written.dof) == (1, 2)


@pytest.mark.parametrize(
    ("given", "keywords", "message"),
    [
        ([u - a * v, v + a * u], {"unknowns": [u, v]}, "algebraic, with the constant a"),
        (Matrix([[s**2 + t]]), {"operator": "D = diff(t)"}, "D does not occur"),
        (Matrix([s * u - v, s * v + u]), {}, "give unknowns="),
    ],
)
def test_a_likely_misreading_warns(given, keywords, message):
    with pytest.warns(dvsf.InputWarning, match=message):
        dvsf.dof(given, **keywords)


@pytest.mark.parametrize(
    ("system", "unknowns", "message"),
    [
        ([x(t).diff(t) - f(t)], None, "unknowns are not clear"),
        ([x(t).diff(t) == y(t)], [x], "equation 1.*Eq"),
        ([x(t), y(t).diff(t) - g(x(t))], [x, y], "equation 2"),
        ([x(t).diff(t) - x(Symbol("t", real=True))], None, "two different symbols are named t"),
        ([x(t).diff(t) - Symbol("x")], [x], "two different symbols are named x"),
        ([x(t, a).diff(t)], None, "one variable"),
        ([x(t).diff(t) - y(a)], [x, y], "one variable"),
        ([x(t).diff(t) + x(t - 1)], None, "equation 1"),
        ([x(t), Heaviside(t) * y(t).diff(t)], None, "equation 2: Heaviside"),
        ([Heaviside(t) * x(t).diff(t) + Heaviside(t)], None, "Heaviside"),
        ([sympy.Integral(x(t), t) + x(t)], None, "Integral"),
        ([Derivative(x(t) ** 2, x(t))], None, "doit"),
        ([x(t) + sympy.oo], None, "not a finite"),
        ([x(t) > 0], None, "not a scalar expression"),
        ([x(t), "y(t)"], None, "equation 2.*str"),
        ([x(t)], [x(t), x], "twice"),
        ([x(t)], ["x"], "not an unknown"),
        ([X[n + 1] - X[n], Eq(X[0], 1)], [X], "initial and boundary"),
        ([Derivative(u, t, 2) + u - f(t)], None, "u is differentiated"),
        ([Derivative(x(t), (t, n)) + x(t)], None, "Derivative"),
        ([(f(a) - f(b)) * x(t).diff(t) + x(t)], [x], "equation 1"),
        ([Eq(sympy.MatrixSymbol("A", n, n), sympy.MatrixSymbol("B", n, n))], None, "size"),
        (Matrix([[s, 1], [1, s]]), [x(t), y(t)], "no unknown occurs"),
        ([x(t) * 10**200_000], None, "limit"),
    ],
    ids=count(),
)
def test_doubtful_equations_are_refused(system, unknowns, message):
    with pytest.raises(dvsf.InputError, match=f"(?s){message}"):
        dvsf.dof(system, unknowns=unknowns)


@pytest.mark.parametrize("seed", range(10))
def test_a_degree_is_that_of_sympys_determinant(seed):
    rng = random.Random(seed)
    upper = Matrix(3, 3, lambda i, j: int(i == j) + bool(i < j) * rng.randint(-2, 2) * s ** rng.randint(0, 2) * a)
    matrix = upper * Matrix(3, 3, lambda i, j: Rational(rng.randint(1, 9), 2) * s ** rng.randint(0, 1))
    assert dvsf.det(matrix).degree == sympy.degree(matrix.expand().det(method="berkowitz").expand(), s)


def test_a_matrix_in_z_is_a_difference_system():
    result = dvsf.dof(Matrix([[a * z**2 + z]]))
    assert (result.dof, result.discrete) == (1, True)


def test_a_pencil_in_t_varies_with_time():
    E, A = Matrix([[0, 0], [1, t]]), [[-1, -t], [0, 0]]
    result = dvsf.dof(E, A, certificate=True)
    assert counts(result) == (0, 2, 1) and "D = diff(t)" in str(result)
    assert dvsf.verify(result, E, A)
    assert dvsf.dof(E, A, operator="s").dof is None
    assert dvsf.dof(Matrix([[s]]), [[1]]).dof == 1
    assert dvsf.dof(dvsf.polynomial([[a]], [[0]], [[t]])).dof == 2


def test_the_order_of_operators_is_kept_or_stated():
    D, T = symbols("D t", commutative=False)
    assert dvsf.det(Matrix([[D * T - T * D]]), operator="D = diff(t)").degree == 0
    assert dvsf.det(Matrix([[1, T], [D, D * T]]), operator="D = diff(t)").singular
    with pytest.warns(dvsf.InputWarning, match="put on its left"):
        assert dvsf.det(Matrix([[1, t], [s, s * t]]), operator="s = diff(t)").degree == 0
    i, j, k = symbols("i j k", commutative=False)
    assert dvsf.det(Matrix([[(i * j - k) * s + 1]]), field="H").degree == 0


def test_symbols_that_do_not_commute():
    p, q = symbols("p q", commutative=False)
    assert dvsf.ncrank(Matrix([[p * q - q * p]])).nc_rank == 1
    assert dvsf.ncrank(Matrix([[(p + p * q**-1 * p) ** -1 + (p + q) ** -1 - p**-1]])).nc_rank == 0
    assert dvsf.ncrank(Matrix([[0, a, b], [-a, 0, u], [-b, -u, 0]])).nc_rank == 3
    assert dvsf.edmonds(Matrix([[a * p * s**3, q], [q * s**5, p / s]])).degree == 5
    assert dvsf.ncrank(Matrix([[u, a * u], [v, a * v]]), symbols=[u, v]).nc_rank == 1


@pytest.mark.parametrize(
    ("question", "matrices", "keywords", "message"),
    [
        ("dof", [Matrix([[s + t]])], {}, "vary with t"),
        ("dof", [Matrix([[n]]), [[1]]], {"discrete": True}, "vary with n"),
        ("det", [Matrix([[a + b]])], {}, "which of a, b"),
        ("det", [Matrix([[s * f(a)]])], {}, "no variable"),
        ("det", [Matrix([[(s + t) ** 2]])], {"operator": "s = diff(t)"}, r"entry \[0, 0\]: SymPy has lost"),
        ("det", [Matrix([[s, 0], [0, sympy.log(s)]])], {}, r"entry \[1, 1\]"),
        ("det", [Matrix([[s * Symbol("p", commutative=False)]])], {}, "does not commute"),
        ("dof", [Matrix([[s + n]])], {}, r"shift\(n\)"),
        ("dof", [Matrix([x(t).diff(t) - y(t), y(t).diff(t)]), Matrix([x(t), y(t)])], {}, "unknowns="),
        ("dof", [x(t) - Heaviside(t - a)], {"set": {a: 1}}, "inside Heaviside"),
        ("det", [[[sympy.Poly(s + 1, s, modulus=2)]]], {}, "modulus"),
        ("ncrank", [Matrix([[a]])], {"symbols": [b]}, "none of symbols="),
        ("ncrank", [Matrix([[a * b]])], {}, "lost the order"),
        ("dof", [Matrix([[1]]), Matrix([[1, 2]])], {}, "A: the sizes differ"),
    ],
    ids=count(),
)
def test_doubtful_matrices_are_refused(question, matrices, keywords, message):
    with pytest.raises(dvsf.InputError, match=message):
        getattr(dvsf, question)(*matrices, **keywords)


@pytest.mark.parametrize(
    ("variable", "operate", "solution"),
    [
        (t, lambda e: Derivative(e, t), (sin(t), t**3)),
        (t, lambda e: Derivative(e, t, 5), (f(2 * t) + g(t), sympy.sqrt(t) + sympy.tan(t))),
        (t, lambda e: Derivative(e, t), (sympy.erf(t), I * exp(-t / a) + sympy.pi)),
        (n, lambda e: e.subs(n, n + 1), (2**n / n, f(n))),
        (n, lambda e: e.subs(n, n - 2), ((-1) ** n, sympy.factorial(n))),
        (s, lambda e: s * e, (exp(-s) / s, f(s))),
        (z, lambda e: e / z, (1 / (z - 1), f(z))),
    ],
    ids=count(),
)
def test_a_planted_solution_satisfies_the_reduced_equations(variable, operate, solution):
    unknowns = [x(variable), y(variable)]
    weight = a if variable in (s, z) else a + variable
    first = operate(unknowns[0]) + weight * operate(unknowns[1]) + unknowns[1]
    planted = {x: sympy.Lambda(variable, solution[0]), y: sympy.Lambda(variable, solution[1])}
    system = [Eq(left, left.subs(planted).doit()) for left in (first, operate(first) / 3 + unknowns[0])]
    reduced = dvsf.reduce(system, unknowns=unknowns)
    assert isinstance(reduced, list) and len(reduced) == 2
    for equation in reduced:
        assert (equation.lhs - equation.rhs).subs(planted).doit().expand().simplify() == 0
    before, after = dvsf.dof(system, unknowns=unknowns), dvsf.dof(reduced)
    assert before.structural > before.dof == after.dof == after.structural


def test_a_reduced_matrix_keeps_its_determinant():
    matrix = Matrix([[s, s**2 / a], [a, s + 1]])
    reduced = dvsf.reduce(matrix).matrix
    assert reduced != matrix and (reduced.det() / matrix.det()).simplify().is_constant(s)
    assert dvsf.dof(reduced).structural == 1
