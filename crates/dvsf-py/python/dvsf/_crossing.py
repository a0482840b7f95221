"""The forms in which input crosses to the native module, whose `input.rs` reads these fields."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._sympy.written import Written

# A pair is the shortest decimal of a float that is not a double, and the bits of its mantissa.
Value = int | Fraction | float | tuple[Fraction, int]

# An array is contiguous, and of int64, float64 or float32.
Values = NDArray[Any] | list[Value]


def _is_rounded(value: Value) -> bool:
    return isinstance(value, tuple) or isinstance(value, float) and math.isfinite(value)


@dataclass
class Numbers:
    """A matrix. Without `places`, the values are all its cells, row by row."""

    name: str
    shape: tuple[int, int]
    real: Values
    imaginary: Values | None = None
    places: tuple[NDArray[np.uint32], NDArray[np.uint32]] | None = None
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None

    def has_floats(self) -> bool:
        return any(
            any(map(_is_rounded, part)) if isinstance(part, list) else part.dtype.kind == "f"
            for part in (self.real, self.imaginary)
            if part is not None
        )


@dataclass
class Input:
    """One of: files, texts with their names, arrays, and a problem that was written from SymPy."""

    files: list[str] = field(default_factory=list)
    texts: list[tuple[str, str]] = field(default_factory=list)
    arrays: list[Numbers] = field(default_factory=list)
    sympy: Written | None = None
    # The symbol and the weight of each array, in a sum of matrices times symbols.
    terms: list[tuple[int | None, int]] | None = None
    is_pencil: bool = False
    # The bits in the mantissa of each kind of float that was written as text, from SymPy or from an option.
    float_bits: set[int] = field(default_factory=set)

    @property
    def fewest_bits(self) -> int | None:
        """Of those floats, if some are narrower than doubles. Their digits alone would not show the rounding."""
        return min((bits for bits in self.float_bits if bits < sys.float_info.mant_dig), default=None)

    @property
    def written(self) -> str | None:
        return self.sympy.text if self.sympy else None

    @property
    def remarks(self) -> list[str]:
        return self.sympy.remarks if self.sympy else []

    def has_floats(self) -> bool:
        """Whether it came as floating-point numbers, which were rounded before dvsf saw them."""
        is_text = bool(self.files or self.texts)
        return not is_text and (bool(self.float_bits) or any(array.has_floats() for array in self.arrays))
