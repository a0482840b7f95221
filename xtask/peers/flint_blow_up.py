"""flint_blow_up.py A.dvsf D P: the rank modulo P of a hidden-blocks matrix with random D × D matrices for its symbols.

Only FLINT's rank is timed. Divided by D, it is a lower bound on the nc-rank, with no proof that it is attained.
"""

import json
import random
import re
import sys
import time
from pathlib import Path

import flint


def main(path: str, size: str, prime: str) -> None:
    d, p = int(size), int(prime)
    lines = [line for line in Path(path).read_text().splitlines() if line.endswith("],")]
    forms = [[re.findall(r"([-+]\d+)\*(\w)", entry) for entry in line[:-1].split(",")] for line in lines]
    point = {name: [[random.randrange(p) for _ in range(d)] for _ in range(d)] for name in "wxyz"}
    rows = []
    for row in forms:
        terms = [[(int(value), point[name]) for value, name in form] for form in row]
        for s in range(d):
            rows.append([sum(value * x[s][t] for value, x in form) % p for form in terms for t in range(d)])
    matrix = flint.nmod_mat(rows, p)
    start = time.perf_counter()
    rank = matrix.rank()
    seconds = time.perf_counter() - start
    print(json.dumps({"nc_rank": -(-rank // d), "seconds": {"solve": seconds}, "version": flint.__FLINT_VERSION__}))


if __name__ == "__main__":
    main(*sys.argv[1:])
