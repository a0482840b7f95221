"""assign.py COSTS SOLVER: the least cost of a perfect matching, by scipy, lap or OR-Tools.

COSTS is a CSV table of integers, or for OR-Tools also Matrix Market. Only the call that solves is timed.
"""

import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version

import numpy as np


def table(path: str) -> np.ndarray:
    return np.loadtxt(path, delimiter=",", dtype=np.float64)


def by_scipy(path: str) -> Callable[[], float]:
    from scipy.optimize import linear_sum_assignment

    costs = table(path)
    return lambda: costs[linear_sum_assignment(costs)].sum()


def by_lap(path: str) -> Callable[[], float]:
    from lap import lapjv

    costs = table(path)
    return lambda: lapjv(costs)[0]


def by_ortools(path: str) -> Callable[[], float]:
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    if path.endswith(".mtx"):
        rows, columns, costs = (np.loadtxt(path, skiprows=2, dtype=np.int64) - [1, 1, 0]).T
    else:
        costs = table(path)
        rows, columns = np.indices(costs.shape)
    solver = SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(rows.ravel(), columns.ravel(), costs.ravel().astype(np.int64))

    def solve() -> float:
        if solver.solve() != solver.OPTIMAL:
            sys.exit("OR-Tools found no optimum")
        return solver.optimal_cost()

    return solve


def main(path: str, name: str) -> None:
    prepare, package = {"scipy": (by_scipy, "scipy"), "lap": (by_lap, "lap"), "OR-Tools": (by_ortools, "ortools")}[name]
    solve = prepare(path)
    start = time.perf_counter()
    cost = solve()
    seconds = time.perf_counter() - start
    print(json.dumps({"cost": round(cost), "seconds": {"solve": seconds}, "version": version(package)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
