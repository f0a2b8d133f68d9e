"""A tree of open nodes, which sets out to show that no bisection lies below the cutoff.

It needs no owner: `aim_at` a cutoff, and while it `is_ready`, run its `job` and `absorb` that.
"""

import math
from abc import abstractmethod
from typing import Any

import numpy as np

from bnb.search.bound import Bound, Citation, Job, Report, Saved, Task
from bnb.search.parameters import SearchParameters
from bnb.search.storage.arrays import joined, split
from bnb.search.trees.explore import Explore
from bnb.search.trees.node import Node
from bnb.search.trees.queue import Queue
from bounds.instance import Ints
from bounds.problem import Problem
from bounds.pruning import closes

SHORTEST_JOB = 1e-3
STARVED_DISCOUNT = 8
"""While other workers lack nodes, a job is this much shorter, so that it soon brings some."""


class Tree(Bound):
    """Its cutoff is the least that any of its nodes was given, and so the most that it proves."""

    of_bisection = True

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        super().__init__(problem, parameters)
        self._plant()

    def _plant(self) -> None:
        """Begin again. The jobs that are out are disowned, as the key changes."""
        self.key: int | None = None
        """Of its chunks: the number of its first job."""
        self.queue, self.work, self.nodes = Queue(), 0.0, 0
        self.out: dict[int, Node] = {}
        """The nodes that workers have, by job."""
        for root in self._roots(math.nextafter(float(self.floor), -math.inf)):
            self.queue.push(root)

    @abstractmethod
    def _roots(self, bound: float) -> list[Node]: ...

    def aim_at(self, cutoff: int, incumbent: Ints | None = None) -> None:
        must_restart = self._is_unfit_for(cutoff, incumbent)
        super().aim_at(cutoff, incumbent)
        if must_restart:
            self._plant()
        self._discard_closed()

    def _is_unfit_for(self, cutoff: int, incumbent: Ints | None) -> bool:
        """What was pruned for a wider gap does not hold for a narrower one."""
        return cutoff > self.cutoff

    def _discard_closed(self) -> None:
        """Drop the nodes that are next in line but that a lower cutoff has closed."""
        while self.queue and closes(self.queue.next.bound, self.cutoff):
            self.queue.pop()

    @property
    def value(self) -> int:
        least = min([self.queue.bound, *(node.bound for node in self.out.values())])
        return self.cutoff if closes(least, self.cutoff) else math.ceil(least)

    def cite(self) -> Citation:
        return Citation([] if self.key is None else [self.key])

    @property
    def is_ready(self) -> bool:
        return bool(self.queue)

    @property
    def _open_forecast(self) -> float:
        return self.queue.forecast + sum(node.forecast for node in self.out.values())

    def job(self, task: Task) -> Job:
        self.key = task.number if self.key is None else self.key
        node = self.out[task.number] = self.queue.pop()
        allowance = self._allowance(node, task)
        if len(self.queue) < 3 * (task.workers - 1):
            allowance /= STARVED_DISCOUNT
        task = task._replace(allowance=max(allowance, SHORTEST_JOB))
        terms = self._contracted(node), self.cutoff, self.parameters.branching
        return Explore(self.key, self.method, node, *terms, task)

    def _allowance(self, node: Node, task: Task) -> float:
        return task.allowance

    def _contracted(self, node: Node) -> Ints | None:
        return None

    def absorb(self, job: Any, report: Report | None) -> None:
        if job.key == self.key:
            self._take(job, report)
        blocks = report.blocks if report else None
        if blocks is not None and (cut := self.problem.cut(blocks)) < self.cutoff:
            self.aim_at(cut, blocks)  # the leaf that holds this cut may be closed
        self._discard_closed()

    def _take(self, job: Any, report: Report | None) -> None:
        """A lost job leaves its own node open."""
        node = self.out.pop(job.task.number)
        report = report or Report(found=[node])
        self.work += report.work
        self.nodes += report.nodes
        self._put_back(node, report)
        self.queue.fit(self.parameters.memory)

    def _put_back(self, node: Node, report: Report) -> None:
        for child in report.found:
            self.queue.push(child)

    def saved(self) -> Saved | None:
        """Warm starts are only speed."""
        if self.key is None:
            return None
        nodes = [*self.queue, *self.out.values()]
        arrays = {
            "path": joined([node.path for node in nodes], np.int32),
            "turns": joined([node.siblings for node in nodes], np.int8),
            "depth": np.array([len(node.path) for node in nodes], np.int64),
            "bound": np.array([node.bound for node in nodes], np.float64),
            "outlook": np.array([node.forecast for node in nodes], np.float64),
            "group": np.array([node.group for node in nodes], np.int64),
        }
        values = {"key": self.key, "target": self.cutoff, "work": self.work, "nodes": self.nodes}
        return Saved(values, arrays)

    def restore(self, saved: Saved) -> None:
        values, arrays = saved
        self.key, self.cutoff = values["key"], values["target"]
        self.queue, self.work, self.nodes = Queue(), values["work"], values["nodes"]
        rows = [split(arrays[name], arrays["depth"]) for name in ("path", "turns")]
        numbers = [arrays[name].tolist() for name in ("bound", "outlook", "group")]
        for fields in zip(*rows, *numbers, strict=True):
            self.queue.push(Node(*fields))
