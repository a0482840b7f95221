"""The true degrees of freedom and index of differential and difference systems, deg Det, and optimal assignments.

>>> import dvsf
>>> result = dvsf.dof([[1, 1], [1, 1]], [[0, 1], [2, 0]])  # E x' = A x
>>> result.dof, result.index
(1, 1)

Every question takes text, a Path, arrays or SymPy, and the keywords in `Options`.
"""

from ._errors import InputError, InputWarning
from ._input import Polynomial, Symbolic, polynomial, symbolic
from ._native import __version__, linear_sum_assignment, set_kernel
from ._options import Options
from ._questions import assign, det, dof, edmonds, ncrank, reduce, smith, verify
from ._results import Assignment, Det, Dof, Edmonds, NcRank, Record, ReducedEquations, Reduction, Result, Smith, Verdict

__all__ = [
    "Assignment",
    "Det",
    "Dof",
    "Edmonds",
    "InputError",
    "InputWarning",
    "NcRank",
    "Options",
    "Polynomial",
    "Record",
    "ReducedEquations",
    "Reduction",
    "Result",
    "Smith",
    "Symbolic",
    "Verdict",
    "__version__",
    "assign",
    "det",
    "dof",
    "edmonds",
    "linear_sum_assignment",
    "ncrank",
    "polynomial",
    "reduce",
    "set_kernel",
    "smith",
    "symbolic",
    "verify",
]
