"""One pricing problem as arrays: the graph, the prices, and the rule for one kind of part."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel
from bounds.instance import Indices, Instance, Ints, Sides
from bounds.problem import FREE, Links, Problem

Parts: TypeAlias = NDArray[np.bool_]
"""A part in each row, and a vertex in each column."""

as_int: Any = np.int64
"""In a kernel, it gives a constant or a narrow integer the one type that its callees take."""

DENSE = 6
"""A graph with more arcs than this for each vertex is dense. No planar one is."""
MASS_BITS = 24
"""Coarse masses total less than 2**24, which leaves their multipliers 32 bits."""


class Arcs(NamedTuple):
    """Like an `Instance`'s, but with weights of 0 where vertices are linked and no more."""

    start: Indices
    head: Indices
    twin: Indices
    weight: Ints
    capacity: Ints
    """The weight, or 0 if that is negative."""
    negative: Ints
    """One arc of each edge whose weight is."""

    @classmethod
    def of(cls, problem: Problem) -> "Arcs":
        graph = pattern = problem.graph
        weight, links = graph.weight, problem.links
        if problem.is_connected:
            ends = links.home[links.ends]
            ones = np.ones(len(ends), np.int64)
            pattern = Instance.from_edges(ends, ones, graph.mass, graph.fixed, 0, 0)
            keys, own = (each.tail * graph.n + each.head for each in (pattern, graph))
            weight = np.zeros(len(keys), np.int64)
            weight[keys.searchsorted(own)] = graph.weight
        start, head, twin = (
            a.astype(np.uint32) for a in (pattern.start, pattern.head, pattern.twin)
        )
        negative = np.flatnonzero((weight < 0) & (head > head[twin]))
        return cls(start, head, twin, weight, weight.clip(0), negative)


class Rule(NamedTuple):
    """What makes a part admissible. The part's side is +1, and that of the rest -1."""

    kind: int
    """The first part that has this rule."""
    masses: Ints
    """A row for each node weight."""
    limits: Ints
    """For each node weight, the least and the most."""
    fixed: Sides
    apart: Ints
    """Rows of two vertices, of which it holds one at most."""
    links: Links
    connected_sides: int
    """0 for none, 1 for the part, and 2 for the rest as well."""
    is_half: bool = False
    """Is the rest a single part? Then that too holds at most one of each pair that is apart."""

    @classmethod
    def of(cls, problem: Problem, part: int, apart: Ints) -> "Rule":
        """A part must also leave the others what they need, and no more than they can hold."""
        total, least, most = (
            rows.astype(object) for rows in (problem.masses.sum(0), *problem[2:4])
        )
        low = np.maximum(least[part], total - (most.sum(0) - most[part]))
        high = np.minimum(most[part], total - (least.sum(0) - least[part]))
        limits = np.column_stack([low.clip(0, total + 1), high.clip(-1, total)]).astype(np.int64)
        fixed = (np.where(problem.fixed == part, 1, -1) * (problem.fixed != FREE)).astype(np.int8)
        masses, is_half = problem.masses.T.copy(), problem.parts == 2
        sides = problem.is_connected * (1 + is_half)
        return cls(int(part), masses, limits, fixed, apart, problem.links, sides, is_half)

    def coarse(self) -> tuple[Ints, Ints]:
        """Masses that are rounded down, and limits on them that lose no admissible part."""
        bits = np.array([int(row.sum()).bit_length() for row in self.masses])
        shift = (bits - MASS_BITS).clip(0)
        masses = self.masses >> shift[:, None]
        lost = (self.masses - (masses << shift[:, None])).sum(1)
        least, most = self.limits.T
        return masses, np.column_stack([-((lost - least) >> shift), most >> shift]).clip(0)

    def admits(self, parts: Parts) -> NDArray[np.bool_]:
        verdicts = np.empty(len(parts), np.bool_)
        _admit_each(self, parts, np.empty((2, len(self.links.home) + 1), np.int64), verdicts)
        return verdicts


class Pricing(NamedTuple):
    """Minimise boundary(S) - price(S) over the parts S that keep the rule."""

    arcs: Arcs
    rule: Rule
    price: Ints


def boundaries(arcs: Arcs, parts: Parts) -> Ints:
    found = np.empty(len(parts), np.int64)
    _weigh_each(arcs, parts, found)
    return found


@helper
def boundary(arcs: Arcs, part: Parts) -> int:
    total = 0
    for v in range(len(part)):
        if part[v]:
            for arc in range(arcs.start[v], arcs.start[v + 1]):
                total += arcs.weight[arc] * (not part[arcs.head[arc]])
    return total


@helper
def is_admissible(rule: Rule, part: Parts, scratch: Ints) -> bool:
    for k in range(len(rule.masses)):
        load = 0
        for v in range(len(part)):
            load += rule.masses[k, v] * part[v]
        if not rule.limits[k, 0] <= load <= rule.limits[k, 1]:
            return False
    for v in range(len(part)):
        if rule.fixed[v] == 1 - 2 * part[v]:
            return False
    for pair in range(len(rule.apart)):
        has_first = part[rule.apart[pair, 0]]
        if has_first == part[rule.apart[pair, 1]] and (has_first or rule.is_half):
            return False
    home, seen = rule.links.home, scratch[0]
    for side in range(rule.connected_sides):
        root = -1
        for i in range(len(home)):
            seen[i] = part[home[i]] == side
            root = root if seen[i] else i
        if root >= 0 and not reaches_all(rule.links, root, scratch):
            return False
    return True


@helper
def reaches_all(links: Links, root: int, scratch: Ints) -> bool:
    """Mark in scratch[0] what the root reaches through unmarked vertices. Are all marked now?"""
    seen, queue = scratch[0], scratch[1]
    seen[root], queue[0], done, count = 1, root, 0, 1
    while done < count:
        i = np.uint64(queue[np.uint64(done)])
        done += 1
        for arc in range(np.uint64(links.start[i]), np.uint64(links.start[i + np.uint64(1)])):
            j = queue[np.uint64(count)] = links.head[arc]
            count += 1 - seen[np.uint64(j)]
            seen[np.uint64(j)] = 1
    marked = 0
    for j in range(len(links.home)):
        marked += seen[j]
    return marked == len(links.home)


@kernel
def _admit_each(rule: Rule, parts: Parts, scratch: Ints, verdicts: NDArray[np.bool_]) -> None:
    for row in range(len(parts)):
        verdicts[row] = is_admissible(rule, parts[row], scratch)


@kernel
def _weigh_each(arcs: Arcs, parts: Parts, found: Ints) -> None:
    for row in range(len(parts)):
        found[row] = boundary(arcs, parts[row])
