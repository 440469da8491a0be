"""Runs one visitor's work off the server's thread, so that nobody else waits for it."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from fatiguekit.cancelling import cancellable
from fatiguekit.ui.connection import Connection

_THREADS = ThreadPoolExecutor(max_workers=64, thread_name_prefix="fatiguekit")
_QUICK_S = 0.4
"""The time within which work shows no progress bar, and is not cancelled by newer work."""

Work = Callable[[threading.Event], Any]
Done = Callable[[Any, BaseException | None], None]


class Worker:
    """Does one piece of work at a time. Of those that wait, only the newest is done.

    `on_wait` is called now and then while slow work runs. With no `connection`, as in a test, the
    work is done at once.
    """

    def __init__(self, on_wait: Callable[[], None] = lambda: None) -> None:
        self.connection: Connection | None = None
        self.is_busy = False
        self._on_wait = on_wait
        self._next: tuple[Work, Done] | None = None
        self._stop = threading.Event()

    def submit(self, work: Work, done: Done) -> None:
        """Call `work(stop)` in a thread, and then `done(value, error)` in the visitor's session."""
        if self.connection is None:
            try:
                value = work(threading.Event())
            except Exception as error:
                done(None, error)
            else:
                done(value, None)
            return
        self._next = work, done
        if not self.is_busy:
            self._start(self.connection)

    def cancel(self) -> None:
        """Stop the running work, and drop any that waits."""
        self._next = None
        self._stop.set()

    def _start(self, connection: Connection) -> None:
        """Start the work that waits."""
        assert self._next is not None
        (work, done), self._next, self.is_busy = self._next, None, True
        self._stop, loop = threading.Event(), asyncio.get_running_loop()
        task = loop.run_in_executor(_THREADS, _run_cancellable, work, self._stop)

        def poll() -> None:
            if not task.done():
                if self._next is not None:
                    self._stop.set()
                connection.later(self._on_wait)
                loop.call_later(_QUICK_S, poll)

        def finish(error: BaseException | None) -> None:
            self.is_busy = False
            if self._next is not None:
                self._start(connection)
            done(None if error else task.result(), error)

        def ended(_task: Any) -> None:
            error = task.exception()
            connection.later(lambda: finish(error))

        loop.call_later(_QUICK_S, poll)
        task.add_done_callback(ended)


def _run_cancellable(work: Work, stop: threading.Event) -> Any:
    with cancellable(stop):
        return work(stop)
