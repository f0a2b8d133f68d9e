"""Jobs on the workers of a Dask cluster."""

import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from bnb.errors import InputError

if TYPE_CHECKING:
    from bnb.search.jobs import Job
    from bnb.search.workers import Deliver
    from bounds.instance import Instance

CONNECT_SECONDS = 10
CENSUS_SECONDS = 1.0
"""How often to ask how many workers there are."""
SPARE_JOBS = 1.25
"""Jobs out for each worker thread, so that few wait for the network."""
_GONE = OSError, RuntimeError, CancelledError, AttributeError
"""What a client raises once it, or its scheduler, has closed."""


@contextmanager
def connect(cluster: Any) -> Iterator[Any]:
    """A client for a scheduler's address, or the caller's own client, which is left open."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a cluster needs Dask; install the extra, in a clone: pip install ".[cluster]"'
        ) from None
    if isinstance(cluster, Client):
        if cluster.status != "running":
            raise InputError(f"the Dask client is {cluster.status}; pass one that is connected")
        yield cluster
        return
    if not isinstance(cluster, str) or not cluster:  # an empty address would start a cluster
        raise InputError("cluster must be a scheduler's address or a distributed.Client")
    try:
        client = Client(cluster, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {cluster} ({error}); start one with `dask scheduler`"
        ) from None
    with client:
        yield client


class Cluster:
    longest_job = 0.5

    def __init__(self, instance: "Instance", client: Any) -> None:
        self._client = client
        # A task's result, unlike scattered data, is made again if the workers that hold it die.
        self._instance = client.submit(partial(_same, instance), pure=False)
        self._futures: set[Any] = set()
        self._threads, self._counted = 0, -CENSUS_SECONDS

    @property
    def slots(self) -> int:
        if time.monotonic() > self._counted + CENSUS_SECONDS:
            with suppress(*_GONE):
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return int(SPARE_JOBS * self._threads) + 1

    def submit(self, job: "Job", deliver: "Deliver") -> None:
        if self._client.status != "running":
            deliver(None)
            return
        future = self._client.submit(partial(_run, job), self._instance, pure=False)
        self._futures.add(future)
        future.add_done_callback(partial(self._collect, deliver))

    def _collect(self, deliver: "Deliver", future: Any) -> None:
        from distributed import KilledWorker

        self._futures.discard(future)
        try:
            deliver(future.result())
        except (KilledWorker, CancelledError, OSError):
            deliver(None)
        except BaseException as error:
            deliver(error)

    def recall(self) -> None:
        with suppress(*_GONE):
            if self._client.status == "running":
                self._client.cancel([self._instance, *self._futures.copy()])


def _same(instance: "Instance") -> "Instance":
    return instance


def _run(job: "Job", instance: "Instance") -> Any:
    from bnb.search.workers import one_blas_thread

    with one_blas_thread():
        return job(instance)
