"""splu.py E.mtx A.mtx: one floating-point LU of E - A, by SuperLU. It is a yardstick, and answers nothing."""

import json
import sys
import time

import numpy as np
import scipy.io
import scipy.sparse.linalg


def main(e_path: str, a_path: str) -> None:
    matrix = (scipy.io.mmread(e_path) - scipy.io.mmread(a_path)).astype(float).tocsc()
    start = time.perf_counter()
    factors = scipy.sparse.linalg.splu(matrix)
    seconds = time.perf_counter() - start
    ones = np.ones(matrix.shape[0])
    if not np.allclose(factors.solve(matrix @ ones), ones, atol=1e-4):
        sys.exit("the factors do not solve the system")
    print(json.dumps({"seconds": {"solve": seconds}, "entries": factors.nnz, "version": scipy.__version__}))


if __name__ == "__main__":
    main(*sys.argv[1:])
