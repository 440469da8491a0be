"""The one error and the named warnings of the package."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType


class InputError(ValueError):
    """An input cannot be used. The message names the value, where it is and what to do."""


class FatigueWarning(UserWarning):
    """Base of every warning of this package."""


class RangeWarning(FatigueWarning):
    """A method was used outside the range in which it is known to hold."""


class ConvergenceWarning(FatigueWarning):
    """A fit or an integral did not reach its accuracy."""


class DataWarning(FatigueWarning):
    """The data can be used, but may not mean what they seem to."""


class RecordWarning(FatigueWarning):
    """A load record is too short or too coarsely sampled for the damage computed from it."""


_collector: ContextVar[list[FatigueWarning] | None] = ContextVar("collector", default=None)


def warn(category: type[FatigueWarning], message: str) -> None:
    """Warn at the caller's line, or hand the warning to the enclosing `collect_warnings`."""
    collected = _collector.get()
    if collected is not None:
        if all(str(earlier) != message for earlier in collected):
            collected.append(category(message))
        return
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def collect_warnings() -> Iterator[list[FatigueWarning]]:
    """Gather this package's warnings in a list, each message once, in place of printing them.

    Unlike `warnings.catch_warnings` this is local to a thread, so one visitor of a server never
    sees another's warnings.
    """
    collected: list[FatigueWarning] = []
    token = _collector.set(collected)
    try:
        yield collected
    finally:
        _collector.reset(token)
