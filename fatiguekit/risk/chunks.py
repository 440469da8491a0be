"""Work in chunks, in this process or through an executor, with the results in order."""

import itertools
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from typing import TypeVar

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.errors import collect_warnings, report
from fatiguekit.messages import Notice

Task = TypeVar("Task")
_IN_FLIGHT = 256


def run_chunks(
    work: Callable[[Task], Array],
    tasks: Sequence[Task],
    executor: Executor | None,
    progress: Callable[[float], None] | None,
    sizes: Sequence[int] | None = None,
) -> list[Array]:
    """`progress` is told the share of the `sizes` that is done. Each warning is given once."""
    done, found = list(itertools.accumulate(sizes or [1] * len(tasks))), list[Array]()
    raised: dict[Notice, None] = {}
    with closing(_results(work, tasks, executor)) as results:
        for part, warnings in results:
            stop_if_cancelled()
            raised |= dict.fromkeys(warnings)
            if progress is not None:
                progress(done[len(found)] / done[-1])
            found.append(part)
    for notice in raised:
        report(notice)
    return found


def simulate_chunk(work: Callable[[Task], Array], task: Task) -> tuple[Array, list[Notice]]:
    """A worker's warnings travel back with its result."""
    with collect_warnings() as warnings:
        return work(task), warnings


def _results(
    work: Callable[[Task], Array], tasks: Sequence[Task], executor: Executor | None
) -> Generator[tuple[Array, list[Notice]], None, None]:
    """Chunks that have not started are cancelled if the caller gives up."""
    if executor is None:
        yield from (simulate_chunk(work, task) for task in tasks)
        return
    submitted = (executor.submit(simulate_chunk, work, task) for task in tasks)
    waiting = deque(itertools.islice(submitted, _IN_FLIGHT))
    try:
        while waiting:
            yield waiting[0].result()
            waiting.popleft()
            waiting.extend(itertools.islice(submitted, 1))
    finally:
        for future in waiting:
            future.cancel()
