"""The questions, each with the options of the program's command of the same name."""

from __future__ import annotations

import os
import sys
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _input, _native
from ._call import ask
from ._errors import InputError, InputTypeError
from ._options import Options
from ._results import Assignment, Det, Dof, Edmonds, NcRank, ReducedEquations, Reduction, Result, Smith, Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack


def dof(
    E: Any,
    A: Any = None,
    *,
    discrete: bool = False,
    special: bool = False,
    tolerance: float | None = None,
    certificate: bool = False,
    **options: Unpack[Options],
) -> Dof:
    """The degrees of freedom and the index of a differential or difference system, and the equations behind them.

    Give the matrices of E x' = A x, or one argument: SymPy equations, a SymPy matrix of operators, the text of a
    problem, a Path, or a `polynomial`. For floats the attributes hold the answer for the model that they were rounded
    from, and `as_written` holds the other.

    discrete: read E x' as E x(n + 1), and a commuting operator as the shift.
    special: also find the values of the parameters at which the count changes.
    tolerance: the relative size of the rounding errors in the numbers; 0 takes them as exact.
    certificate: make a proof for `verify`.
    options: see `Options`.

    >>> from sympy import Eq, Function, symbols
    >>> t = symbols("t")
    >>> x, y = Function("x")(t), Function("y")(t)
    >>> result = dof([Eq(x + t*y, 0), Eq(x.diff(t) + t*y.diff(t) + 2*y, 0)], unknowns=[x, y])
    >>> result.dof, result.index, result.structural
    (0, 2, 1)
    """
    source = _input.problem("dof", E, A, options, discrete)
    reply = ask(
        "dof", source, options, discrete=discrete, special=special, tolerance=tolerance, certificate=certificate
    )
    return Dof(reply, source.has_floats())


def reduce(
    E: Any, A: Any = None, *, discrete: bool = False, tolerance: float | None = None, **options: Unpack[Options]
) -> Any:
    """A system with the same solutions, on which structural analysis is right. It takes what `dof` takes.

    SymPy equations give `ReducedEquations`, a list of equations. Other input gives a `Reduction`.

    >>> from sympy import Eq, Function, symbols
    >>> t = symbols("t")
    >>> x, y, f = (Function(name)(t) for name in "xyf")
    >>> reduce([Eq(x + t*y, f), Eq(x.diff(t) + t*y.diff(t), 0)], unknowns=[x, y]).equations
    [Eq(t*y(t) + x(t), f(t)), Eq(-y(t), -Derivative(f(t), t))]
    """
    source = _input.problem("reduce", E, A, options, discrete)
    reply = ask("reduce", source, options, discrete=discrete, tolerance=tolerance)
    if source.sympy is None:
        return Reduction(reply)
    from ._sympy import reduced

    if source.sympy.unknowns:
        equations = ReducedEquations(reply)
        if equations.nonlinear:
            found, equations.unknowns, equations.start = reduced.nonlinear(
                equations.problem, equations.new_unknowns, source.sympy
            )
        else:
            found, equations.unknowns = reduced.equations(reply, source.sympy), source.sympy.unknowns
            equations.start = {}
        equations.extend(found)
        return equations
    reduction = Reduction(reply)
    reduction.matrix = reduced.matrix(reply, source.sympy)
    return reduction


def det(
    E: Any,
    A: Any = None,
    *,
    at: Any = None,
    bound: int | None = None,
    method: str = "auto",
    tolerance: float | None = None,
    certificate: bool = False,
    **options: Unpack[Options],
) -> Det:
    """The degree of the Dieudonné determinant of a matrix or of sE - A, or its order at a point.

    at: work at this point instead of at infinity.
    bound: stop the search at this valuation, which is the order at a point or minus the degree.
    method: "auto", "relax", "faithful" or "expand".
    tolerance, certificate, options: as for `dof`.

    >>> det("operator: D = diff(t); [[1, -t], [D, -t*D]]").degree
    0
    >>> det("[[s^2, s], [0, s + 1]]", at=0).order
    2
    """
    source = _input.problem("det", E, A, options)
    reply = ask("det", source, options, at=at, bound=bound, method=method, tolerance=tolerance, certificate=certificate)
    return Det(reply, source.has_floats())


def smith(
    E: Any,
    A: Any = None,
    *,
    at: Any = None,
    bound: int | None = None,
    minors: bool = False,
    method: str = "auto",
    tolerance: float | None = None,
    certificate: bool = False,
    **options: Unpack[Options],
) -> Smith:
    """The Smith–McMillan exponents of a matrix of any shape, at infinity or at a point.

    minors: also give rows and columns whose minors have the least valuation of each size.
    method: "auto", "expand" or "eliminate".
    at, bound, tolerance, certificate, options: as for `det`.

    >>> smith("[[s, 1], [0, s]]", at=0).exponents
    [0, 2]
    """
    source = _input.problem("smith", E, A, options)
    own = {"at": at, "bound": bound, "minors": minors, "method": method, "tolerance": tolerance}
    return Smith(ask("smith", source, options, certificate=certificate, **own), source.has_floats())


def ncrank(matrix: Any, *, method: str = "auto", certificate: bool = False, **options: Unpack[Options]) -> NcRank:
    """The rank of a matrix in symbols that do not commute: a SymPy matrix, a text, a Path or a `symbolic`.

    method: "auto", "blowup", "scaling" or "deterministic".
    certificate, options: as for `dof`.

    >>> from sympy import Matrix, symbols
    >>> x, y, z = symbols("x y z", commutative=False)
    >>> result = ncrank(Matrix([[0, x, y], [-x, 0, z], [-y, -z, 0]]))
    >>> result.nc_rank, result.rank
    (3, 2)
    """
    source = _input.problem("ncrank", matrix, None, options)
    return NcRank(ask("ncrank", source, options, method=method, certificate=certificate))


def edmonds(
    matrix: Any,
    *,
    commutative: bool = False,
    minors: bool = False,
    method: str = "auto",
    oracle: str = "auto",
    certificate: bool = False,
    **options: Unpack[Options],
) -> Edmonds:
    """Weighted Edmonds' problem: the degree in s of the determinant of a matrix in symbols, given as for `ncrank`.

    commutative: let the symbols commute.
    minors: also give the largest degree of the minors of each size, for a matrix of any shape.
    method: "auto", "relax" or "expand".
    oracle: the method of `ncrank` that finds each rank.
    certificate, options: as for `dof`.

    >>> edmonds("symbols: x, y; [[x*s^3, y], [y*s^5, x]]").degree
    5
    """
    source = _input.problem("edmonds", matrix, None, options)
    own = {"commutative": commutative, "minors": minors, "method": method, "oracle": oracle}
    return Edmonds(ask("edmonds", source, options, certificate=certificate, **own))


def assign(
    costs: Any,
    maximize: bool = False,
    *,
    method: str = "auto",
    header: bool | None = None,
    labels: bool | None = None,
    edges: bool = False,
    certificate: bool = False,
    **options: Unpack[Options],
) -> Assignment:
    """The best assignment of rows to columns with as many pairs as possible, and the duals that prove it.

    `costs` is a matrix, a data frame, or a table as a text or a Path. A cell is no edge if it is infinite, masked or
    None, or is not stored in a sparse matrix. If no matching is complete, `hall_violator` says why.

    method: "auto", "paths" or "scaling".
    header, labels: whether the first row, and the first column, of a text or a file are names.
    edges: whether each line of a text or a file is a row, a column and a cost.
    certificate, options: as for `dof`.

    >>> result = assign([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    >>> result.cost, result.pairs
    (5, [[0, 1], [1, 0], [2, 2]])
    >>> sum(result.row_duals) + sum(result.column_duals)
    5
    >>> assign([[1, None], [2, None]]).hall_violator
    {'members': [0, 1], 'neighbours': [0], 'side': 'rows'}
    """
    source = _input.table(costs)
    own = {"maximize": maximize, "method": method, "header": header, "labels": labels, "edges": edges}
    reply = ask("assign", source, options, certificate=certificate, **own)
    result = Assignment(reply)
    optimum = reply.optimum()
    assert optimum is not None
    has_floats = source.has_floats()

    def typed(number: Fraction) -> int | Fraction | float:
        if number.denominator == 1 and not has_floats:
            return number.numerator
        is_exact = source.arrays and not has_floats
        return number if is_exact or abs(number) > sys.float_info.max else float(number)

    result.cost = typed(optimum[0])
    result.row_duals, result.column_duals = (list(map(typed, duals)) for duals in optimum[1:])
    return result


def verify(
    certificate: Result | str | os.PathLike[str],
    E: Any,
    A: Any = None,
    *,
    header: bool | None = None,
    labels: bool | None = None,
    edges: bool = False,
    **options: Unpack[Options],
) -> Verdict:
    """Whether a certificate proves its claim about an input, which is given as it was to its question.

    `certificate` is a result that has one, its text, or a Path. The verdict is true if it is valid.

    >>> proof = det("[[s, 1], [1, s]]", certificate=True)
    >>> bool(verify(proof, "[[s, 1], [1, s]]")), bool(verify(proof, "[[s, 1], [1, 0]]"))
    (True, False)
    """
    if isinstance(certificate, Result):
        if certificate.certificate is None:
            raise InputError("this result has no certificate", "certificate", "ask again with certificate=True")
        certificate = certificate.certificate
    proof = _input.stored([("certificate", certificate)])
    if proof is None:
        raise InputTypeError("a certificate is a result, a str or a Path", "certificate")
    kind = _native.certificate_kind(proof)
    if kind is None:
        # The verdict is that the certificate cannot be read, whatever the input is.
        source = proof
    else:
        source = _input.table(E) if kind == "assign" and A is None else _input.problem(kind, E, A, options)
    return Verdict(ask("verify", source, options, proof=proof, header=header, labels=labels, edges=edges))
