import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time

import networkx as nx
import numpy as np
import pytest
from distributed import Client, LocalCluster
from threadpoolctl import threadpool_info, threadpool_limits

import bnb
from bnb.search import owner
from bnb.search.parameters import SearchParameters
from bnb.search.trees import explore
from bnb.search.trees.node import Node
from bnb.search.trees.queue import Queue
from bnb.search.workers import cluster, threads
from bounds.spectral.optimiser import WarmStart
from tests.problems import bisection
from tests.search.graphs import grid, write_random_graph
from tests.search.harness import leave_out, run


@pytest.fixture
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as local,
        Client(local) as client,
    ):
        yield client


def when_busy(client, action):
    """Act, in a thread, on the first worker that is seen with a job."""

    def watch():
        while client.status == "running":
            for address, tasks in client.processing().items():
                if any("run" in str(task) for task in tasks):
                    action(pids[address])
                    acted.set()
                    return
            time.sleep(0.01)

    pids, acted = client.run(os.getpid), threading.Event()
    threading.Thread(target=watch, daemon=True).start()
    return acted


def test_a_worker_killed_mid_run_costs_no_node(client, tmp_path):
    graph, proof = write_random_graph(tmp_path / "graph.txt", 90, 0.5), tmp_path / "proof"
    killed = when_busy(client, lambda pid: os.kill(pid, signal.SIGKILL))
    result = bnb.solve(graph, cluster=client, proof=proof)
    assert killed.is_set()
    assert (result.status, result.cut) == ("optimal", bnb.solve(graph).cut)
    assert bnb.verify(graph, proof).optimal
    assert bnb.solve(grid(20, 20), cluster=client.scheduler.address).cut == 20


def test_a_worker_killed_in_a_run_with_four_parts_costs_nothing(client, tmp_path):
    graph, proof = grid(40, 50), tmp_path / "proof"
    killed = when_busy(client, lambda pid: os.kill(pid, signal.SIGKILL))
    result = bnb.solve(graph, parts=4, gap="40%", cluster=client, proof=proof)
    assert killed.is_set() and result.stopped_by == "gap"
    assert bnb.verify(graph, proof).lower_bound == result.lower_bound >= 0.6 * result.cut


def test_a_cluster_raises_the_bounds_that_need_no_tree(client, monkeypatch, tmp_path):
    leave_out(monkeypatch, "packing", "decomposed", "spectral")
    mesh, expander = nx.grid_graph([12, 13, 14]), nx.random_regular_graph(8, 1200, seed=1)
    for graph, method in (mesh, "flow"), (expander, "spectral"):
        result = bnb.solve(graph, cluster=client, gap="35%", proof=tmp_path / "proof")
        assert result.method == method
        assert bnb.verify(graph, tmp_path / "proof").lower_bound == result.lower_bound


def test_a_search_outlives_its_cluster(client):
    closed = when_busy(client, lambda _: client.close())
    result = bnb.solve(grid(40, 40), cluster=client)
    assert closed.wait(10)
    assert result.cut == result.lower_bound == 40
    assert any("cluster was lost" in note for note in result.notes)


def test_an_unreachable_scheduler_and_a_missing_extra_are_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(bnb.InputError, match="cannot reach"):
            bnb.solve(grid(2, 2), cluster=address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(bnb.InputError, match=r"\[cluster\]"):
            bnb.solve(grid(2, 2), cluster=address)


def test_lost_jobs_are_run_again(monkeypatch, tmp_path):
    submit, rng = threads.Threads.submit, np.random.default_rng(0)

    def lossy(self, job, deliver):
        return deliver(None) if rng.random() < 0.3 else submit(self, job, deliver)

    monkeypatch.setattr(threads.Threads, "submit", lossy)
    assert bnb.solve(grid(20, 20), threads=3, proof=tmp_path / "proof").cut == 20
    assert bnb.verify(grid(20, 20), tmp_path / "proof").optimal


def test_a_node_that_never_comes_back_holds_the_bound_down(monkeypatch):
    monkeypatch.setattr(owner, "ALONE", (0.0, 0))
    monkeypatch.setattr(threads.Threads, "submit", lambda *_: None)
    settings = SearchParameters("spectral", deadline=time.monotonic() + 0.2)
    outcome = run(bisection(grid(6, 6), 36), settings)
    assert (outcome.stopped_by, outcome.bound) == ("time_limit", 0)


def test_jobs_see_one_blas_thread_and_the_callers_setting_returns(monkeypatch):
    def numpy_threads():
        return {pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]}

    call, seen = explore.Explore.__call__, set()
    monkeypatch.setattr(
        explore.Explore, "__call__", lambda *a: seen.update(numpy_threads()) or call(*a)
    )
    with threadpool_limits(2, "blas"):
        before = numpy_threads()
        bnb.solve(grid(6, 6))
        assert numpy_threads() == before
    assert seen == {1} or not before


def test_one_thread_and_a_seed_repeat_exactly(tmp_path):
    for graph in grid(20, 20), write_random_graph(tmp_path / "graph.txt", 76, 0.5):
        first, second = (bnb.solve(graph, threads=1, seed=5) for _ in range(2))
        assert (first.nodes, first.v1) == (second.nodes, second.v1)


def test_a_full_queue_drops_warm_starts_and_then_goes_depth_first():
    warm, queue = WarmStart(*np.zeros((5, 1000))), Queue()
    for bound in range(10):
        queue.push(Node.root(bound, 1.0)._replace(warm=warm))
    queue.fit(5 * warm.nbytes)
    assert [node.warm is not None for node in queue] == [True] * 3 + [False] * 7
    queue.fit(1)
    queue.push(Node.root(99, 1.0))
    assert (queue.bound, queue.pop().bound, queue.pop().bound) == (0, 99, 0)


def pretend(client, worker, statement):
    client.run(exec, f"import sys, bnb; {statement}", {}, workers=[worker])


def test_a_worker_without_this_release_is_named_and_gets_no_job(client, monkeypatch):
    old, good = client.nthreads()
    pretend(client, old, "bnb.__version__ = '0.9'")
    result = bnb.solve(grid(30, 30), cluster=client)
    assert result.cut == 30 and len(result.notes) == 1
    assert f"{old} was refused, as it has solve-exact 0.9" in result.notes[0]
    tasks = client.run(lambda dask_worker: [str(entry[0]) for entry in dask_worker.state.log])
    assert any("run" in task for task in tasks[good])
    assert not any("run" in task for task in tasks[old])

    pretend(client, old, f"bnb.__version__ = {bnb.__version__!r}; bnb.system.source.DIGEST = ''")
    (note,) = bnb.solve(grid(30, 30), cluster=client).notes
    assert old in note and "with other source" in note

    pretend(client, old, "sys.modules['bnb'] = None")
    pretend(client, good, "sys.modules['bnb'] = None")
    with pytest.raises(bnb.InputError, match=r"no worker can be used.*cannot import solve-exact"):
        bnb.solve(grid(60, 60), cluster=client)
    monkeypatch.setattr(bnb, "__version__", "0.9")  # the scheduler runs in this process
    with pytest.raises(bnb.InputError, match=r"scheduler has solve-exact 0\.9"):
        bnb.solve(grid(2, 2), cluster=client)


def test_a_lost_scheduler_is_a_note_and_no_traceback(tmp_path):
    graph, place = write_random_graph(tmp_path / "graph.txt", 30, 0.5), tmp_path / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--port", "0", "--dashboard-address", "127.0.0.1:0"]
    serve = [sys.executable, "-m", "dask", "scheduler", *loopback, "--scheduler-file", place]
    with subprocess.Popen(serve, stderr=subprocess.DEVNULL) as scheduler:
        try:
            while not (place.exists() and place.read_text().endswith("}")):
                assert scheduler.poll() is None
                time.sleep(0.05)
            address = json.loads(place.read_text())["address"]
            solve = [sys.executable, "-m", "bnb", graph, "--method", "paper", "--cluster", address]
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
            with subprocess.Popen([*solve, "--threads", "1"], **pipes) as process:
                next(line for line in process.stderr if " bound " in line)
                scheduler.kill()
                out, err = process.communicate()
        finally:
            scheduler.kill()
    assert process.returncode == 0 and "optimal" in out and "cluster was lost" in out
    assert [line for line in err.splitlines() if " bound " not in line and "lost" not in line] == []


def test_jobs_go_on_when_all_their_workers_are_replaced(client):
    def replace_workers(_):
        for pid in pids:
            os.kill(pid, signal.SIGKILL)  # their nannies start new ones, at new addresses

    pids = client.run(os.getpid).values()
    replaced = when_busy(client, replace_workers)
    result = bnb.solve(grid(30, 30), cluster=client, time_limit=100)
    assert replaced.is_set() and (result.status, result.cut, result.notes) == ("optimal", 30, ())
