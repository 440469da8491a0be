"""On a real Dask cluster of two worker processes, on loopback."""

import asyncio
import os
import socket
import sys
import threading
import time
from concurrent import futures
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from notices import refused

from fatiguekit import risk
from fatiguekit.studies import example, run_study

distributed = pytest.importorskip("distributed")


def local_cluster(workers, **options):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
        **options,
    )


@pytest.mark.slow
def test_a_cluster_gives_the_same_lives_also_when_a_worker_is_stopped(tmp_path):
    tests = risk.Specimens([400, 400, 350, 300, 300, 200], [9e3, 2e4, 2.4e4, 5e4, 8e4, 5e5])
    given = {"stress": risk.Normal((180, 220), 10)}, risk.fit_material(tests)
    calls, stopped, here = tmp_path / "calls", tmp_path / "stopped", os.getpid()

    def stops_its_worker_once(stress):
        with calls.open("a") as file:
            print(os.getpid(), file=file)
        if os.getpid() != here and len(calls.read_text().split()) >= 6:
            try:
                stopped.touch(exist_ok=False)
            except FileExistsError:
                return stress
            os._exit(1)
        return stress

    duct = example("jpl-duct")
    unranked = duct.simulation.model_copy(update={"sensitivity_lives": 0})
    duct = duct.model_copy(update={"simulation": unranked})
    with local_cluster(2) as cluster, risk.dask_executor(cluster.scheduler_address) as executor:
        assert run_study(duct, executor=executor).to_json() == run_study(duct).to_json()
        found = risk.simulate(
            stops_its_worker_once, *given, lives=600_000, seed=1, executor=executor
        )
    workers = calls.read_text().split()
    assert stopped.exists() and len(workers) > 12 and str(here) not in workers
    alone = risk.simulate(lambda stress: stress, *given, lives=600_000, seed=1)
    np.testing.assert_array_equal(found.lives, alone.lives)


def test_a_cluster_that_is_lost_midway():
    def slowly(x):
        time.sleep(0.05)
        return x

    with (
        local_cluster(1, processes=False, protocol="tcp") as cluster,
        refused("cluster-failed"),
        risk.dask_executor(cluster.scheduler_address, timeout_s=2) as executor,
    ):
        risk.simulate(
            slowly, {"x": 1}, lives=5_000_000, executor=executor, progress=lambda _: cluster.close()
        )


def connect(address):
    with risk.dask_executor(address, timeout_s=0.5) as executor:
        return executor


def test_a_scheduler_without_workers():
    with local_cluster(0) as cluster, refused("no-workers", says="has no workers"):
        connect(cluster.scheduler_address)


def test_a_scheduler_that_does_not_answer():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with refused("no-scheduler", says="No Dask scheduler answered"):
            connect(f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


@pytest.mark.parametrize("address", ["", "no-such-scheme://"])
def test_a_malformed_address(address):
    with refused("bad-address", "address", says="tcp://"):
        connect(address)


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with refused("missing-library"):
        connect("no-such-scheme://")


@pytest.mark.slow
def test_a_worker_of_another_version():
    def age():
        sys.modules["fatiguekit"].__version__ = "0.0.0"

    with local_cluster(1) as cluster, distributed.Client(cluster) as client:
        client.run(lambda: __import__("fatiguekit") and age())
        with refused("version-mismatch", says=r"worker .* has fatiguekit 0\.0\.0"):
            connect(cluster.scheduler_address)


def test_a_scheduler_with_another_dask(monkeypatch):
    real = distributed.Client.get_versions

    def versions(client):
        found = real(client)
        found["scheduler"]["packages"]["distributed"] = "2020.1"
        return found

    monkeypatch.setattr(distributed.Client, "get_versions", versions)
    with (
        local_cluster(1, processes=False, protocol="tcp") as cluster,
        refused("version-mismatch", says=r"scheduler has Python .* distributed 2020\.1"),
    ):
        connect(cluster.scheduler_address)


@pytest.mark.slow
def test_the_only_worker_stops():
    def slowly(x):
        time.sleep(0.05)
        return x

    with (
        local_cluster(1, processes=False, protocol="tcp") as cluster,
        refused("no-workers", says="lost its last worker"),
        risk.dask_executor(cluster.scheduler_address, timeout_s=1) as executor,
    ):
        risk.simulate(
            slowly,
            {"x": 1},
            lives=5_000_000,
            executor=executor,
            progress=lambda _: cluster.scale(0),
        )


def test_a_result_that_was_lost_with_the_last_worker_is_not_awaited_for_ever(monkeypatch):
    async def never(*_arguments):
        await asyncio.Event().wait()

    monkeypatch.setattr(distributed.Client, "_gather", never)
    with (
        local_cluster(1, processes=False, protocol="tcp") as cluster,
        refused("no-workers", says="lost its last worker"),
        risk.dask_executor(cluster.scheduler_address, timeout_s=1) as executor,
    ):
        future = executor.submit(abs, -1)
        cluster.scale(0)
        future.result(timeout=60)


def test_a_result_counts_though_its_worker_stopped_just_after_sending_it(monkeypatch):
    real = distributed.Client._gather

    async def then_lost(client, futures):
        results = await real(client, futures)
        client._handle_lost_data(futures[0].key)
        return results

    monkeypatch.setattr(distributed.Client, "_gather", then_lost)
    given = (lambda x: x), {"x": risk.Uniform(1, 2)}
    with (
        local_cluster(1, processes=False, protocol="tcp") as cluster,
        risk.dask_executor(cluster.scheduler_address) as executor,
    ):
        found = risk.simulate(*given, lives=200_000, seed=1, executor=executor)
    np.testing.assert_array_equal(found.lives, risk.simulate(*given, lives=200_000, seed=1).lives)


def test_a_connection_that_breaks_while_a_result_is_fetched(monkeypatch):
    async def broken(*_arguments):
        raise distributed.comm.CommClosedError

    monkeypatch.setattr(distributed.Client, "_gather", broken)
    with (
        local_cluster(1, processes=False, protocol="tcp") as cluster,
        refused("cluster-failed"),
        risk.dask_executor(cluster.scheduler_address) as executor,
    ):
        executor.submit(abs, -1).result(timeout=60)


@pytest.mark.slow
def test_work_that_is_submitted_after_the_scheduler_has_gone():
    with (
        local_cluster(1, processes=False, protocol="tcp") as cluster,
        refused("cluster-failed"),
        risk.dask_executor(cluster.scheduler_address, timeout_s=1) as executor,
    ):
        cluster.close()
        with suppress(futures.CancelledError):
            executor.submit(abs, -1).result(timeout=60)
        executor.submit(abs, -1).result(timeout=60)


def test_it_behaves_as_the_standard_librarys_executors_do():
    with (
        local_cluster(1, processes=False, protocol="tcp") as cluster,
        risk.dask_executor(cluster.scheduler_address) as executor,
    ):
        assert list(executor.map(abs, [-1, -2])) == [1, 2]
        with pytest.raises(FileNotFoundError):
            executor.submit(os.stat, "").result(timeout=60)
        slow = [executor.submit(time.sleep, 0.2) for _ in range(100)]
        assert slow[-1].cancel()
        assert futures.wait(slow[-1:], timeout=60).done == {slow[-1]}
        executor.shutdown(cancel_futures=True)
        assert slow[-2].cancelled()
        with pytest.raises(RuntimeError, match="shutdown"):
            executor.submit(abs, -1)


def test_the_port_of_a_web_server():
    class Refusal(BaseHTTPRequestHandler):
        def handle(self):
            self.request.recv(4096)
            self.wfile.write(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with ThreadingHTTPServer(("127.0.0.1", 0), Refusal) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with refused("no-scheduler", says="is not a Dask scheduler"):
            connect(f"tcp://127.0.0.1:{server.server_port}")
        server.shutdown()


@pytest.mark.slow
def test_a_server_that_takes_the_connection_and_says_nothing():
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        refused("no-scheduler", says="No Dask scheduler answered"),
    ):
        connect(f"tcp://127.0.0.1:{silent.getsockname()[1]}")
