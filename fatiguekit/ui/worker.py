"""Runs one visitor's work off the server's thread, so that nobody else waits for it."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import panel as pn

_THREADS = ThreadPoolExecutor(max_workers=64, thread_name_prefix="fatiguekit")
_PATIENCE_S = 0.4
"""Work that ends within this time shows no progress bar, and is not cancelled by newer work."""

Work = Callable[[threading.Event], Any]
Done = Callable[[Any, BaseException | None], None]


def in_a_session() -> bool:
    document = pn.state.curdoc
    return bool(document and document.session_context and document.session_context.server_context)


class Worker:
    """Does one piece of work at a time. Of those that wait, only the newest is done.

    `on_wait(True)` is called now and then while slow work runs, and `on_wait(False)` after it.
    Outside a server, as in a test, the work is done at once.
    """

    def __init__(self, on_wait: Callable[[bool], None]) -> None:
        self._on_wait = on_wait
        self._next: tuple[Work, Done] | None = None
        self._stop = threading.Event()
        self._busy = False

    def submit(self, work: Work, done: Done) -> None:
        """Call `work(stop)` in a thread, and then `done(value, error)` in the visitor's session."""
        if not in_a_session():
            try:
                value = work(threading.Event())
            except Exception as error:
                done(None, error)
            else:
                done(value, None)
            return
        self._next = work, done
        if not self._busy:
            self._busy = True
            pn.state.execute(self._run)

    @property
    def has_newer_work(self) -> bool:
        return self._next is not None

    def cancel(self, *_: Any) -> None:
        self._next = None
        self._stop.set()

    async def _run(self) -> None:
        try:
            while self._next is not None:
                (work, done), self._next = self._next, None
                self._stop = threading.Event()
                task = asyncio.get_running_loop().run_in_executor(_THREADS, work, self._stop)
                while (await asyncio.wait([task], timeout=_PATIENCE_S))[1]:
                    if self.has_newer_work:
                        self._stop.set()
                    self._on_wait(True)
                self._on_wait(False)
                error = task.exception()
                done(None if error else task.result(), error)
        finally:
            self._busy = False
