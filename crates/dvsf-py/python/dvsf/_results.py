"""Results: the program's text, with its JSON keys as attributes."""

from __future__ import annotations

import base64
import copy
import html
import json
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._native import Reply
from ._numbers import integer
from ._progress import Progress, reporting

if TYPE_CHECKING:
    from typing_extensions import Self


class Record(dict[str, Any]):
    """A JSON object within a result. Its keys are attributes too."""

    def __getattribute__(self, name: str) -> Any:
        # A key comes before a method of dict, since `clear` is both.
        return self[name] if name in self else super().__getattribute__(name)


def _parse(keys: str, record: type[dict[str, Any]]) -> dict[str, Any]:
    try:
        parsed: dict[str, Any] = json.loads(keys, object_pairs_hook=record)
    except ValueError:
        # An integer has more digits than `int` reads.
        parsed = json.loads(keys, object_pairs_hook=record, parse_int=integer)
    return parsed


class Result:
    """An answer. It prints as the program's text, and has the keys of its JSON as attributes. Indices start at 0."""

    proven: bool
    error_bound: float | None
    method: str | None
    seed: int
    seconds: Record
    #: With `certificate=True`, a proof that `verify` checks, as JSON.
    certificate: str | None

    def __init__(self, reply: Reply, is_rounded: bool = False) -> None:
        self._reply: Reply | None = reply
        self._text = reply.text
        self._written_keys = reply.keys
        self._keys = is_rounded and reply.rounded_keys or self._written_keys
        self._svg: str | None = None
        self.certificate = reply.certificate
        vars(self).update(_parse(self._keys, Record))

    @property
    def as_written(self) -> Self:
        """The result for the numbers exactly as written. It is another only for floats whose rounding matters."""
        if self._keys == self._written_keys:
            return self
        written = copy.copy(self)
        vars(written).update(_parse(self._written_keys, Record), _keys=self._written_keys, _reply=self._reply)
        return written

    def to_dict(self) -> dict[str, Any]:
        """The JSON keys with their values, in plain dictionaries and lists."""
        return _parse(self._keys, dict)

    def __repr__(self) -> str:
        return self._text.removesuffix("\n")

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_reply": None}


class _Plotted(Result):
    rounded: Record | None
    read_as: Record
    notes: list[str]

    def plot(self, progress: Progress = None) -> str:
        """The program's plot, as SVG. A notebook shows it by itself."""
        if self._svg is None and self._reply is not None:
            with reporting(progress) as callback:
                self._svg = self._reply.plot(callback)
        if self._svg is None:
            raise InputError("a copy of a result has no plot", hint="call .plot() before you copy or pickle it")
        return self._svg

    def _repr_svg_(self) -> str | None:
        try:
            return self.plot()
        except InputError:
            return None

    def _repr_html_(self) -> str:
        # A notebook shows only the richest form, so this one has the text too.
        svg = self._repr_svg_()
        source = svg and base64.b64encode(svg.encode()).decode()
        image = f'<img alt="the plot of this result" src="data:image/svg+xml;base64,{source}">' if svg else ""
        return f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>{image}'


class Dof(_Plotted):
    """The result of `dof`."""

    dof: int | None
    index: int | None
    rank: int
    free_functions: int
    structural: int | None
    cancelling: list[list[int]] | None
    cancelling_is_complete: bool | None
    discrete: bool
    undetermined: list[int] | None
    dependent: list[list[int]] | None
    dependent_is_complete: bool | None
    consistent: bool | None
    differentiated: list[int] | None
    special: Record | None
    nonlinear: bool = False
    #: Only for a nonlinear system: the equations that the sampled point does not satisfy.
    generic_equations: list[int]
    #: These two are there only for a netlist.
    dc_defect: int
    circuit: Record


class Det(_Plotted):
    """The result of `det`. It has `degree` at infinity, and `order` at a point."""

    singular: bool | None
    degree: int | None
    order: int | None
    structural: int | None


class Smith(_Plotted):
    """The result of `smith`."""

    rank: int | None
    exponents: list[int]
    zeta: list[int]
    minors: list[Record]


class NcRank(Result):
    """The result of `ncrank`."""

    nc_rank: int | None
    nc_rank_bounds: list[int]
    rank: int | None
    term_rank: int


class Edmonds(Result):
    """The result of `edmonds`."""

    singular: bool | None
    degree: int | None
    structural: int | None
    rank: int
    minor_degrees: list[int]


class Assignment(Result):
    """The result of `assign`."""

    cost: int | Fraction | float
    cost_exact: str
    size: int
    complete: bool
    pairs: list[list[int]]
    hall_violator: Record | None
    rows: int
    columns: int
    row_labels: list[str] | None
    column_labels: list[str] | None
    row_duals: list[int | Fraction | float]
    column_duals: list[int | Fraction | float]


class Verdict(Result):
    """The result of `verify`, which is true if the certificate is valid."""

    valid: bool
    claim: str | None
    reason: str | None

    def __bool__(self) -> bool:
        return self.valid


class Reduction(Result):
    """The result of `reduce`, which every question takes as input."""

    #: The reduced system, as a problem file.
    problem: str
    divided_by: list[str]
    nonlinear: bool = False
    #: Only for a nonlinear system: the names of the unknowns that the repair added.
    new_unknowns: list[str]
    #: The same as a SymPy matrix, if the input was one.
    matrix: Any = None


class ReducedEquations(Reduction, list[Any]):
    """The result of `reduce` for SymPy equations: a list of the reduced equations."""

    #: For a nonlinear system, these two have the new unknowns too.
    unknowns: list[Any]
    start: dict[Any, float]

    @property
    def equations(self) -> list[Any]:
        """A plain list of them."""
        return list(self)
