"""The open nodes of one tree, least bound first, within a memory budget."""

import heapq
import itertools
import math
from collections.abc import Iterator

from bnb.search.trees.node import Node

SHED_TO = 0.8
"""Shedding sorts the queue, so it makes room for many more nodes at once."""


class Queue:
    def __init__(self) -> None:
        self._heap: list[tuple[float, int, int, Node]] = []
        self._stack: list[tuple[float, Node]] = []
        """Nodes of a depth-first dive, each with the least bound at or below it."""
        self._serial = itertools.count(0, -1)
        self._diving = False
        self.nbytes = 0
        self.forecast = 0.0

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    def __iter__(self) -> Iterator[Node]:
        """In an order that rebuilds the same queue."""
        by_age = sorted(self._heap, key=lambda entry: -entry[2])
        return iter([node for *_, node in by_age] + [node for _, node in self._stack])

    @property
    def bound(self) -> float:
        return min([math.inf] + [entry[0] for entry in self._heap[:1] + self._stack[-1:]])

    @property
    def next(self) -> Node:
        return (self._stack[-1] if self._stack else self._heap[0])[-1]

    def push(self, node: Node) -> None:
        self.nbytes += node.nbytes
        self.forecast += node.forecast
        if self._diving:
            below = self._stack[-1][0] if self._stack else math.inf
            self._stack.append((min(node.bound, below), node))
        else:
            heapq.heappush(self._heap, (node.bound, node.visits, next(self._serial), node))

    def pop(self) -> Node:
        node = (self._stack.pop() if self._stack else heapq.heappop(self._heap))[-1]
        self.nbytes -= node.nbytes
        self.forecast = max(self.forecast - node.forecast, 0.0) if self else 0.0
        return node

    def drop(self, group: int) -> None:
        """Take out the nodes of this group."""
        kept = [node for node in self if node.group != group]
        self._heap, self._stack, self._diving, self.nbytes, self.forecast = [], [], False, 0, 0.0
        for node in kept:
            self.push(node)

    def fit(self, budget: int) -> None:
        """Drop the warm starts that will be needed last. If that is not enough, go depth first."""
        if self.nbytes > budget and not self._diving:
            self._heap.sort()
            for place in reversed(range(len(self._heap))):
                bound, visits, serial, node = self._heap[place]
                if node.warm is not None and self.nbytes > SHED_TO * budget:
                    self.nbytes -= node.warm.nbytes
                    self._heap[place] = bound, visits, serial, node._replace(warm=None)
        self._diving = self.nbytes > (SHED_TO * budget if self._diving else budget)
