"""loadtxt.py COSTS: the time to load a table with numpy and to solve it with scipy."""

import json
import sys
import time

import numpy as np
from scipy.optimize import linear_sum_assignment


def main(path: str) -> None:
    start = time.perf_counter()
    rows, columns = linear_sum_assignment(np.loadtxt(path))
    seconds = time.perf_counter() - start
    print(json.dumps({"pairs": np.column_stack([rows, columns]).tolist(), "seconds": {"solve": seconds}}))


if __name__ == "__main__":
    main(sys.argv[1])
