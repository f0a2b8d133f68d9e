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
from bnb.search.jobs import Chunk, Report
from bnb.search.roots.interface import RootTask
from bounds.counting import costs
from bounds.counting.elimination import plan_elimination
from bounds.counting.restriction import Restriction
from bounds.counting.symmetry import Symmetries, orbits
from bounds.counting.table import Stopped, Tables
from bounds.counting.twins import twin_classes
from bounds.evidence import AllPairsRoot, Evidence, TableRoot
from bounds.flows.all_pairs import all_pairs_bound
from bounds.instance import Instance, Sides, Stop, never

PATIENCE = 20
"""The search's work, over that of a first look."""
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


Look = Callable[[Instance, RootTask, Stop], Finding]


def by_table(instance: Instance, task: RootTask, stop: Stop) -> Finding:
    remainder, work = Restriction.at(instance, instance.fixed), costs.planning(*instance.size)
    classes = twin_classes(remainder)
    if (plan := plan_elimination(classes, remainder.graph.high)) is None:
        return Finding(work)
    if plan.work > task.allowance:
        return Finding(work, needs=plan.work)
    try:
        tables, sides = Tables(remainder, classes, plan, task.cutoff, stop), None
        if tables.bound < task.cutoff:
            sides = instance.fixed.copy()
            sides[remainder.free] = np.where(tables.chosen(), 1, -1)
    except Stopped:
        return Finding(work, needs=plan.work)
    step = np.argsort([bucket.scope[0] for bucket in plan.buckets])
    return Finding(work + plan.work, tables.bound, TableRoot(step[classes.label]), sides)


def by_all_pairs(instance: Instance, task: RootTask, stop: Stop) -> Finding:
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
class Attempt:
    look: Look
    task: RootTask

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        work, bound, evidence, cut, needs = self.look(instance, self.task, stop)
        report = Report(cut=cut, work=work, found=(bound, needs))
        if evidence and bound is not None and self.task.proving:
            report.chunks.append(Chunk(_as_double(bound), encode([evidence])))
        return report


def _as_double(bound: int) -> float:
    """Not below it, or the spool would drop the record for its own claim."""
    return float(bound) if float(bound) >= bound else math.nextafter(float(bound), math.inf)


@dataclass(eq=False)
class Shortcut:
    serial: int
    method: str
    look: Look
    bound: int
    due: float
    """The search's work at which it is tried next, and so its allowance."""
    is_out: bool = False

    def job(self, task: RootTask) -> Attempt:
        self.is_out = True
        return Attempt(self.look, task._replace(allowance=self.due))

    def absorb(self, report: Report | None) -> None:
        self.is_out = False
        if report is not None:
            bound, self.due = report.found
            self.bound = self.bound if bound is None else bound


def shortcuts_for(instance: Instance, method: str) -> list[Shortcut]:
    shortcuts, floor, size = [], instance.floor, instance.size
    if method != "paper" and instance.n <= MOST_VERTICES:
        shortcuts.append(Shortcut(-3, "table", by_table, floor, PATIENCE * costs.planning(*size)))
    if method in ("auto", "packing") and floor == 0 and len(instance.head):
        due = PATIENCE * LOOKING_ROUNDS * costs.refinement(*size)
        shortcuts.append(Shortcut(-4, "flow", by_all_pairs, floor, due))
    return shortcuts
