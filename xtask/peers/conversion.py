"""conversion.py E.mtx A.mtx SOURCE: the time that the Python package takes for a pencil, apart from solving it.

SOURCE is `files`, or `arrays` for the same matrices in SciPy's CSR format, which are loaded beforehand.
"""

import json
import sys
import time
from pathlib import Path

import dvsf
from scipy.io import mmread


def main(first: str, second: str, source: str) -> None:
    pencil = [
        Path(name) if source == "files" else mmread(name).tocsr()
        for name in (first, second)
    ]
    start = time.perf_counter()
    result = dvsf.det(*pencil, tolerance=0, threads=1)
    seconds = time.perf_counter() - start - result.seconds.solve
    entries = sum(mmread(name).nnz for name in (first, second))
    print(
        json.dumps(
            {"degree": result.degree, "entries": entries, "seconds": {"solve": seconds}}
        )
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
