"""The search for multipliers that close a node, by cutting planes.

Any set that keeps the node's sides, whatever it weighs, limits the bound by a plane in the
multipliers. A few such sets are kept, and follow the dive as it fixes vertices. So most nodes that
cannot be closed are known as such before any flow is sent.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper
from bounds.instance import Floats, Ints
from bounds.pricing.dive.flow import UNREACHED, Supply, at_limits, augment, move_multiplier
from bounds.pricing.network import Arcs, Parts
from bounds.pricing.scale import MOST_PRICES, WEIGHT_BITS

AIM = 0.5
"""Multipliers move until the planes allow this share of the most that they allow above the level.
Going all the way would congest the network."""
LONGEST_AIM = 2.0 ** (WEIGHT_BITS - 4)
"""Where the planes set next to no limit, multipliers still move by moderate steps."""
MOST_SWEEPS = 300
"""A node takes about ten. This ends the rare one that crawls, by branching."""
TINY = 1e-9


class Planes(NamedTuple):
    """Set 0 is the vertices inside, and set 1 all but those outside. Flows find the others."""

    sets: Parts
    value: Ints
    """Of each set, with no edge counted below 0."""
    load: Ints
    share: Floats
    """Of each set, in the cheapest mixture that keeps the limits."""
    best: Floats
    """The multipliers for which the planes allow most."""
    tableau: Floats
    variables: Ints
    """Those of the tableau's columns, and then those of its rows."""
    turn: Ints
    """One count, by which the sets take turns to be replaced."""

    @classmethod
    def of(cls, flow: Supply) -> "Planes":
        """All sets begin empty."""
        (weights, n), count = flow.masses.shape, 2 * len(flow.masses) + 4
        sets, value = np.zeros((count, n), np.bool_), np.zeros(count, np.int64)
        mixture = np.zeros((count, weights), np.int64), np.zeros(count), np.zeros(weights)
        tableau = np.zeros((count + 2, 2 * weights + 2))
        variables = np.zeros(sum(tableau.shape) - 2, np.int64)
        return cls(sets, value, *mixture, tableau, variables, np.zeros(1, np.int64))


@helper
def follow(arcs: Arcs, price: Ints, flow: Supply, planes: Planes, v: int) -> None:
    """Put a vertex that has just been fixed on its side of each set."""
    side = flow.sides[v]
    for j in range(2, len(planes.sets)):
        held = planes.sets[j]
        if held[v] != (side > 0):
            change = -side * price[v]
            for arc in range(np.uint64(arcs.start[v]), np.uint64(arcs.start[v + 1])):
                change += arcs.capacity[arc] * (2 * (held[arcs.head[arc]] == held[v]) - 1)
            planes.value[j] += change
            held[v] = side > 0
            for k in range(len(flow.masses)):
                planes.load[j, k] += side * flow.masses[k, v]


@helper
def closes(arcs: Arcs, flow: Supply, planes: Planes, level: int) -> bool:
    """Do some multipliers and some flow bring the node's bound to the level?"""
    sides, sweeps = flow.sides, 0
    for j in range(2):
        for v in range(len(sides)):
            planes.sets[j, v] = sides[v] + j > 0
        _weigh(flow, planes, j)
    while sweeps < MOST_SWEEPS:
        most = _mix(flow, planes)
        if not most >= level:
            return False
        _approach(flow, planes, level, most)
        sweeps += augment(arcs, flow, level, MOST_SWEEPS - sweeps)
        if flow.gauge.bound >= level:
            return True
        if flow.gauge.bound + flow.gauge.stranded < level:
            j = _unused(planes)
            for v in range(len(sides)):
                planes.sets[j, v] = flow.rank[v] == UNREACHED
            _weigh(flow, planes, j)
    return False


@helper
def _unused(planes: Planes) -> int:
    """The next set in turn that has no share."""
    count = len(planes.sets) - 2
    for _ in range(count):
        planes.turn[0] += 1
        if planes.share[2 + planes.turn[0] % count] == 0:
            break
    return 2 + planes.turn[0] % count


@helper
def _weigh(flow: Supply, planes: Planes, j: int) -> None:
    """Every arc that leaves the set is full, so its value can be read off the excesses."""
    held, value = planes.sets[j], 0
    for v in range(len(held)):
        value -= flow.excess[v] * held[v]
    for k in range(len(flow.masses)):
        load = 0
        for v in range(len(held)):
            load += flow.masses[k, v] * held[v]
        planes.load[j, k] = load
        value += load * flow.multipliers[k]
    planes.value[j] = value


@helper
def _approach(flow: Supply, planes: Planes, level: int, most: float) -> None:
    """The planes' minimum is concave, so it is at least linear on the way to `best`."""
    now = np.inf
    for j in range(len(planes.sets)):
        height = planes.value[j] + at_limits(flow)
        for k in range(len(flow.masses)):
            height -= flow.multipliers[k] * planes.load[j, k]
        now = min(now, height)
    goal = level + AIM * min(most - level, LONGEST_AIM)
    for k in range(len(flow.masses) if now < goal else 0):
        step = (goal - now) / (most - now) * (planes.best[k] - flow.multipliers[k])
        wanted, limit = flow.multipliers[k] + step, flow.most_multiplier[k]
        if abs(wanted) <= limit:
            move_multiplier(flow, k, int(step))


@helper
def _mix(flow: Supply, planes: Planes) -> float:
    """Find `best` and `share` by the simplex method, and return what the planes allow there.

    The variables are the height above the lowest set, and each multiplier's positive and negative
    part. There is a row for each plane, one that limits the multipliers, and the objective.
    """
    table, variables, count = planes.tableau, planes.variables, len(planes.sets)
    last, lowest = table.shape[1] - 1, planes.value[0]
    for j in range(count):
        lowest = min(lowest, planes.value[j])
    for j in range(count):
        table[j, 0], table[j, last] = 1.0, planes.value[j] - lowest
    table[count, 0], table[count, last] = 0.0, MOST_PRICES / 2
    table[count + 1, 0], table[count + 1, last] = -1.0, 0.0
    for k in range(len(flow.masses)):
        for j in range(count):
            table[j, 1 + 2 * k] = planes.load[j, k] - flow.limits[k, 0]
            table[j, 2 + 2 * k] = flow.limits[k, 1] - planes.load[j, k]
        table[count, 1 + 2 * k] = table[count, 2 + 2 * k] = MOST_PRICES / flow.most_multiplier[k]
        table[count + 1, 1 + 2 * k] = table[count + 1, 2 + 2 * k] = planes.best[k] = 0.0
    for i in range(len(variables)):
        variables[i] = i
    for _ in range(10 * count):
        if not _pivot(table, variables):
            break
    for j in range(count + 1):
        basic = variables[last + j]
        if 0 < basic < last:
            planes.best[(basic - 1) // 2] += table[j, last] * (2 * (basic % 2) - 1)
    for j in range(count):
        planes.share[j] = 0.0
    for column in range(last):
        if last <= variables[column] < last + count:
            planes.share[variables[column] - last] = table[count + 1, column]
    return lowest + table[count + 1, last]


@helper
def _pivot(table: Floats, variables: Ints) -> bool:
    """One step of the simplex method, unless it has ended."""
    goal, last = table.shape[0] - 1, table.shape[1] - 1
    column, row, ratio = 0, -1, np.inf
    for c in range(last):
        column = c if table[goal, c] < table[goal, column] else column
    for r in range(goal):
        if table[r, column] > TINY and table[r, last] < ratio * table[r, column]:
            row, ratio = r, table[r, last] / table[r, column]
    if table[goal, column] > -TINY or row < 0:
        return False
    inverse, table[row, column] = 1 / table[row, column], 1.0
    for c in range(last + 1):
        table[row, c] *= inverse
    for r in range(goal + 1):
        if r != row:
            factor, table[r, column] = table[r, column], 0.0
            for c in range(last + 1):
                table[r, c] -= factor * table[row, c]
    variables[column], variables[last + row] = variables[last + row], variables[column]
    return True
