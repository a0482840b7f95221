"""flint_rank.py A.mtx P: the rank modulo P of a Matrix Market array, by FLINT."""

import json
import sys
import time
from pathlib import Path

import flint


def main(path: str, prime: str) -> None:
    rows, columns, *entries = map(int, Path(path).read_text().split("\n", 1)[1].split())
    matrix = flint.nmod_mat(columns, rows, entries, int(prime)).transpose()
    start = time.perf_counter()
    rank = matrix.rank()
    seconds = time.perf_counter() - start
    print(json.dumps({"rank": rank, "seconds": {"solve": seconds}, "version": flint.__FLINT_VERSION__}))


if __name__ == "__main__":
    main(*sys.argv[1:])
