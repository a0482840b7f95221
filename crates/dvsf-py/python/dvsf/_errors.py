"""Refusals and warnings, in Python's terms."""

from __future__ import annotations

import re
from typing import Any

# The number of a line of the input, and its text before, at and after the fault.
Excerpt = tuple[int, list[str]]

_FLAG_PHRASES = {
    "put --pencil before them": "give them as two arguments",
    "name E and A after --pencil": "give E and A as two arguments",
    "give --pencil": "give E and A as two arguments",
    "put -e before a matrix": "give a matrix as a str",
    "--method blowup": 'method="blowup"',
    "--method expand": 'method="expand"',
    "--json": "the attribute",
    "--max": "maximize=True",
}
_SWITCHES = "commutative|discrete|edges|exact|minors|special"
_SETTINGS = "at|bound|dialect|error|field|header|labels|memory|method|oracle|set|tolerance"


class InputError(ValueError):
    """The input or an option was refused.

    `kind` is one of "invalid_input", "invalid_setting", "not_applicable", "limit", "memory" and "no_proof".
    `location` names the argument, the line or the equation at fault, `cause` says why, and `hint` gives a likely fix.

    >>> import dvsf
    >>> try:
    ...     dvsf.dof([[1, 0]], [[1, float("nan")]])
    ... except dvsf.InputError as error:
    ...     print(error.location, error.kind)
    A invalid_input
    """

    __module__ = "dvsf"

    def __init__(
        self,
        cause: str,
        location: str | None = None,
        hint: str | None = None,
        kind: str = "invalid_input",
        excerpt: Excerpt | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.location = location
        self.hint = hint
        self.kind = kind
        self._excerpt = excerpt

    def __str__(self) -> str:
        lines = [f"{self.location}: {self.cause}" if self.location else self.cause]
        if self._excerpt:
            before, marked, after = self._excerpt[1]
            lines += [f"    {before}{marked}{after}", "    " + " " * len(before) + "^" * max(len(marked), 1)]
        if self.hint:
            lines.append(f"help: {self.hint}")
        return "\n".join(lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause,), self.__dict__


class InputTypeError(InputError, TypeError):
    """An argument is of no type that the question takes."""


class MissingFileError(InputError, FileNotFoundError):
    """An input file does not exist."""


class InputWarning(UserWarning):
    """The answer may not be about the problem that was meant: rounding changes it, or the input has another reading."""

    __module__ = "dvsf"


def with_keywords(message: str) -> str:
    """The program's message, with keyword arguments in place of its flags.

    >>> with_keywords("give `--header yes`, or --discrete, or --tolerance 1e-6.")
    'give `header=True`, or discrete=True, or tolerance=1e-6.'
    """
    for flag, phrase in _FLAG_PHRASES.items():
        message = message.replace(flag, phrase)
    message = re.sub(r"--(header|labels) (yes|no)\b", lambda found: f"{found[1]}={found[2] == 'yes'}", message)
    message = re.sub(r"--dialect (ngspice|ltspice|xyce)", r'dialect="\1"', message)
    message = re.sub(rf"--({_SWITCHES})\b", r"\1=True", message)
    return re.sub(rf"--({_SETTINGS})\b(?: (?=\d))?", r"\1=", message)


def refusal(kind: str, location: str | None, cause: str, hint: str | None, excerpt: Excerpt | None) -> InputError:
    """The exception for a refusal of the native module."""
    return InputError(with_keywords(cause), location, hint and with_keywords(hint), kind, excerpt)
