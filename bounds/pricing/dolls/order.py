"""An order of the vertices in which few have an edge across any one place."""

import numpy as np

from bounds.compiled import helper, kernel
from bounds.derived import derived
from bounds.instance import Floats, Instance, Ints

MOVES = 3
"""Of annealing, for each pair of vertices."""
MOST_WORK = 1e8
"""Arcs visited by one annealing: a tenth of a second."""
HEAT = 0.05
"""The first temperature, in doublings of the number of states."""


@derived
def narrow_order(graph: Instance) -> Ints:
    """Anneal the Cuthill-McKee order and its reverse, and take the better."""
    from scipy.sparse import csgraph, csr_array  # slow to import

    n, rng = graph.n, np.random.default_rng(0)
    pattern = csr_array((np.ones(len(graph.head)), graph.head, graph.start), (n, n))
    banded = csgraph.reverse_cuthill_mckee(pattern, symmetric_mode=True).astype(np.int64)
    moves = int(min(MOVES * n * n, MOST_WORK / sum(graph.size)))
    orders, costs = [banded.copy(), banded[::-1].copy()], []
    for order in orders:
        source = rng.integers(n, size=moves)
        target = (source + rng.integers(-n // 6, n // 6 + 2, moves)).clip(0, n - 1)
        allowed = np.linspace(HEAT, 0, moves) * rng.exponential(size=moves)
        scratch = np.empty((2, n), np.int64)
        costs.append(_anneal(graph.start, graph.head, order, source, target, allowed, scratch))
    return orders[int(np.argmin(costs))]


@kernel
def _anneal(
    start: Ints, head: Ints, order: Ints, source: Ints, target: Ints, allowed: Floats, scratch: Ints
) -> float:
    """Make each move that raises the cost by no more than it is allowed. Return the last cost."""
    cost = _cost(start, head, order, scratch)
    for move in range(len(source)):
        _move(order, source[move], target[move])
        reached = _cost(start, head, order, scratch)
        if reached <= cost + allowed[move]:
            cost = reached
        else:
            _move(order, target[move], source[move])
    return cost


@helper
def _move(order: Ints, source: int, target: int) -> None:
    vertex, step = order[source], 1 if target > source else -1
    for place in range(source, target, step):
        order[place] = order[place + step]
    order[target] = vertex


@helper
def _cost(start: Ints, head: Ints, order: Ints, scratch: Ints) -> float:
    """The logarithm of the sum of 2**width, where width counts the vertices with an edge ahead."""
    place, ending = scratch[0], scratch[1]
    for i in range(len(order)):
        place[order[i]], ending[i] = i, 0
    states, total = 1.0, 0.0
    for i in range(len(order)):
        last = i
        for arc in range(start[order[i]], start[order[i] + 1]):
            last = max(last, place[np.uint64(head[arc])])
        ending[last] += 1
        states *= 2
        for _ in range(ending[i]):
            states /= 2
        total += states
    return np.log2(total)
