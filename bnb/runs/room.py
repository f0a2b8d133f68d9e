"""Refusing at once a graph for which the system would end the process later, without a word."""

from functools import cached_property

from bnb.errors import InputError
from bnb.model.graph import Graph
from bnb.model.options import Options
from bnb.system.cores import usable_cores
from bnb.system.memory import peak_memory, usable_memory

BASE_BYTES, SHARED_BYTES, THREAD_BYTES = 200 * 2**20, 100, 35
"""About what a run takes: in all, and for each vertex and arc, once and on each thread."""
NEXT_STEP = 0.75
"""Of what reading has taken so far, the most that it takes before it is next asked to stop."""


class Room:
    """The memory that the process may use, from before a graph is read."""

    def __init__(self) -> None:
        self._taken = peak_memory()

    @cached_property
    def _usable(self) -> float:
        return usable_memory() or float("inf")

    def is_running_out(self) -> bool:
        peak = peak_memory()
        return peak > self._taken and peak + NEXT_STEP * (peak - self._taken) > self._usable

    def check_reading(self) -> None:
        if self.is_running_out():
            raise InputError(
                f"this graph needs more than the {self._usable / 2**30:.1f} GB of memory that the "
                "process may use: allow it more"
            )

    def check_search(self, graph: Graph, options: Options) -> None:
        threads = 0 if options.cluster else int(options.threads or usable_cores())
        size = len(graph.labels) + 2 * len(graph.ends)
        if (needed := BASE_BYTES + (SHARED_BYTES + THREAD_BYTES * threads) * size) > self._usable:
            remedy = "allow it more, or use fewer threads" if threads > 1 else "allow it more"
            raise InputError(
                f"this graph needs about {needed / 2**30:.1f} GB of memory, and the process may "
                f"use {self._usable / 2**30:.1f} GB: {remedy}"
            )
