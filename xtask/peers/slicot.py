"""slicot.py E.mtx A.mtx: the finite eigenvalues and the index of s E - A, by SLICOT's AG08BD."""

import json
import sys
import time

import numpy as np
import scipy.io
import scipy.sparse
import slycot


def main(e_path: str, a_path: str) -> None:
    e, a = (scipy.sparse.coo_array(scipy.io.mmread(path), dtype=float).toarray("F") for path in (e_path, a_path))
    size = len(a)
    # The wrapper wants an input and an output. Zero ones leave the eigenvalues alone.
    b, c, d = np.zeros((size, 1)), np.zeros((1, size)), np.zeros((1, 1))
    start = time.perf_counter()
    finite, *_, infinite_blocks, _ = slycot.ag08bd(size, size, 1, 1, a, e, b, c, d)
    seconds = time.perf_counter() - start
    answer = {"dof": len(finite), "index": int(max(infinite_blocks, default=0))}
    print(json.dumps({**answer, "seconds": {"solve": seconds}, "version": f"slycot {slycot.__version__}"}))


if __name__ == "__main__":
    main(*sys.argv[1:])
