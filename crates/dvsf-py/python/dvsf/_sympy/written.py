"""A problem file that was written from SymPy, with what it takes to speak of it in SymPy's terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from .names import Names

_MOST_LISTED = 12


@dataclass
class Written:
    # Each line, with the part of the input that it stands for.
    lines: list[tuple[str, str]]
    names: Names
    # What was decided on the user's behalf.
    remarks: list[str]
    float_bits: set[int]
    shape: tuple[int, int]
    # Why the input may have been misread.
    doubts: list[str]
    # A matrix has none.
    unknowns: list[Any] = field(default_factory=list)
    variable: Any = None
    # The symbol that stands for the operator, in a matrix or in the domain of a transform.
    operator: Any = None
    is_shift: bool = False

    @property
    def text(self) -> str:
        return "".join(line + "\n" for line, _ in self.lines)

    def locate(self, location: str | None) -> str | None:
        """The part of the input at a place in the text, which is `input:LINE:COLUMN`."""
        parts = (location or "").split(":")
        if len(parts) == 3 and parts[0] == "input" and int(parts[1]) <= len(self.lines):
            return self.lines[int(parts[1]) - 1][1]
        return location


def listing(items: Sequence[object]) -> str:
    """The first few items, for a person."""
    more = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(map(str, items[:_MOST_LISTED])) + more


def the(noun: str, items: Sequence[object]) -> str:
    """`the unknown x`, or `the unknowns x, y`."""
    return f"the {noun}{'' if len(items) == 1 else 's'} {listing(items)}"
