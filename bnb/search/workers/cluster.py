"""Jobs on the workers of a Dask cluster."""

import logging
import math
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from bnb.errors import InputError
from bnb.search.workers.roster import Roster, check_scheduler

if TYPE_CHECKING:
    from bnb.search.bound import Job
    from bnb.search.workers.interface import Deliver
    from bounds.problem import Problem

CONNECT_SECONDS = 10
CENSUS_SECONDS = 1.0
"""How often to ask which workers there are."""
ANSWER_POLL_SECONDS = 0.05
"""The same, while a newcomer is being checked."""
SPARE_JOBS = 1.25
"""Jobs out for each worker thread, so that few wait for the network."""
_LOGGERS = "distributed", "distributed.client", "tornado.application"
_GONE = OSError, RuntimeError, CancelledError, AttributeError
"""What a client raises once it, or its scheduler, has closed."""


@contextmanager
def connect(cluster: Any) -> Iterator[Any]:
    """A client for a scheduler's address, or the caller's own client, which is left open."""
    if cluster is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a cluster needs Dask; install the extra, in a clone: pip install ".[cluster]"'
        ) from None
    if isinstance(cluster, Client):
        if cluster.status != "running":
            raise InputError(f"the Dask client is {cluster.status}; pass one that is connected")
        check_scheduler(cluster)
        yield cluster
        return
    if not isinstance(cluster, str) or not cluster:  # an empty address would start a cluster
        raise InputError("cluster must be a scheduler's address or a distributed.Client")
    with _without_dasks_log():
        try:
            client = Client(cluster, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {cluster} ({error}); "
                "start one with `dask scheduler`"
            ) from None
        with client:
            check_scheduler(client)
            yield client


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """It logs a lost scheduler as tracebacks, where the search gives a note."""
    levels = {logger: logger.level for logger in map(logging.getLogger, _LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


class Cluster:
    longest_job = 0.5

    def __init__(self, problem: "Problem", client: Any, note: Callable[[str], None]) -> None:
        self._client, self._roster = client, Roster(client, note)
        # A task's result, unlike scattered data, is made again if the workers that hold it die.
        # As plain bytes, it harms no worker that is yet to be refused.
        self._problem = client.submit(partial(bytes, pickle.dumps(problem)), key=f"graph-{uuid4()}")
        self._waiting: list[tuple[Job, Deliver]] = []
        self._sent: dict[Any, set[str]] = {}
        """Each future, with the workers that may run it."""
        self._counted = -math.inf

    @property
    def slots(self) -> int:
        pause = ANSWER_POLL_SECONDS if self._roster.awaits_answers else CENSUS_SECONDS
        if time.monotonic() > self._counted + pause:
            with suppress(*_GONE):
                self._take_census()
            self._send_waiting()
            self._counted = time.monotonic()
        return int(SPARE_JOBS * sum(self._roster.threads.values())) + 1

    def submit(self, job: "Job", deliver: "Deliver") -> None:
        self._waiting.append((job, deliver))
        self._send_waiting()

    def _take_census(self) -> None:
        """A job whose workers have all left would wait for ever, so it is called lost."""
        if self._client.status == "running":
            self._roster.update()
            present = self._roster.threads.keys()
            stranded = [
                sent for sent, able in self._sent.copy().items() if able.isdisjoint(present)
            ]
            if stranded:
                self._client.cancel(stranded)

    def _send_waiting(self) -> None:
        while self._waiting and (self._roster.threads or self._client.status != "running"):
            job, deliver = self._waiting.pop(0)
            if self._client.status != "running":
                deliver(None)
                continue
            able = list(self._roster.threads)
            future = self._client.submit(
                partial(_run, job), self._problem, workers=able, pure=False
            )
            self._sent[future] = set(able)
            future.add_done_callback(partial(self._collect, deliver))

    def _collect(self, deliver: "Deliver", future: Any) -> None:
        from distributed import KilledWorker

        self._sent.pop(future, None)
        try:
            deliver(future.result())
        except (KilledWorker, CancelledError, OSError):
            deliver(None)
        except BaseException as error:
            deliver(error)

    def recall(self) -> None:
        with suppress(*_GONE):
            if self._client.status == "running":
                self._client.cancel([self._problem, *self._sent.copy()])


@lru_cache(1)
def _unpickled(problem: bytes) -> "Problem":
    """The same object for each job, so that what is derived from it is kept."""
    return pickle.loads(problem)


def _run(job: "Job", problem: bytes) -> Any:
    from bnb.search.workers.threads import one_blas_thread

    with one_blas_thread():
        return job(_unpickled(problem))
