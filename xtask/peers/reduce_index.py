"""reduce_index.py CHAIN: the time that CasADi takes to reduce the index of a chain of as many pendulums."""

import json
import sys
import time
from importlib.metadata import version
from pathlib import Path

import casadi


def main(path: str) -> None:
    n = Path(path).read_text().count("^2 = 1")
    state, slope, force = casadi.SX.sym("x", 4 * n), casadi.SX.sym("dx", 4 * n), casadi.SX.sym("f", n)
    equations = [slope[: 2 * n] - state[2 * n :]]
    lengths = casadi.SX(-1)
    for axis, gravity in enumerate([0, 9.81]):
        position = state[axis * n : (axis + 1) * n]
        rods = position - casadi.vertcat(0, position[:-1])
        pull = force * rods
        equations.append(slope[(2 + axis) * n : (3 + axis) * n] + pull - casadi.vertcat(pull[1:], 0) + gravity)
        lengths += rods**2
    dae = {"x_impl": state, "dx_impl": slope, "z": force, "alg": casadi.vertcat(*equations, lengths)}
    start = time.perf_counter()
    _, statistics = casadi.dae_reduce_index(dae)
    seconds = time.perf_counter() - start
    print(json.dumps({"index": statistics["index"], "version": version("casadi"), "seconds": {"solve": seconds}}))


if __name__ == "__main__":
    main(sys.argv[1])
