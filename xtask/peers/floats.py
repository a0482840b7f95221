"""floats.py TABLES ROWS COLUMNS SOLVER: the mean time of dvsf, scipy or lap on a file of tables of doubles.

Only the calls that solve are timed. They include Python's cost of a call, which is a few tenths of a microsecond.
"""

import gc
import json
import sys
import time
from importlib import import_module
from importlib.metadata import version

import numpy as np


def main(path: str, rows: str, columns: str, name: str) -> None:
    tables = list(np.fromfile(path, dtype="<f8").reshape(-1, int(rows), int(columns)))
    gc.disable()
    if name != "lap":
        linear_sum_assignment = import_module("scipy.optimize" if name == "scipy" else name).linear_sum_assignment
        linear_sum_assignment(tables[0][:2, :2])
        start = time.perf_counter()
        pairs = [linear_sum_assignment(table) for table in tables]
        seconds = time.perf_counter() - start
    else:
        from lap import lapjv

        is_oblong = rows != columns
        start = time.perf_counter()
        mates = [lapjv(table, extend_cost=is_oblong, return_cost=False) for table in tables]
        seconds = time.perf_counter() - start
        pairs = [(np.flatnonzero(columns_of >= 0), columns_of[columns_of >= 0]) for columns_of, _ in mates]
    total = sum(table[pair].sum() for table, pair in zip(tables, pairs, strict=True))
    # The exponent is written as Rust writes it.
    mantissa, exponent = f"{total:.8e}".split("e")
    answer = {"total": f"{mantissa}e{int(exponent)}", "seconds": {"solve": seconds / len(tables)}}
    print(json.dumps({**answer, "version": version(name)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
