"""slicot.py E.mtx A.mtx: the finite eigenvalues and the index of s E - A, by SLICOT's AG08BD.

With several pairs of files, it prints each pencil's count of finite eigenvalues, without and with scaling.
"""

import json
import sys
import time

import numpy as np
import scipy.io
import scipy.sparse
import slycot


def solve(e_path: str, a_path: str, scaling: str) -> tuple[int, int, float]:
    """The count, the index and the seconds that they took."""
    e, a = (scipy.sparse.coo_array(scipy.io.mmread(path), dtype=float).toarray("F") for path in (e_path, a_path))
    rows, columns = a.shape
    # The wrapper wants an input and an output. Zero ones leave the eigenvalues alone.
    b, c, d = np.zeros((rows, 1)), np.zeros((1, columns)), np.zeros((1, 1))
    start = time.perf_counter()
    finite, *_, infinite_blocks, _ = slycot.ag08bd(rows, columns, 1, 1, a, e, b, c, d, equil=scaling)
    return len(finite), int(max(infinite_blocks, default=0)), time.perf_counter() - start


def main(*paths: str) -> None:
    pairs = list(zip(paths[::2], paths[1::2]))
    dof, index, seconds = solve(*pairs[0], "N")
    answer = {"dof": dof, "index": index, "seconds": {"solve": seconds}, "version": f"slycot {slycot.__version__}"}
    if len(pairs) > 1:
        answer["counts"] = {scaling: [solve(e, a, scaling)[0] for e, a in pairs] for scaling in "NS"}
    print(json.dumps(answer))


if __name__ == "__main__":
    main(*sys.argv[1:])
