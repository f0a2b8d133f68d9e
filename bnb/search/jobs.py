"""What a worker does. A job changes nothing outside its report, so a lost one is just run again."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from bnb.proof.writer import encode
from bnb.search.methods import METHODS
from bnb.search.node import Node, Task
from bnb.search.queue import Queue
from bounds.evidence import Leaf
from bounds.instance import Instance, Ints, Sides, Stop, never
from heuristics.incumbent import combined, improve


class Chunk(NamedTuple):
    """Encoded leaves of a proof, which hold for any claim that `bound` supports."""

    bound: float
    data: bytes


@dataclass
class Report:
    open: list[Node] = field(default_factory=list)
    cut: Sides | None = None
    rough: Sides | None = None
    nodes: int = 0
    work: float = 0.0
    chunks: list[Chunk] = field(default_factory=list)
    found: Any = None
    """What a root bound's job has for that bound."""


class Job(Protocol):
    def __call__(self, instance: Instance, stop: Stop = never) -> Report: ...


@dataclass(frozen=True)
class Explore:
    """Branch and bound below one node, for about `allowance` nominal seconds."""

    method: str
    node: Node
    contracted: Ints | None
    cutoff: int
    allowance: float
    most_nodes: int
    branching: str | None
    proving: bool
    seed: tuple[int, int]

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        explore, rng = METHODS[self.method], np.random.default_rng(self.seed)
        queue, report = Queue(), Report()
        leaves: list[Leaf] = []
        queue.push(self.node)
        while queue and report.work < self.allowance and report.nodes < self.most_nodes:
            budget = self.allowance - report.work, self.most_nodes - report.nodes
            task = Task(self.cutoff, *budget, self.branching, self.contracted, rng, stop)
            step = explore(instance, queue.pop(), task)
            report.work += step.work
            report.nodes += step.nodes
            report.rough = step.rough
            leaves += step.leaves
            for child in step.children:
                queue.push(child)
            if step.support and self.proving:
                report.chunks.append(Chunk(step.children[0].bound, encode([step.support])))
            if step.cut is not None and instance.cut(step.cut) < self.cutoff:
                report.cut = step.cut
                break  # every other worker gains by hearing of it
            if stop():
                break
        if leaves and self.proving:
            report.chunks.append(Chunk(np.inf, encode(leaves, self.node.group)))
        report.open = list(queue)
        return report


@dataclass(frozen=True)
class Improve:
    """Look for a better cut, for about `allowance` nominal seconds."""

    best: Sides | None
    allowance: float
    seed: tuple[int, int]

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        seed = int(np.random.default_rng(self.seed).integers(2**31))
        cut = improve(instance, self.best, self.allowance, seed, stop)
        return Report(cut=cut, work=self.allowance)


@dataclass(frozen=True)
class Combine:
    """Piece a better cut together from the best one and one that a bound came across."""

    best: Sides
    rough: Sides
    seed: tuple[int, int]

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        seed = int(np.random.default_rng(self.seed).integers(2**31))
        return Report(cut=combined(instance, self.rough, self.best, seed, stop))
