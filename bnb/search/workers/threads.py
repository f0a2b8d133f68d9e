"""Jobs on threads of this process."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

from bnb.search.bound import Job
from bnb.search.workers.interface import Deliver
from bounds.problem import Problem


class Threads:
    """The kernels release the GIL, so threads run side by side and share the graph."""

    longest_job = 0.05

    def __init__(self, problem: Problem, count: int) -> None:
        self.slots = count
        self._problem = problem
        self._pool = ThreadPoolExecutor(count, "solve-exact")
        self._recalled = threading.Event()

    def submit(self, job: Job, deliver: Deliver) -> None:
        future = self._pool.submit(job, self._problem, self._recalled.is_set)
        future.add_done_callback(lambda done: deliver(done.exception() or done.result()))

    def recall(self) -> None:
        self._recalled.set()
        self._pool.shutdown(wait=False)


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


_limits: list[Any] = []
_limits_lock = threading.Lock()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The setting is the process's, so of overlapping searches the last to end restores it."""
    with _limits_lock:
        _limits.append(_blas().limit(limits=1))
    try:
        yield
    finally:
        with _limits_lock:
            _limits.pop().restore_original_limits()
