"""Stopping long work from another thread, however deep in a calculation it is."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


class Cancelled(Exception):
    """The user stopped the work, or asked for other work in its place."""


@contextmanager
def cancellable(stop: threading.Event) -> Iterator[None]:
    """Let this thread's work end at its next `stop_if_cancelled` once `stop` is set."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def stop_if_cancelled() -> None:
    """Raise `Cancelled` if this thread's work was stopped. It is cheap enough for any loop."""
    if (stop := _stop.get()) is not None and stop.is_set():
        raise Cancelled
