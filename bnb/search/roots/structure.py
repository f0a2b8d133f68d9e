"""Bounds that one job settles, on graphs that have the structure for them.

Each is tried once the search has done many times the work of looking, so that a graph without that
structure loses next to nothing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bnb.proof.records import MAX_ARRAY
from bnb.proof.writer import encode
from bnb.search.bound import Bound, Chunk, Citation, Forecast, Report, Task
from bnb.search.parameters import SearchParameters
from bounds.counting import costs
from bounds.counting.elimination import plan_elimination
from bounds.counting.restriction import Restriction
from bounds.counting.symmetry import Symmetries, orbits
from bounds.counting.table import Stopped, Tables
from bounds.counting.twins import twin_classes
from bounds.evidence import AllPairsRoot, Evidence, TableRoot
from bounds.flows.all_pairs import all_pairs_bound
from bounds.instance import Instance, Sides, Stop, never
from bounds.problem import Problem, blocks_of

PATIENCE = 20
"""The search's work, over that of a first look."""
FEW_CYCLES, TREE_PATIENCE = 64, 0.25
"""With so few edges more than a tree has, the table is all but sure to fit, and is tried soon."""
LOOKING_ROUNDS = 100
"""Of colour refinement, in a first look for symmetry."""
MOST_ORBITS = 32
"""Of vertices. Each takes a search, and with more of them averaging evens out little."""
MOST_VERTICES = 50_000
"""For the table, whose plan is made in Python."""


class Finding(NamedTuple):
    work: float
    bound: int | None = None
    evidence: Evidence | None = None
    cut: Sides | None = None
    needs: float = math.inf
    """The allowance with which it is worth trying again."""


Look = Callable[[Instance, int, Task, Stop], Finding]


def by_table(instance: Instance, cutoff: int, task: Task, stop: Stop) -> Finding:
    remainder, work = Restriction.at(instance, instance.fixed), costs.planning(*instance.size)
    classes = twin_classes(remainder)
    if (plan := plan_elimination(classes, remainder.graph.high)) is None:
        return Finding(work)
    if plan.work > task.allowance:
        return Finding(work, needs=plan.work)
    try:
        tables, sides = Tables(remainder, classes, plan, cutoff, stop), None
        if tables.bound < cutoff:
            sides = instance.fixed.copy()
            sides[remainder.free] = np.where(tables.chosen(), 1, -1)
    except Stopped:
        return Finding(work, needs=plan.work)
    step = np.argsort([bucket.scope[0] for bucket in plan.buckets])
    return Finding(work + plan.work, tables.bound, TableRoot(step[classes.label]), sides)


def by_all_pairs(instance: Instance, cutoff: int, task: Task, stop: Stop) -> Finding:
    if len(np.unique(instance.degree)) > MOST_ORBITS:
        return Finding(0.0)
    whole = Restriction.at(instance, np.zeros_like(instance.fixed))
    rng = np.random.default_rng(task.seed)
    symmetries = Symmetries(whole, task.allowance / 2, rng, stop, MOST_ORBITS)
    if symmetries.cell.max() >= MOST_ORBITS:
        return Finding(symmetries.work)
    permutations, arc_orbit = symmetries.generators()
    if symmetries.is_spent:
        return Finding(symmetries.work, needs=PATIENCE * symmetries.work)
    orbit = orbits(permutations)
    is_recordable = max(len(permutations), orbit.max() + 1) * instance.n <= MAX_ARRAY
    if orbit.max() >= MOST_ORBITS or not is_recordable:
        return Finding(symmetries.work)
    if not (found := all_pairs_bound(instance, orbit, arc_orbit)):
        return Finding(symmetries.work)
    return Finding(symmetries.work, math.ceil(found[0]), AllPairsRoot(permutations[1:], found[1]))


@dataclass(frozen=True)
class Inspect:
    look: Look
    cutoff: int
    task: Task

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        work, bound, evidence, cut, needs = self.look(problem.graph, self.cutoff, self.task, stop)
        report = Report(work, blocks=None if cut is None else blocks_of(cut), found=(bound, needs))
        if evidence and self.task.proving:
            report.chunks.append(Chunk(self.task.number, encode([evidence])))
        return report


class StructureBound(Bound):
    of_bisection = True

    def __init__(
        self, problem: Problem, parameters: SearchParameters, look: Look, due: float
    ) -> None:
        super().__init__(problem, parameters)
        self._look, self._value, self._key, self._is_out = look, self.floor, 0, False
        self._due = due
        """The search's work at which it is tried next, and so its allowance."""

    @property
    def value(self) -> int:
        return self._value

    def cite(self) -> Citation:
        return Citation([self._key])

    def forecast(self, work: float) -> Forecast:
        return Forecast(self.floor, least_job=self._due, least_share=1.0)

    @property
    def is_ready(self) -> bool:
        return not self._is_out

    @property
    def is_finished(self) -> bool:
        return self._due == math.inf

    @property
    def has_stalled(self) -> bool:
        """Few graphs have the structure, so no run goes on for its sake."""
        return True

    def job(self, task: Task) -> Inspect:
        self._is_out = True
        return Inspect(self._look, self.cutoff, task._replace(allowance=self._due))

    def absorb(self, job: Inspect, report: Report | None) -> None:
        self._is_out = False
        if report is not None:
            value, self._due = report.found
            if value is not None:
                self._value, self._key = value, job.task.number


class TableBound(StructureBound):
    method = "table"

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        n, arcs = problem.graph.size
        patience = TREE_PATIENCE if arcs // 2 < n + FEW_CYCLES else PATIENCE
        super().__init__(problem, parameters, by_table, patience * costs.planning(n, arcs))


class AllPairsBound(StructureBound):
    method = "flow"

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        first_look = LOOKING_ROUNDS * costs.refinement(*problem.graph.size)
        super().__init__(problem, parameters, by_all_pairs, PATIENCE * first_look)
