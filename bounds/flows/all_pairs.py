"""The flow between all pairs of vertices, in one pass, on a graph that has few orbits.

Let every unit of mass send one unit to every other. Then 2 mass(V1) mass(V2) crosses the cut. One
tree of shortest paths serves a whole orbit of sources, and averaging over the automorphisms spreads
the load evenly over each orbit of edges. That meets the optimum of hypercubes and even tori.
"""

from fractions import Fraction

import numpy as np

from bounds.instance import Instance, Ints


def all_pairs_bound(
    instance: Instance, orbit: Ints, arc_orbit: Ints
) -> tuple[Fraction, Ints] | None:
    """The bound, and for each orbit of vertices, the order of a breadth-first search from it.

    None unless the edges are positive and connect the graph. An arc and its twin share an orbit.
    """
    if instance.floor < 0:
        return None
    start, head, of_arc = instance.start.tolist(), instance.head.tolist(), arc_orbit.tolist()
    loads, orders = [0] * (max(of_arc) + 1), []
    for source in np.unique(orbit, return_index=True)[1].tolist():
        order, came_by = [source], {source: (source, 0)}
        for v in order:
            for arc in range(start[v], start[v + 1]):
                if head[arc] not in came_by:
                    came_by[head[arc]] = v, of_arc[arc]
                    order.append(head[arc])
        if len(order) < instance.n:
            return None
        below, sources = instance.mass.tolist(), int(instance.mass[orbit == orbit[source]].sum())
        for v in reversed(order[1:]):
            parent, edges = came_by[v]
            below[parent] += below[v]
            loads[edges] += sources * below[v]
        orders.append(order)
    twice = np.zeros(len(loads), np.int64)
    np.add.at(twice, arc_orbit, instance.weight)
    value = 2 * instance.most * (int(instance.mass.sum()) - instance.most)
    return _least_weight(loads, (twice // 2).tolist(), value), np.array(orders)


def _least_weight(loads: list[int], weights: list[int], value: int) -> Fraction:
    """The fractional knapsack: edges that carry `value` weigh at least this."""
    total = Fraction(0)
    for congestion, load in sorted(zip(map(Fraction, loads, weights), loads, strict=True))[::-1]:
        if load and value > 0:
            total += min(load, value) / congestion
            value -= load
    return total
