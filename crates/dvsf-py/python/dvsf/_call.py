"""One call of the native module: its options, its progress, its refusal and its warnings."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _native
from ._crossing import Input
from ._errors import InputError, InputTypeError, InputWarning, with_keywords
from ._input import holds_sympy
from ._numbers import DOUBLE_BITS
from ._options import Options, check_keywords, value_text
from ._progress import reporting


def ask(question: str, source: Input, options: Options, **own: Any) -> _native.Reply:
    """The reply to a public function, whose caller gets the warnings. `own` are the options of that question alone."""
    check_keywords(question, options)
    keywords: dict[str, Any] = {**options, **own, "set": _values(options.get("set"), source)}
    if own.get("at") is not None:
        keywords["at"] = _value("at", own["at"], source)
    try:
        with reporting(options.get("progress")) as progress:
            reply = _native.ask(question, source, keywords, progress)
    except InputError as error:
        if source.sympy:
            error.location = source.sympy.locate(error.location)
        if "`i` is not declared" in error.cause and {"at", "set"} & {key for key in keywords if keywords[key]}:
            error.hint = 'for complex numbers, give field="Q(i)"'
        raise
    remarks = [*map(with_keywords, reply.warnings), *(source.sympy.doubts if source.sympy else [])]
    if question in ("dof", "reduce") and len(source.arrays) == 1:
        remarks.append("One matrix of numbers was read as A x = f. For x' = A x, give the identity matrix and A.")
    if remarks:
        warnings.warn("\n".join(remarks), InputWarning, stacklevel=3)
    return reply


def _values(values: Any, source: Input) -> list[str]:
    if values is None:
        return []
    if not isinstance(values, Mapping):
        hint = 'give a dictionary, as in set={"R": 50}'
        raise InputTypeError("the value of set= is not valid", hint=hint, kind="invalid_setting")
    name = source.sympy.names.of_parameter if source.sympy else str
    return [f"{name(key)}={_value('set', value, source)}" for key, value in values.items()]


def _value(keyword: str, value: Any, source: Input) -> str:
    if not holds_sympy(value, depth=0):
        text = value_text(keyword, value)
        if isinstance(value, float | complex | np.inexact) and value.real % 1 + value.imag % 1:
            source.float_bits.add(int(np.finfo(value.real).nmant) + 1 if isinstance(value, np.inexact) else DOUBLE_BITS)
        return text
    from ._sympy.writer import constant_text

    return constant_text(keyword, value, source.sympy.names if source.sympy else None, source.float_bits)
