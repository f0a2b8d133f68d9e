"""A compiled depth-first search for the admissible parts whose value is below a level."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import helper, kernel, records
from bounds.evidence import PricingTree
from bounds.instance import Ints, Path, Stop, never
from bounds.pricing.dive.branching import Outlook, choose
from bounds.pricing.dive.multipliers import closes
from bounds.pricing.dive.propagation import INSIDE, OUTSIDE, Assignment, fix, propagate, retreat
from bounds.pricing.network import Parts, Pricing, as_int, boundary, is_admissible

PASS, PASS_OVERHEAD, SETUP = 1.3e-9, 300, 3e-4
"""Nominal seconds for each arc and vertex of a pass, as many again for the call, and Python's."""
SLICE = 0.05
"""Nominal seconds between two looks at the stop."""
MOST_STEPS = 2**16
"""A dive pauses when its record holds this many."""
KEPT = 16
"""Of the parts that it finds, the last."""
LEAF, OPEN = 0, -1
"""Steps of a `PricingTree` that are not branchings."""
COUNTS = np.dtype([(name, np.int64) for name in ("level", "depth", "steps", "leaves", "found")])


class Pricings(NamedTuple):
    """No admissible part below the paths that were given, and are not `open`, is below `level`."""

    level: int
    open: list[Path]
    parts: Parts
    trees: list[PricingTree]
    nodes: int
    work: float


class _Record(NamedTuple):
    counts: Any
    """A record of COUNTS."""
    choices: Path
    """The literals below the dive's own path. The inside of a vertex is searched first."""
    marks: Ints
    """How many vertices were fixed before each choice."""
    steps: Path
    multipliers: Ints
    parts: Parts


def price_exactly(
    pricing: Pricing,
    paths: Sequence[Path],
    level: int,
    margin: int,
    allowance: float,
    most_nodes: int = 2**62,
    stop: Stop = never,
) -> Pricings:
    """Search below the paths, the last first. Each part found puts the level `margin` below it."""
    node, outlook, n = Assignment.empty(pricing), Outlook.of(pricing), len(pricing.price)
    record, gauge = _record(n, len(pricing.rule.masses), level), node.flow.gauge
    one_pass, counts = PASS * (len(pricing.arcs.head) + n + PASS_OVERHEAD), record.counts
    waiting, trees, nodes = list(paths), list[PricingTree](), 0

    def is_spent() -> bool:
        is_full = nodes + counts.steps >= most_nodes or counts.steps >= MOST_STEPS
        return is_full or gauge.passes * one_pass >= allowance or stop()

    while waiting and not (trees and is_spent()):
        path, is_closed = waiting.pop(), False
        _begin(pricing, node, record, path)
        while not (is_closed or (counts.steps and is_spent())):
            passes = min(allowance, gauge.passes * one_pass + SLICE) / one_pass
            budget = passes, min(most_nodes - nodes, MOST_STEPS)
            is_closed = _dive(pricing, node, outlook, record, margin, *budget)
        left = [] if is_closed else _still_open(path, record.choices[: counts.depth])
        steps = np.append(record.steps[: counts.steps], np.full(len(left), OPEN, np.int32))
        multipliers = record.multipliers[: counts.leaves].copy()
        trees.append(PricingTree(pricing.rule.kind, path, steps, multipliers))
        waiting, nodes, counts.steps = waiting + left, nodes + int(counts.steps), 0
    parts = record.parts[: counts.found]
    return Pricings(
        int(counts.level), waiting, parts, trees, nodes, gauge.passes * one_pass + SETUP
    )


def _record(n: int, weights: int, level: int) -> _Record:
    counts, path = records(COUNTS, 1)[0], (np.empty(n, np.int32), np.empty(n, np.int64))
    counts.level = level
    steps = np.empty(MOST_STEPS, np.int32), np.empty((MOST_STEPS, weights), np.int64)
    return _Record(counts, *path, *steps, np.empty((KEPT, n), np.bool_))


def _still_open(path: Path, choices: Path) -> list[Path]:
    """The siblings that wait, the highest first, and then the node that was next."""
    depths = np.flatnonzero(choices > 0).tolist()
    siblings = [np.concatenate([path, choices[:d], -choices[d : d + 1]]) for d in depths]
    return [*siblings, np.concatenate([path, choices])]


@kernel
def _begin(pricing: Pricing, node: Assignment, record: _Record, path: Path) -> None:
    record.counts.depth = record.counts.steps = record.counts.leaves = 0
    retreat(pricing, node, record.counts.depth)
    for v in range(len(pricing.price)):
        if pricing.rule.fixed[v]:
            fix(pricing, node, v, as_int(pricing.rule.fixed[v]))
    for literal in path:
        fix(pricing, node, as_int(abs(literal)) - 1, INSIDE if literal > 0 else OUTSIDE)


@kernel
def _dive(
    pricing: Pricing,
    node: Assignment,
    outlook: Outlook,
    record: _Record,
    margin: int,
    most_passes: float,
    most_steps: int,
) -> bool:
    """Go on until a budget is spent, or until the subtree is closed. Is it?"""
    counts, flow = record.counts, node.flow
    while True:
        is_open, v = propagate(pricing, node), -1
        level = counts.level - _negative_edges(pricing, node)
        is_open = is_open and not closes(pricing.arcs, flow, node.planes, level)
        if is_open:
            _collect(pricing, node, record, level, margin)
            v = choose(pricing, node, outlook)
        record.steps[counts.steps] = v + 1
        counts.steps += 1
        flow.gauge.passes += 1
        if v >= 0:
            record.choices[counts.depth], record.marks[counts.depth] = v + 1, node.trail[0]
            counts.depth += 1
            fix(pricing, node, v, INSIDE)
        else:
            # With no vertex left free, the value itself is the bound, at multipliers of 0.
            for k in range(len(flow.multipliers)):
                record.multipliers[counts.leaves, k] = 0 if is_open else flow.multipliers[k]
            counts.leaves += 1
            if not _backtrack(pricing, node, record):
                return True
        if flow.gauge.passes >= most_passes or counts.steps >= most_steps:
            return False


@helper
def _negative_edges(pricing: Pricing, node: Assignment) -> int:
    """Their weight, but for those whose ends are fixed to one side. The flow ignores them."""
    arcs, sides, total = pricing.arcs, node.flow.sides, 0
    for arc in arcs.negative:
        sum_of_sides = sides[arcs.head[arc]] + sides[arcs.head[arcs.twin[arc]]]
        total += arcs.weight[arc] * (abs(sum_of_sides) < 2)
    return total


@helper
def _collect(pricing: Pricing, node: Assignment, record: _Record, level: int, margin: int) -> None:
    """Keep each of the planes' sets that is an admissible part below the level."""
    counts, planes, limits = record.counts, node.planes, node.flow.limits
    for j in range(len(planes.sets)):
        part, is_near = planes.sets[j], limits[0, 0] <= planes.load[j, 0] <= limits[0, 1]
        if is_near and planes.value[j] < level and is_admissible(pricing.rule, part, node.scratch):
            value = boundary(pricing.arcs, part)
            for v in range(len(part)):
                value -= pricing.price[v] * part[v]
            if value < counts.level:
                for v in range(len(part)):
                    record.parts[counts.found % KEPT, v] = part[v]
                counts.level, counts.found = value - margin, counts.found + 1


@helper
def _backtrack(pricing: Pricing, node: Assignment, record: _Record) -> bool:
    """Move to the deepest sibling that waits. Is there one?"""
    for depth in range(record.counts.depth - 1, -1, -1):
        literal = record.choices[depth]
        if literal > 0:
            retreat(pricing, node, record.marks[depth])
            fix(pricing, node, as_int(literal) - 1, OUTSIDE)
            record.choices[depth], record.counts.depth = -literal, depth + 1
            return True
    return False
