"""The job that makes a decomposition's groups, so that each meets as many good cuts as it can.

A group is hard if a good cut survives its contraction. So the heuristics look for such cuts in
some contracted groups, and every group that misses one gets a crossing across it.
"""

from dataclasses import dataclass

import numpy as np

from bnb.search.bound import Report
from bounds.flows import costs
from bounds.flows.decomposition import Groups, Plan
from bounds.flows.network import contract
from bounds.instance import Instance, Ints, Sides, Stop, never
from bounds.problem import Problem, blocks_of, sides_of
from heuristics.incumbent import first_cut

CROSSED_VERTICES = 300
"""On smaller graphs the crossings take longer than they save."""
LONG, SHORT = 0.3, 0.13
"""How much of a group's share a crossing reaches into each side. Long ones close most groups at
the root, but leave too few edges for others where the best cut has rivals."""
GOOD = 1.4
"""A cut is worth crossings up to this multiple of the best."""
NEAR = 0.87
"""No others are sought for a target below this share of the best. They hardly slow its groups."""
GROUPS_A_SEARCH = 8
"""A search takes about as long as two easy groups."""
SEARCHES, MOST_MISSES = 12, 3
"""For good cuts: in all, and in a row that find none."""


@dataclass(frozen=True)
class Group:
    key: int
    """Of its tree."""
    shape: Plan
    best: Ints | None
    seed: tuple[int, int]

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        instance, rng, report = problem.graph, np.random.default_rng(self.seed), Report()
        groups = Groups(instance, self.shape, rng, stop)
        if self.best is not None and instance.n > CROSSED_VERTICES:
            self._lay_crossings(instance, groups, sides_of(self.best), rng, stop, report)
        groups.fill()
        report.work += self.shape.groups * costs.passes(*instance.size, costs.BUILDING_PASSES)
        report.found = None if stop() else groups.decomposition()
        return report

    def _lay_crossings(
        self,
        instance: Instance,
        groups: Groups,
        best: Sides,
        rng: np.random.Generator,
        stop: Stop,
        report: Report,
    ) -> None:
        reach, least, misses = SHORT if self.shape.short_crossings else LONG, instance.cut(best), 0
        groups.cross(best, reach)
        if self.shape.value * self.shape.groups < NEAR * least:
            return
        for _ in range(min(SEARCHES, self.shape.groups // GROUPS_A_SEARCH)):
            if misses == MOST_MISSES or stop():
                break
            report.work += costs.passes(*instance.size, costs.SEARCH_PASSES)
            sides = _survivor(instance, groups, int(rng.integers(self.shape.groups)), rng, stop)
            if sides is None or (cut := instance.cut(sides)) > GOOD * least:
                misses += 1
                continue
            if cut < least:
                report.blocks, least = blocks_of(sides), cut
            groups.cross(sides, reach)
            misses = 0


def _survivor(
    instance: Instance, groups: Groups, group: int, rng: np.random.Generator, stop: Stop
) -> Sides | None:
    """A good cut that misses this group."""
    if (contraction := contract(instance, groups[group], 1)) is None:
        return None
    network = contraction.network
    arcs = network.start.astype(np.int64), network.head.astype(np.int64), network.weight
    merged = Instance(*arcs, network.mass, contraction.fixed, instance.low, instance.high)
    sides = first_cut(merged, int(rng.integers(2**31)), stop)
    return None if sides is None else sides[contraction.label]
