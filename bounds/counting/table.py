"""The exact optimum of a narrow graph, such as a tree or many small pieces, by tables over masses.

Classes of twins are eliminated one by one. A class's table has an axis for each class that it still
depends on, which counts its members in V1, and a column for each mass that the classes eliminated
so far give to V1. An entry is the least that those add to the cut.
"""

from collections import defaultdict
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.counting.elimination import Bucket, Elimination
from bounds.counting.restriction import Restriction
from bounds.counting.twins import Classes
from bounds.instance import Ints, Stop

Table: TypeAlias = NDArray[Any]


class Stopped(Exception):
    """The tables were asked to stop before they were full."""


class Tables:
    def __init__(
        self, restriction: Restriction, classes: Classes, plan: Elimination, cutoff: int, stop: Stop
    ) -> None:
        self._classes, self._plan, self._stop = classes, plan, stop
        self._links: dict[int, dict[int, int]] = defaultdict(dict)
        for a, b, weight in classes.links.tolist():
            self._links[a][b] = weight
        self._scopes = {bucket.scope[0]: bucket.scope for bucket in plan.buckets}
        costs = {own: self._cost(scope) for own, scope in self._scopes.items()}
        floor = restriction.constant + sum(int(cost.min()) for cost in costs.values())
        self._cap = cap = max(cutoff - floor, 0)
        """Entries are at least 0, so this much rules a cut out. It also marks impossible masses."""
        self._type = np.min_scalar_type(2 * cap)
        self._costs = {
            own: np.minimum(cost - cost.min(), cap).astype(self._type)
            for own, cost in costs.items()
        }
        low, high = max(restriction.graph.low, 0), restriction.graph.high
        self._first, self._width = -(-low // plan.grain), max(high // plan.grain + 1, 0)
        self._tables: dict[int, Table] = {}
        for bucket in plan.buckets:
            self._tables[bucket.scope[0]] = self._eliminated(bucket)
        self._last = self._joined([self._tables[own] for own in plan.roots], 0)
        self.bound = min(
            floor + int(self._last[self._first : self._width].min(initial=cap)), cutoff
        )
        """The least cut, if that is below the cutoff."""

    def chosen(self) -> NDArray[np.bool_]:
        """Which of the restriction's vertices a least cut puts in V1, if it is below the cutoff."""
        counts: dict[int, int] = {}
        column = self._first + int(self._last[self._first : self._width].argmin())
        columns = self._shared_out(self._plan.roots, counts, column)[1]
        for scope, children in reversed(self._plan.buckets):
            own, options = scope[0], []
            for count in range(self._classes.size[own] + 1):
                counts[own], left = count, columns[own] - self._step(own) * count
                least, shares = self._shared_out(children, counts, left)
                cost = int(self._costs[own][tuple(counts[a] for a in scope)])
                options.append((least + cost, count, shares))
            _, counts[own], shares = min(options)
            columns |= shares
        label, size = self._classes.label, self._classes.size
        rank = label.argsort(kind="stable").argsort() - (size.cumsum() - size)[label]
        return np.asarray(rank < np.array([counts[own] for own in range(len(size))])[label])

    def _step(self, own: int) -> int:
        return int(self._classes.mass[own]) // self._plan.grain

    def _cost(self, scope: tuple[int, ...]) -> Ints:
        """Of a class's biases, its inner edges and its edges to later classes."""
        own, size, links = scope[0], self._classes.size, self._links[scope[0]]
        inside, *others = np.ix_(*(np.arange(size[a] + 1) for a in scope))
        outside = size[own] - inside
        cost = inside * self._classes.bias[own] + inside * outside * links.get(own, 0)
        for a, theirs in zip(scope[1:], others, strict=True):
            cost = cost + (inside * (size[a] - theirs) + outside * theirs) * links.get(a, 0)
        return np.asarray(cost)

    def _eliminated(self, bucket: Bucket) -> Table:
        own, cost = bucket.scope[0], self._costs[bucket.scope[0]]
        tables = []
        for child in bucket.children:
            axes = (slice(None) if a in self._scopes[child] else None for a in bucket.scope)
            tables.append(self._tables[child][*axes])
        joint = self._joined(tables, cost.ndim) + cost[..., None]
        step = self._step(own)
        table = self._blank(cost.shape[1:], joint.shape[-1] + step * (len(cost) - 1))
        for count, rows in enumerate(joint):
            _lower(table[..., count * step :], rows)
        return table

    def _joined(self, tables: list[Table], axes: int) -> Table:
        joint = tables[0] if tables else np.zeros((1,) * (axes + 1), self._type)
        for table in tables[1:]:
            joint = self._convolved(joint, table)
        return joint

    def _convolved(self, one: Table, other: Table) -> Table:
        """For each mass, the least sum of entries whose masses add up to it."""
        narrow, wide = sorted([one, other], key=lambda table: table.shape[-1])
        shape = np.broadcast_shapes(one.shape[:-1], other.shape[:-1])
        table = self._blank(shape, one.shape[-1] + other.shape[-1] - 1)
        least = narrow.min(axis=tuple(range(len(shape))))
        for column in np.flatnonzero(least < self._cap).tolist():
            if self._stop():
                raise Stopped
            _lower(table[..., column:], wide + narrow[..., column, None])
        return table

    def _blank(self, shape: tuple[int, ...], width: int) -> Table:
        return np.full((*shape, max(min(width, self._width), 1)), self._cap, self._type)

    def _shared_out(
        self, children: list[int], counts: dict[int, int], column: int
    ) -> tuple[int, dict[int, int]]:
        """The least that these tables add for this mass, and the column of each."""
        rows = [self._tables[a][tuple(counts[b] for b in self._scopes[a][1:])] for a in children]
        sums = list(accumulate(rows, self._convolved, initial=np.zeros(1, self._type)))
        if not 0 <= column < len(sums[-1]) or (least := int(sums[-1][column])) == self._cap:
            return self._cap, {}
        columns = {}
        for child, row, before in reversed(list(zip(children, rows, sums, strict=False))):
            own = np.arange(max(column - len(before) + 1, 0), min(column + 1, len(row)))
            columns[child] = int(own[(row[own] + before[column - own]).argmin()])
            column -= columns[child]
        return least, columns


def _lower(table: Table, entries: Table) -> None:
    """Take these entries where they are less, as far as both go."""
    width = min(table.shape[-1], entries.shape[-1])
    np.minimum(table[..., :width], entries[..., :width], out=table[..., :width])
