"""The one loop of branch and bound, as a job: select, bound, prune, improve, branch."""

from dataclasses import dataclass

import numpy as np

from bnb.proof.writer import encode
from bnb.search.bound import Chunk, Report, Task
from bnb.search.trees.methods import METHODS
from bnb.search.trees.node import Node, Visit
from bnb.search.trees.queue import Queue
from bounds.evidence import Leaf
from bounds.instance import Ints, Stop, never
from bounds.problem import Problem, blocks_of


@dataclass(frozen=True)
class Explore:
    """Search below one node of `problem.graph`. What it has `found` is the nodes left open."""

    key: int
    """Of its tree."""
    method: str
    node: Node
    contracted: Ints | None
    cutoff: int
    branching: str | None
    task: Task

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        explore, graph, task = METHODS[self.method], problem.graph, self.task
        queue, report, rng = Queue(), Report(), np.random.default_rng(task.seed)
        leaves: list[Leaf] = []
        rough = None
        queue.push(self.node)
        while queue and report.work < task.allowance and report.nodes < task.most_nodes:
            budget = task.allowance - report.work, task.most_nodes - report.nodes
            visit = Visit(
                self.cutoff, *budget, task.workers, self.branching, self.contracted, rng, stop
            )
            step = explore(graph, queue.pop(), visit)
            report.work += step.work
            report.nodes += step.nodes
            rough = step.rough
            leaves += step.leaves
            for child in step.children:
                queue.push(child)
            if step.support and task.proving:
                bound = step.children[0].bound
                report.chunks.append(Chunk(self.key, encode([step.support]), bound))
            if step.cut is not None and graph.cut(step.cut) < self.cutoff:
                report.blocks = blocks_of(step.cut)
                break  # every other worker gains by hearing of it
            if stop():
                break
        if leaves and task.proving:
            report.chunks.append(Chunk(self.key, encode(leaves, self.node.group)))
        report.rough = None if rough is None else blocks_of(rough)
        report.found = list(queue)
        return report
