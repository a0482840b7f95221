"""The walk that writes an expression in the syntax of a problem file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any

import sympy

from .. import _native
from .._errors import InputError, InputTypeError
from .._numbers import DOUBLE_BITS, digits
from .census import Census, arguments, head, is_symbol, parts
from .names import FUNCTIONS, Names

# A shared part with a longer text than this is written once, as an abbreviation.
_LONGEST_REPEAT = 200

_FUNCTION_NAMES = {function: name for name, function in FUNCTIONS.items()}
_CONSTANTS = {sympy.pi: "pi", sympy.E: "exp(1)", sympy.I: "i"}
_NOT_FINITE = {sympy.oo, -sympy.oo, sympy.zoo, sympy.nan}


def expression(value: Any, place: str) -> Any:
    """A number or an expression as SymPy's. A str is refused, since SymPy would run it as code."""
    try:
        converted = value if isinstance(value, sympy.Basic) else sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        converted = None
    if not isinstance(converted, sympy.Expr) or converted.is_Matrix:
        if isinstance(converted, sympy.Poly):
            if converted.domain.characteristic() == 0 and list(map(str, converted.gens)) == ["s"]:
                return converted.as_expr()
            hint = "give .as_expr(), with operator= for its variable and field= for a modulus"
            raise InputError("a Poly must be in s alone, and have no modulus", place, hint)
        raise InputTypeError(f"a value of type {type(value).__name__} is not a scalar expression", place)
    return converted


def explicit(value: Any, place: str) -> Any:
    """A matrix expression as a matrix of entries. Any other value stays as it is."""
    if not isinstance(value, sympy.MatrixExpr) or isinstance(value, sympy.MatrixBase):
        return value
    if not all(sympy.sympify(size).is_Integer for size in value.shape):
        raise InputError("the size of a matrix is not a number", place)
    _native.check_size(place, int(value.rows), int(value.cols), int(value.rows * value.cols))
    return value.as_explicit()


def generators(field: object) -> list[str]:
    """The names that a field defines."""
    if not isinstance(field, str):
        return []
    return ["i", "j", "k"] if field.strip().upper() == "H" else re.findall(r"[\[(]\s*([^\W\d]\w*)\s*[\])]", field)[:1]


class Writer:
    """Writes the expressions of one census, and then the header that declares what they hold."""

    def __init__(self, census: Census, names: Names, variable: Any = None) -> None:
        self.census = census
        self.names = names
        self.variable = variable
        # The bits in the mantissa of each kind of float that occurs.
        self.float_bits: set[int] = set()
        self._is_transform = False
        # Puts the factors of a product in the order that is meant, or refuses it.
        self.arrange: Callable[[Any], Iterable[Any]] = lambda product: product.args
        # Gives the text for a part that a problem file cannot express, or refuses it.
        self.stand_in: Callable[[Any], str] = self.refuse
        self.abbreviations: list[tuple[str, str]] = []
        self._texts: dict[Any, str] = {}
        self._place = "input"

    def transform(self, unknowns: list[Any]) -> None:
        """Takes the variable for that of a transform, which a problem file shows by the arguments of its unknowns."""
        self._is_transform = True
        for unknown in filter(is_symbol, unknowns):
            self._texts[unknown] = f"{self.names[unknown]}({self.names[self.variable]})"

    def write(self, whole: Any, place: str) -> str:
        self._place = place
        try:
            return self._text(whole)
        except InputError as error:
            error.location = error.location or place
            raise

    def refuse(self, part: Any) -> str:
        name = part if part.is_Atom else type(part).__name__
        is_unevaluated = isinstance(part, sympy.Derivative | sympy.Subs | sympy.Integral | sympy.Sum)
        hint = "evaluate it with .doit()" if is_unevaluated else "write a parameter or an unspecified function for it"
        raise InputError(f"{name} cannot be handled here", hint=hint)

    def header(self, **lists: Iterable[str]) -> list[tuple[str, str]]:
        """The lines that declare these lists of names, after everything is written."""
        joined = {key: ", ".join(names) for key, names in lists.items()}
        field = ["field: Q(i)"] if sympy.I in self.census.uses else []
        lines = field + [f"{key}: {names}" for key, names in joined.items() if names]
        return [(line, "input") for line in lines] + self.abbreviations

    def _text(self, part: Any) -> str:
        text = self._texts.get(part)
        if text is None:
            text = self._spell(part)
            if len(text) > _LONGEST_REPEAT and self.census.uses[part] > 1 and not part.is_Atom:
                name = self.names.fresh("shared", part)
                self.abbreviations.append((f"let {name} = {text}", self._place))
                text = name
            self._texts[part] = text
        return text

    def _factor(self, part: Any) -> str:
        text = self._text(part)
        is_bare = is_symbol(part) or part.is_Function or text.isdigit()
        return text if is_bare else f"({text})"

    def _spell(self, part: Any) -> str:
        if part in self.names:
            return self.names[part]
        if part in _NOT_FINITE:
            raise InputError(f"{part} is not a finite number")
        if part.is_Rational:
            return digits(part.p) if part.q == 1 else f"{digits(part.p)}/{digits(part.q)}"
        if part.is_Float:
            return self._float(part)
        if part in _CONSTANTS:
            return _CONSTANTS[part]
        if part.is_Add:
            terms = sorted(part.args, key=lambda term: bool(term.is_Number))
            return " + ".join(map(self._text, terms)).replace(" + -", " - ")
        if part.is_Mul:
            return "*".join(map(self._factor, self.arrange(part)))
        if part.is_Pow:
            return self._power(part)
        if isinstance(part, sympy.UnevaluatedExpr):
            return self._factor(part.args[0])
        if self._is_transform and (
            part.is_Derivative or head(part) is not None and arguments(part) != (self.variable,)
        ):
            return self.stand_in(part)
        if isinstance(part, sympy.Derivative):
            if all(variable == self.variable and order.is_Integer for variable, order in part.variable_count):
                return f"diff({self._text(part.expr)}, {self.names[self.variable]}, {part.derivative_count})"
        elif head(part) in self.names and len(arguments(part)) == 1:
            return f"{self.names[head(part)]}({self._text(arguments(part)[0])})"
        elif part.func in _FUNCTION_NAMES and len(part.args) == 1 or isinstance(part, sympy.Min | sympy.Max):
            return f"{_FUNCTION_NAMES[part.func]}({', '.join(map(self._text, parts(part)))})"
        return self.stand_in(part)

    def _power(self, power: Any) -> str:
        self.arrange(power)
        base, exponent = power.args
        if exponent.is_Float and float(2 * exponent).is_integer():
            exponent = sympy.Rational(int(2 * exponent), 2)
        if exponent == sympy.S.Half:
            return f"sqrt({self._text(base)})"
        return f"{self._factor(base)}^{self._factor(exponent)}"

    def _float(self, number: Any) -> str:
        _, _, exponent, bits = number._mpf_
        # A whole number shows no rounding, whatever its type.
        self.float_bits.add(number._prec if exponent < 0 else max(number._prec, DOUBLE_BITS))
        if abs(exponent + bits) > 20_000:
            raise InputError("a decimal exponent passes the limit of ±5000", kind="limit")
        is_double = number._prec == DOUBLE_BITS and abs(exponent + bits) < 1000
        mantissa, mark, power = (repr(float(number)) if is_double else sympy.sstr(number, full_prec=False)).partition(
            "e"
        )
        # `2e-05` would be ambiguous beside a symbol e.
        return mantissa + ("" if "." in mantissa else ".0") + mark + power


def constant_text(keyword: str, value: Any, names: Names | None, float_bits: set[int]) -> str:
    """The text of the value of an option, in the names of the problem. It adds to `float_bits`."""
    value = expression(value, f"{keyword}=")
    census = Census([value])
    if names is None:
        names = Names()
    names.add(census.symbols)
    writer = Writer(census, names)
    writer.float_bits = float_bits
    return writer.write(value, f"{keyword}=")
