"""Repairs a nonlinear system with dvsf, and integrates it with IDAS through CasADi.

It needs `pip install casadi sympy`. Index reduction trusts structural analysis, which is wrong on both systems here
until they are repaired.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import casadi
import dvsf
import numpy as np
import sympy
from sympy import Eq, Function, Rational, cos, exp, pi, sin

t = sympy.Symbol("t")

System = tuple[list[Any], list[Any], dict[Any, float]]


def transistor_amplifier() -> System:
    """The equations, the unknowns and the start. Three floating capacitors hide three constraints."""
    u = [Function(f"u{k}")(t) for k in range(1, 9)]
    c = [Rational(k, 10**6) for k in range(1, 6)]
    r0, r, supply, alpha = 1000, 9000, 6, Rational(99, 100)
    first, second = ((exp((u[k] - u[k + 1]) / Rational(26, 1000)) - 1) / 10**6 for k in (1, 4))
    across = [(u[k] - u[k + 1]).diff(t) for k in (0, 3, 6)]
    equations = [
        Eq(c[0] * across[0], (sin(200 * pi * t) / 10 - u[0]) / r0),
        Eq(c[0] * across[0], (2 * u[1] - supply) / r + (1 - alpha) * first),
        Eq(c[1] * u[2].diff(t), first - u[2] / r),
        Eq(c[2] * across[1], (supply - u[3]) / r - alpha * first),
        Eq(c[2] * across[1], (2 * u[4] - supply) / r + (1 - alpha) * second),
        Eq(c[3] * u[5].diff(t), second - u[5] / r),
        Eq(c[4] * across[2], (supply - u[6]) / r - alpha * second),
        Eq(c[4] * across[2], u[7] / r),
    ]
    return equations, u, dict(zip(u, [0, 3, 3, 6, 3, 3, 6, 0], strict=True))


def robot_arm() -> System:
    """Campbell and Griepentrog's arm with a flexible joint, whose tip follows a given path."""
    x1, x2, x3, u1, u2 = unknowns = [Function(name)(t) for name in ("x1", "x2", "x3", "u1", "u2")]
    a, b, c, d = (top / (2 - cos(x3) ** 2) for top in (2, cos(x3), sin(x3), sin(x3) * cos(x3)))
    first, both, spring = x1.diff(t) ** 2, (x1 + x3).diff(t) ** 2, 2 * x3 - x2
    swing = 2 * c * both + d * first
    equations = [
        Eq(x1.diff(t, 2), swing + spring * (a + 2 * b) + a * (u1 - u2)),
        Eq(x2.diff(t, 2), -swing + spring * (1 - 3 * a - 2 * b) - a * u1 + (a + 1) * u2),
        Eq(x3.diff(t, 2), -swing + spring * (a - 9 * b) - 2 * c * first - d * both - (a + b) * (u1 - u2)),
        Eq(cos(x1) + cos(x1 + x3), cos(1 - exp(t)) + cos(1 - t)),
        Eq(sin(x1) + sin(x1 + x3), sin(1 - exp(t)) + sin(1 - t)),
    ]
    return equations, unknowns, dict(zip(unknowns, [0, 0.95375, 1, -4.27813, -0.74375], strict=True))


def offsets(residuals: Sequence[Any], unknowns: Sequence[Any]) -> tuple[list[int], list[int]]:
    """Pryce's structural analysis: how often to differentiate each equation, and each unknown's highest derivative."""

    def order(residual: Any, x: Any) -> float:
        orders = [part.derivative_count for part in residual.atoms(sympy.Derivative) if part.expr == x]
        return float(max(orders, default=0)) if residual.has(x) else -np.inf

    signature = np.array([[order(residual, x) for x in unknowns] for residual in residuals])
    rows, columns = dvsf.linear_sum_assignment(signature, maximize=True)
    c = np.zeros(len(rows))
    while True:
        d = (signature + c[:, None]).max(axis=0)
        c, earlier = d[columns] - signature[rows, columns], c
        if (c == earlier).all():
            return list(map(int, c)), list(map(int, d))


def integrate(equations: Sequence[Any], unknowns: Sequence[Any], start: dict[Any, float], end: float) -> list[float]:
    """The value of each unknown at the time `end`, from a consistent point at 0 that is near `start`."""
    residuals = [equation.lhs - equation.rhs for equation in equations]
    c, d = offsets(residuals, unknowns)
    # The highest derivatives are the algebraic variables of IDAS, and the lower ones are its states.
    states = [x.diff(t, k) for x, order in zip(unknowns, d, strict=True) for k in range(order)]
    parts = states + [x.diff(t, order) for x, order in zip(unknowns, d, strict=True)]
    time, values = casadi.SX.sym("t"), casadi.SX.sym("v", len(parts))
    x, z = values[: len(states), 0], values[len(states) :, 0]
    slopes = values[[parts.index(state.diff(t)) for state in states], 0]

    symbols = {part: sympy.Dummy() for part in parts}
    functions = {name: getattr(casadi, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "tanh")}
    plain = [residual.xreplace(symbols) for residual in residuals]
    evaluate = sympy.lambdify([t, *symbols.values()], plain, [functions, "math"], cse=True)
    constraints, highest = [], []
    for residual, count in zip(evaluate(time, *casadi.vertsplit(values)), c, strict=True):
        for _ in range(count):
            constraints.append(residual)
            residual = casadi.jtimes(residual, casadi.vertcat(x, time), casadi.vertcat(slopes, 1))
        highest.append(residual)

    # Newton's method, in which a given value is far more costly to move than any other.
    everything = casadi.vertcat(*constraints, *highest)
    linearised = casadi.Function("linearised", [time, values], [everything, casadi.jacobian(everything, values)])
    point = np.array([start.get(part, 0.0) for part in parts], dtype=float)
    freedom = np.array([1e-4 if part in start else 1.0 for part in parts])
    for _ in range(50):
        error, jacobian = (matrix.full() for matrix in linearised(0, point))
        sizes = np.linalg.norm(jacobian * freedom, axis=1, keepdims=True)
        point -= freedom * np.linalg.lstsq(jacobian * freedom / sizes, error / sizes, rcond=None)[0].ravel()

    dae = {"t": time, "x": x, "z": z, "ode": slopes, "alg": casadi.vertcat(*highest)}
    options = {"abstol": 1e-11, "reltol": 1e-11, "max_num_steps": 10**6, "suppress_algebraic": True}
    last = casadi.integrator("idas", "idas", dae, 0, end, options)(x0=point[: len(states)], z0=point[len(states) :])
    found = np.concatenate([last[kind].full().ravel() for kind in ("xf", "zf")])
    return [float(found[parts.index(unknown)]) for unknown in unknowns]


def repair_and_integrate(system: System, end: float) -> list[float]:
    """The original unknowns at the time `end`."""
    equations, unknowns, start = system
    repaired = dvsf.reduce(equations, unknowns=unknowns, start=start)
    return integrate(repaired, repaired.unknowns, repaired.start, end)[: len(unknowns)]


if __name__ == "__main__":
    print(f"amplifier: u1(0.2) = {repair_and_integrate(transistor_amplifier(), 0.2)[0]:.9f}")
    print(f"robot arm: x1(0.5) = {repair_and_integrate(robot_arm(), 0.5)[0]:.9f}")
