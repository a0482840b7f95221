"""A line on standard error that shows how far long work has come."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._errors import InputTypeError

Callback = Callable[[str, int, int], object]
Progress = bool | Callback | None

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 0.25


class _Line:
    def __init__(self) -> None:
        self.start = time.monotonic()
        self.due = self.start + _QUIET_SECONDS
        self.width = 0

    def __call__(self, stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        if now >= self.due:
            self.due = now + _SECONDS_BETWEEN_LINES
            amount = f" {done}/{total}" if total else ""
            self.show(f"dvsf: {stage}{amount}, {now - self.start:.0f} s")

    def show(self, line: str) -> None:
        self.width = max(self.width, len(line))
        print("\r" + line.ljust(self.width), end="" if line else "\r", file=sys.stderr, flush=True)


def _is_watched() -> bool:
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or hasattr(sys.stderr, "isatty") and sys.stderr.isatty()


@contextmanager
def reporting(progress: Progress) -> Iterator[Callback | None]:
    """The callback for the keyword `progress`. Our own line is wiped at the end."""
    if callable(progress):
        yield progress
    elif not isinstance(progress, bool | None):
        hint = "give True, False or a function of the stage, the work done and the total"
        raise InputTypeError("the value of progress= is not valid", hint=hint, kind="invalid_setting")
    elif progress or progress is None and _is_watched():
        line = _Line()
        try:
            yield line
        finally:
            if line.width:
                line.show("")
    else:
        yield None
