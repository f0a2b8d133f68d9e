"""The least cut of a narrow graph, by tables over masses. The proof only says in which order.

The free vertices come in classes of twins, numbered in the order of their elimination. A table has
an axis for each class in its scope, which counts that class's members in V1, and a last one for the
mass that the eliminated classes give to V1. No entry exceeds the least that those add to the cut.
"""

import math
from collections import defaultdict
from functools import reduce

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.statement import MAX_TOTAL, Ints, Statement

MAX_CELLS, MAX_AXES = 2**27, 24
"""Of all tables together, and of one."""


def bound(problem: Statement, label: Ints, target: int) -> int:
    """The least cut, or `target` if that is less."""
    size, mass, bias, links = _classes(problem, label)
    in_one = problem.fixed > 0
    held, grain = int(problem.mass[in_one].sum()), math.gcd(*mass) or 1
    first, width = max(-((held - problem.low) // grain), 0), (problem.high - held) // grain + 1
    floor = int(problem.weight[in_one[problem.ends].sum(axis=1) == 1].sum())

    scopes, costs, cells = _scopes(len(size), links), [], 0
    for own, scope in enumerate(scopes):
        cells += math.prod(size[a] + 1 for a in scope)
        if cells > MAX_CELLS:
            raise ProofError("its tables are too large to check")
        count = dict(zip(scope, np.ix_(*(np.arange(size[a] + 1) for a in scope)), strict=True))
        cost = count[own] * bias[own]
        for a in scope:
            forth, back = count[own] * (size[a] - count[a]), (size[own] - count[own]) * count[a]
            cost = cost + (forth + back * (a != own)) * links[own].get(a, 0)
        floor += int(cost.min())
        costs.append(cost - cost.min())
    if target <= floor or width <= first:
        return target

    tables = _Capped(min(target - floor, MAX_TOTAL), width)
    waiting: dict[int, list[tuple[list[int], Ints]]] = defaultdict(list)
    for own, (scope, cost) in enumerate(zip(scopes, costs, strict=True)):
        parts = [
            table[*(slice(None) if a in axes else None for a in scope)]
            for axes, table in waiting.pop(own, [])
        ]
        joint = reduce(tables.convolved, parts, tables.capped(cost[..., None]))
        table = tables.least(cost.shape[1:], list(joint), mass[own] // grain)
        waiting[scope[1] if scope[1:] else -1].append((scope[1:], table))
    last = reduce(tables.convolved, [table for _, table in waiting[-1]], tables.capped(np.zeros(1)))
    return floor + int(last[first:].min(initial=tables.cap))


class _Capped:
    """Tables whose entries lie in 0..cap. Impossible masses have the entry `cap`."""

    def __init__(self, cap: int, width: int) -> None:
        self.cap, self._width, self._type = cap, width, np.min_scalar_type(2 * cap)

    def capped(self, table: Ints) -> Ints:
        return np.asarray(np.minimum(table, self.cap), self._type)

    def least(self, shape: tuple[int, ...], tables: list[Ints], step: int) -> Ints:
        """The least of these tables, each shifted by `step` more than the one before."""
        out = self._blank(shape, tables[0].shape[-1] + step * (len(tables) - 1))
        for count, table in enumerate(tables):
            _lower(out[..., count * step :], table)
        return out

    def convolved(self, one: Ints, other: Ints) -> Ints:
        narrow, wide = sorted([one, other], key=lambda table: table.shape[-1])
        shape = np.broadcast_shapes(one.shape[:-1], other.shape[:-1])
        out = self._blank(shape, one.shape[-1] + other.shape[-1] - 1)
        for column in np.flatnonzero(narrow.min(axis=tuple(range(len(shape)))) < self.cap):
            _lower(out[..., column:], wide + narrow[..., column, None])
        return out

    def _blank(self, shape: tuple[int, ...], width: int) -> Ints:
        shape = (*shape, min(width, self._width))
        if math.prod(shape) > MAX_CELLS:
            raise ProofError("its tables are too large to check")
        return np.full(shape, self.cap, self._type)


def _lower(out: Ints, table: Ints) -> None:
    shared = out[..., : table.shape[-1]]
    np.minimum(shared, table[..., : shared.shape[-1]], out=shared)


def _classes(
    problem: Statement, label: Ints
) -> tuple[list[int], list[int], list[int], dict[int, dict[int, int]]]:
    """Each class's size, one member's mass and bias, and the weight of its edges to later ones."""
    free = np.flatnonzero(problem.fixed == 0)
    names, member, size = np.unique(label, return_index=True, return_counts=True)
    if len(label) != len(free) or (names != np.arange(len(names))).any():
        raise ProofError("its classes do not fit the free vertices")
    of_vertex = np.full(len(problem.mass), -1)
    of_vertex[free] = label
    ends = np.sort(of_vertex[problem.ends], axis=1)
    is_inner = (ends[:, 0] >= 0) & (problem.weight != 0)
    inner = np.column_stack([ends, problem.weight])[is_inner]
    rows, count = np.unique(inner, return_counts=True, axis=0)
    a, b = rows[:, 0], rows[:, 1]
    is_complete = count * (1 + (a == b)) == size[a] * (size[b] - (a == b))
    mass, bias = problem.mass[free], problem.biases(problem.fixed)[free]
    if not (is_complete.all() and all((own[member][label] == own).all() for own in (mass, bias))):
        raise ProofError("the vertices of a class are not twins")
    links: dict[int, dict[int, int]] = defaultdict(dict)
    for first, second, weight in rows.tolist():
        links[first][second] = weight
    return size.tolist(), mass[member].tolist(), bias[member].tolist(), links


def _scopes(count: int, links: dict[int, dict[int, int]]) -> list[list[int]]:
    """For each class, itself and the later ones that its step depends on."""
    scopes: list[list[int]] = []
    inherited: dict[int, set[int]] = defaultdict(set)
    for own in range(count):
        scopes.append(scope := sorted({own, *links[own], *inherited.pop(own, ())}))
        if len(scope) > MAX_AXES:
            raise ProofError("its tables are too large to check")
        if scope[1:]:
            inherited[scope[1]].update(scope[1:])
    return scopes
