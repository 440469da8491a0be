"""An executor on a Dask cluster. Dask is an optional extra, imported only here."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from typing import Any

from fatiguekit import check
from fatiguekit.errors import InputError
from fatiguekit.messages import Key


@contextmanager
def dask_executor(address: str, *, timeout_s: float = 10.0) -> Iterator[Executor]:
    """Connect to the Dask scheduler at `address`, such as "tcp://127.0.0.1:8786".

    Pass the executor to `simulate`. If a worker stops, the scheduler gives its chunks to another,
    and the lives are the same. `timeout_s` is how long to wait for the scheduler, and for a worker
    whenever it has none. Every machine needs the same Python, Dask and fatiguekit.

    Args:
        address: of a scheduler that is running.
        timeout_s: in s.

    >>> from distributed import LocalCluster
    >>> from fatiguekit.risk import Uniform, simulate
    >>> local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    >>> with LocalCluster(n_workers=1, processes=False, **local) as cluster:
    ...     with dask_executor(cluster.scheduler_address) as executor:
    ...         run = simulate(lambda n: n, {"n": Uniform(0, 1000)}, seed=1, executor=executor)
    >>> round(run.b_life(0.5).life, -2)
    500.0
    """
    timeout = check.one_positive("timeout_s", timeout_s)
    with _connect(address, timeout) as client:
        from distributed import KilledWorker

        try:
            client.wait_for_workers(1, timeout=timeout)
        except TimeoutError:
            raise InputError(
                f"The Dask scheduler at {address} has no workers. Start one with "
                f"`dask worker {address}`.",
                code="no-workers",
            ) from None
        _require_same_software(client)
        executor = _ClusterExecutor(client)
        ended, no_workers = threading.Event(), threading.Event()
        watch = client, executor, timeout, ended, no_workers
        threading.Thread(target=_give_up_without_workers, args=watch, daemon=True).start()
        try:
            yield executor
        except (CancelledError, KilledWorker, RuntimeError) as error:
            if no_workers.is_set():
                raise InputError(
                    f"The Dask cluster at {address} lost its last worker, and none came within "
                    f"{timeout:g} s. Start one with `dask worker {address}`, and run again.",
                    code="no-workers",
                ) from None
            if isinstance(error, RuntimeError):
                raise
            raise InputError(
                f"The Dask cluster at {address} did not finish the work: its scheduler stopped, "
                "or its workers kept dying. See its logs, and run again.",
                code="cluster-failed",
            ) from None
        finally:
            ended.set()
            executor.shutdown(wait=False)


def _connect(address: str, timeout: float) -> Any:
    """A Dask client of the scheduler at `address`."""
    if not isinstance(address, str) or not address.strip():
        raise InputError(
            Key("address"),
            f" must be like tcp://127.0.0.1:8786, not {address!r:.60}.",
            code="bad-address",
        )
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Running on a scheduler needs Dask, which is not installed. Install it with: "
            "pip install distributed",
            code="missing-library",
        ) from None
    try:
        return _call_with_timeout(
            timeout + 2, lambda: Client(address, timeout=timeout, set_as_default=False)
        )
    except OSError:
        raise InputError(
            f"No Dask scheduler answered at {address} within {timeout:g} s. Start one with "
            "`dask scheduler`, check the port, or leave the scheduler out to work on this machine.",
            code="no-scheduler",
        ) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"Cannot use {address!r:.100} as a scheduler's address ({error}). Write it as "
            "tcp://HOST:PORT.",
            code="bad-address",
            key="address",
        ) from None
    except Exception:  # Dask takes another server's first bytes for the length of a message
        raise InputError(
            f"What answered at {address} is not a Dask scheduler, or is one of another version. "
            "Give the scheduler's own port, usually 8786, and not its dashboard's.",
            code="no-scheduler",
        ) from None


class _ClusterExecutor(Executor):
    """An executor whose every future ends with a result or its task's error, or is cancelled.

    Dask's own executor does not hold to that when a worker or the scheduler stops: it reads a
    result whose worker has just gone as an error, and never ends one that it failed to fetch.
    """

    def __init__(self, client: Any) -> None:
        self._client, self._is_shut, self.unfinished = client, False, set[Future[Any]]()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self._is_shut:
            raise RuntimeError("cannot schedule new futures after shutdown")
        try:
            task = self._client.submit(fn, *args, **({"pure": False} | kwargs))
        except Exception:
            if self._client.status == "running":
                raise
            raise CancelledError from None

        def release(future: Future[Any]) -> None:
            self.unfinished.discard(future)
            if future.cancelled():
                future.set_running_or_notify_cancel()
            with suppress(RuntimeError):  # the client's event loop has closed
                task.release()

        self.unfinished.add(future := Future[Any]())
        future.add_done_callback(release)
        self._client.loop.add_callback(_relay, task, future)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Take no more work, and cancel the work that is not waited for, as Dask's own does."""
        self._is_shut = True
        if wait and not cancel_futures:
            futures.wait(self.unfinished.copy())
        self.cancel_all()

    def cancel_all(self) -> None:
        for future in self.unfinished.copy():
            future.cancel()


async def _relay(task: Any, future: Future[Any]) -> None:
    """Pass the outcome of a Dask `task` to a standard `future`."""
    with suppress(InvalidStateError):  # the caller has cancelled it
        try:
            result = await task
        except BaseException as error:
            if task.status == "error":
                future.set_exception(error)
            future.cancel()
        else:
            future.set_result(result)


def _call_with_timeout(seconds: float, connect: Callable[[], Any]) -> Any:
    """Call `connect` in a thread: Dask's own timeout does not cover a silent server."""
    outcome: Future[Any] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(connect())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return outcome.result(seconds)  # a TimeoutError is an OSError


def _give_up_without_workers(
    client: Any,
    executor: _ClusterExecutor,
    timeout: float,
    ended: threading.Event,
    no_workers: threading.Event,
) -> None:
    """Cancel the work after `timeout` without a worker. Dask itself would wait for ever."""
    last_served = time.monotonic()
    while not ended.wait(min(timeout / 4, 1)):
        if client.status == "closed":
            executor.cancel_all()
        with suppress(Exception):  # the scheduler is out of reach, and Dask tries it again
            if not executor.unfinished or client.nthreads():
                last_served = time.monotonic()
            elif time.monotonic() - last_served > timeout:
                no_workers.set()
                return executor.shutdown(wait=False)


def _require_same_software(client: Any) -> None:
    """Refuse a cluster with other code, which could give other lives from the same seed."""

    def fatiguekit_version() -> str:
        """The version and a hash of the code. Nested, so that Dask sends it by value."""
        import hashlib
        from importlib import import_module
        from pathlib import Path

        try:
            package = import_module("fatiguekit")
        except ImportError:
            return "no fatiguekit"
        digest, root = hashlib.sha256(), Path(package.__path__[0])
        for folder in ("numerics", "loads", "material", "damage", "reliability", "risk"):
            for path in sorted((root / folder).rglob("*.py"), key=Path.as_posix):
                digest.update(path.read_bytes().replace(b"\r", b""))
        return f"fatiguekit {package.__version__} (code {digest.hexdigest()[:8]})"

    def python_and_dask(versions: dict[str, Any]) -> str:
        python = ".".join(versions["packages"]["python"].split(".")[:2])
        return f"Python {python} and distributed {versions['packages']['distributed']}"

    # Python comes first, since code cannot travel between its versions.
    found = client.get_versions()
    workers = {name: python_and_dask(versions) for name, versions in found["workers"].items()}
    _require_same(python_and_dask(found["client"]), python_and_dask(found["scheduler"]), workers)
    _require_same(
        fatiguekit_version(),
        client.run_on_scheduler(fatiguekit_version),
        client.run(fatiguekit_version),
    )


def _require_same(ours: str, scheduler: str, workers: dict[str, str]) -> None:
    machines = {f"worker {name}": found for name, found in workers.items()}
    for machine, found in (machines | {"scheduler": scheduler}).items():
        if found != ours:
            raise InputError(
                f"The Dask {machine} has {found}, and this machine has {ours}. Install the same "
                "there, and start it again.",
                code="version-mismatch",
            )
