"""A small graph whose edges are paths of a large one, so that a tree in it costs a fraction.

Random vertices become hubs, and every other vertex joins the cell of a near hub. Two cells that
touch are joined by the shortest path from hub to hub over one edge between them, their bridge.
A flow among the hubs is lifted to a true flow along those paths, and each cell's mass goes to its
hub. That loads few edges heavily, but the next overlay has other hubs and avoids those edges.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.flows.many_source.lengths import OCTAVE, discounts, fine_length
from bounds.flows.many_source.routing import FAR, Router, arcs_of, draw
from bounds.flows.many_source.subgraph import Subgraph, landmark_orders
from bounds.instance import Floats, Indices, Ints, stable_order, starts_of

LONGEST = 22 * OCTAVE
"""The highest level of a length, which then fills 31 bits."""
PASSES = 4
"""Over the vertices, forwards and backwards in turn. Paths within a cell seldom turn more often."""
UNREACHED = 2**46
"""A distance that leaves 16 bits of a word for a slot."""
NONE = 2**32 - 1


class Cells(NamedTuple):
    """A forest with a hub at each root."""

    up: Indices
    """Each vertex's arc towards its hub. A hub has NONE."""
    cell: Indices
    distance: Ints
    """From the hub."""
    order: Indices
    """The hubs by their cells' numbers, and then every other vertex after its parent."""


class _Borders(NamedTuple):
    """The arcs from a cell to a later one."""

    tail: Indices
    arc: Indices


class _Bridges(NamedTuple):
    """A row for each edge of the overlay."""

    cells: Indices
    tail: Indices
    arc: Indices
    length: Ints
    """Of the whole path."""


class Overlay:
    """One worker's arrays. A turn is `lay`, some rounds of its router each with `count`, `lift`."""

    def __init__(self, subgraph: Subgraph) -> None:
        self.subgraph, n, m = subgraph, subgraph.n, len(subgraph.capacity)
        self.length, self.per_capacity = np.zeros(m, np.uint32), 1 / subgraph.capacity
        up, cell, order, self._stack = np.zeros((4, n), np.uint32)
        self.cells = Cells(up, cell, np.zeros(n, np.int64), order)
        self._discount, self._of_arcs = discounts(subgraph.capacity), np.zeros(2 * m, np.uint32)
        self._borders = _Borders(*np.empty((2, m + 1), np.uint32))
        tail, arc = np.empty((2, m), np.uint32)
        self._room = _Bridges(np.empty((m, 2), np.uint32), tail, arc, np.empty(m, np.int64))

    def lay(
        self, loads: Ints, step: float, shift: float, salt: int, spacing: int, sources: Ints
    ) -> Router:
        """The sources become hubs, and one in `spacing` of the others, by their degrees."""
        subgraph, cells = self.subgraph, self.cells
        levels = self.per_capacity, self._discount, step, shift
        _set_lengths(subgraph, loads, *levels, self.length, self._of_arcs)
        _draw_hubs(subgraph, salt, spacing, cells.distance)
        cells.distance[sources] = 0
        for turn in range(PASSES):
            _approach(subgraph, self._of_arcs, cells, turn % 2 == 1)
        self.hubs = _label(subgraph, self._of_arcs, cells, self._stack)

        mass, counts = np.zeros((2, self.hubs), np.int64)
        total = int(_find_borders(subgraph, cells.cell, self._borders, mass, counts))
        borders = _Borders(*(column[:total] for column in self._borders))
        _sort_borders(subgraph, self._of_arcs, cells, borders, counts.cumsum() - counts, self._room)
        count = _keep_shortest(self._room, total, np.full(self.hubs, -1))
        self.bridges = _Bridges._make(column[:count] for column in self._room)
        self.loads, self._uses = np.zeros(count, np.int64), np.zeros(self.hubs, np.int64)
        return Router(self._graph(mass), -discounts(self.bridges.length.astype(np.float64)))

    def crossings(self, router: Router) -> Indices:
        """For each of the router's arcs, the arc of its bridge, which may point either way."""
        return self.bridges.arc[router.subgraph.edge]

    def count(self, router: Router, sources: Ints) -> None:
        """Note which cells send in this round. `sources` are the cells of the lanes in use."""
        self._uses += (router.slots[:, : self.hubs] != FAR).sum(axis=0, dtype=np.uint8)
        np.add.at(self._uses, sources, 1)

    def lift(self, loads: Ints) -> None:
        """Add to `loads` the flows that `self.loads` stand for. This spends the cells."""
        _lift(self.subgraph, self.cells, self.bridges, self.loads, self._uses, loads)

    def _graph(self, mass: Ints) -> Subgraph:
        subgraph, ends = self.subgraph, self.bridges.cells.astype(np.int64)
        arcs = stable_order(ends.ravel())
        start = starts_of(ends.ravel(), self.hubs)
        head = ends.ravel()[arcs ^ 1]
        return Subgraph(
            start.astype(np.uint32),
            head.astype(np.uint32),
            (arcs >> 1).astype(np.uint32),
            mass,
            subgraph.most,
            subgraph.capacity[subgraph.edge[self.bridges.arc]],
            landmark_orders(start, head),
            self.cells.order[: self.hubs].astype(np.int64),
        )


@kernel
def _set_lengths(
    subgraph: Subgraph,
    loads: Ints,
    per_capacity: Floats,
    discount: Floats,
    step: float,
    shift: float,
    of_edges: Indices,
    of_arcs: Indices,
) -> None:
    for e in range(len(loads)):
        level = loads[e] * per_capacity[e] * step + shift - discount[e]
        of_edges[e] = fine_length(level, float(LONGEST))
    for arc in range(len(of_arcs)):
        of_arcs[arc] = of_edges[subgraph.edge[arc]]


@kernel
def _draw_hubs(subgraph: Subgraph, salt: int, spacing: int, distance: Ints) -> None:
    odds = (len(distance) << 16) // len(subgraph.head)
    for v in range(len(distance)):
        degree = np.int64(subgraph.start[v + 1] - subgraph.start[v])
        distance[v] = UNREACHED * (draw((salt << 32) + v) * spacing >= degree * odds)


@kernel
def _approach(subgraph: Subgraph, length: Indices, cells: Cells, backwards: bool) -> None:
    """A pass of Bellman and Ford. A parent is strictly nearer than its child, so none circles."""
    n, distance = len(cells.up), cells.distance
    for i in range(n):
        v = np.uint64(n - 1 - i if backwards else i)
        best = distance[v] << 16 | FAR
        first, last = arcs_of(subgraph, v)
        for arc in range(first, last):
            through = distance[subgraph.head[arc]] + length[arc]
            best = min(best, through << 16 | np.int64(arc - first))
        distance[v] = best >> 16
        cells.up[v] = NONE if best & FAR == FAR else np.int64(first) + (best & FAR)


@kernel
def _label(subgraph: Subgraph, length: Indices, cells: Cells, stack: Indices) -> int:
    """Follow the parents to each vertex's cell and true distance. Return the number of hubs."""
    up, cell, distance, order = cells
    hubs = 0
    for v in range(len(up)):
        cell[v] = NONE
        if up[v] == NONE:
            cell[v], distance[v], order[hubs] = hubs, 0, v
            hubs += 1
    done = np.uint64(hubs)
    for v in range(len(up)):
        known, depth = np.uint64(v), np.uint64(0)
        while cell[known] == NONE:
            stack[depth], known = known, np.uint64(subgraph.head[up[known]])
            depth += np.uint64(1)
        while depth:
            depth -= np.uint64(1)
            child = np.uint64(stack[depth])
            cell[child], distance[child] = cell[known], distance[known] + length[up[child]]
            order[done], known = child, child
            done += np.uint64(1)
    return hubs


@kernel
def _find_borders(
    subgraph: Subgraph, cell: Indices, borders: _Borders, mass: Ints, ends: Ints
) -> np.int64:
    """List the arcs into later cells, without a branch to miss, and return their number.

    Also add up each cell's mass, and count its such arcs.
    """
    count = np.uint64(0)
    for v in range(np.uint64(len(cell))):
        own, earlier = cell[v], count
        for arc in range(np.uint64(subgraph.start[v]), np.uint64(subgraph.start[v + np.uint64(1)])):
            borders.tail[count], borders.arc[count] = v, arc
            count += np.uint64(cell[subgraph.head[arc]] > own)
        mass[own] += subgraph.mass[v]
        ends[own] += np.int64(count - earlier)
    return np.int64(count)


@kernel
def _sort_borders(
    subgraph: Subgraph,
    length: Indices,
    cells: Cells,
    borders: _Borders,
    place: Ints,
    paths: _Bridges,
) -> None:
    """Make a path of each, by its first cell. Those of cell c go from place[c] on."""
    for i in range(len(borders.arc)):
        v, arc = borders.tail[i], borders.arc[i]
        u, own = subgraph.head[arc], cells.cell[v]
        at = np.uint64(place[own])
        place[own] += 1
        paths.cells[at, 0], paths.cells[at, 1] = own, cells.cell[u]
        paths.tail[at], paths.arc[at] = v, arc
        paths.length[at] = cells.distance[v] + length[arc] + cells.distance[u]


@kernel
def _keep_shortest(paths: _Bridges, total: int, latest: Ints) -> int:
    """Move the shortest between each two cells to the front, and return their number.

    `latest` holds the last that was kept into each cell, or -1.
    """
    count = 0
    for i in range(total):
        own, other = paths.cells[i, 0], paths.cells[i, 1]
        kept = latest[other]
        if kept < 0 or paths.cells[kept, 0] != own:
            kept = latest[other] = count
            paths.cells[kept, 0], paths.cells[kept, 1] = own, other
            count += 1
        elif paths.length[i] >= paths.length[kept]:
            continue
        paths.tail[kept], paths.arc[kept] = paths.tail[i], paths.arc[i]
        paths.length[kept] = paths.length[i]
    return count


@kernel
def _lift(
    subgraph: Subgraph, cells: Cells, bridges: _Bridges, over: Ints, uses: Ints, loads: Ints
) -> None:
    passing = cells.distance
    for v in range(len(passing)):
        passing[v] = subgraph.mass[v] * uses[cells.cell[v]]
    for e in range(len(over)):
        loads[subgraph.edge[bridges.arc[e]]] += over[e]
        passing[bridges.tail[e]] += over[e]
        passing[subgraph.head[bridges.arc[e]]] += over[e]
    for place in range(len(passing) - 1, len(uses) - 1, -1):
        v = cells.order[np.uint64(place)]
        loads[subgraph.edge[cells.up[v]]] += passing[v]
        passing[subgraph.head[cells.up[v]]] += passing[v]
