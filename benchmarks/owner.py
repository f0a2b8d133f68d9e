"""What a job costs the owner, with threads and with a Dask cluster on this machine."""

import time
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest import mock

from distributed import Client, LocalCluster

import bnb
from benchmarks.tables import Row, write_table
from bnb.search.owner import Owner

COLUMNS = ["workers", "jobs", "owner_ms_a_job", "job_ms", "workers_fed"]
WORKERS = 2


def measure(
    name: str, cpu_clock: Callable[[], float], graph: Path, limit: float, **options: Any
) -> Row:
    bnb.solve(graph, time_limit=2, **options)  # the workers load their kernels
    with mock.patch.object(Owner, "_absorb", autospec=True, side_effect=Owner._absorb) as absorb:
        began = cpu_clock()
        seconds = bnb.solve(graph, time_limit=limit, **options).seconds
        cost = (cpu_clock() - began) / absorb.call_count
    length = WORKERS * seconds / absorb.call_count
    figures = absorb.call_count, round(1e3 * cost, 2), round(1e3 * length), round(length / cost)
    return dict(zip(COLUMNS, (name, *figures), strict=True))


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="one that takes a while")
    parser.add_argument("--time-limit", type=float, default=30.0, metavar="S")
    arguments = parser.parse_args(argv)
    graph, limit = arguments.graph, arguments.time_limit

    rows = [measure("threads", time.thread_time, graph, limit, threads=WORKERS)]
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=WORKERS, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as client,
    ):
        # The scheduler lives in this process, so its time counts as the owner's.
        rows.append(measure("dask", time.process_time, graph, limit, cluster=client))
    write_table(rows, COLUMNS, None)


if __name__ == "__main__":
    main()
