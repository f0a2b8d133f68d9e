"""The flow between all pairs of vertices, in one pass, on a graph that has few orbits.

Let every unit of mass send one unit to every other. Then 2 mass(V1) mass(V2) crosses the cut. One
tree of shortest paths serves a whole orbit of sources, and averaging over the automorphisms spreads
the load evenly over each orbit of edges. That meets the optimum of hypercubes and even tori.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bounds.flows.knapsack import least_weight
from bounds.graphs.breadth_first import breadth_first
from bounds.instance import Instance, Ints


def all_pairs_bound(
    instance: Instance, orbit: Ints, arc_orbit: Ints
) -> tuple[Fraction, Ints] | None:
    """The bound, and for each orbit of vertices, the order of a breadth-first search from it.

    None unless the edges are positive and connect the graph. An arc and its twin share an orbit.
    """
    if instance.floor < 0:
        return None
    loads, orders = np.zeros(arc_orbit.max() + 1, object), []
    for source in np.unique(orbit, return_index=True)[1]:
        order, _ = breadth_first(instance.start, instance.head, np.array([source]))
        if len(order) < instance.n:
            return None
        arcs, amounts = _tree_flow(instance, order)
        sources = int(instance.mass[orbit == orbit[source]].sum())
        np.add.at(loads, arc_orbit[arcs], sources * amounts)
        orders.append(order)
    twice = np.zeros(len(loads), np.int64)
    np.add.at(twice, arc_orbit, instance.weight)
    value = 2 * instance.most * (int(instance.mass.sum()) - instance.most)
    return least_weight(loads, twice // 2, value), np.array(orders)


def _tree_flow(instance: Instance, order: Ints) -> tuple[Ints, NDArray[np.object_]]:
    """Each vertex after the first sends all it has to its earliest neighbour: arcs, amounts."""
    place, senders = np.argsort(order), order[1:]
    ranks = place[instance.head]
    earliest = np.minimum.reduceat(ranks, instance.start[:-1])
    arcs = np.flatnonzero(ranks == earliest[instance.tail])[senders]
    below = instance.mass.tolist()
    for v, parent in zip(senders[::-1].tolist(), instance.head[arcs[::-1]].tolist(), strict=True):
        below[parent] += below[v]
    return arcs, np.array(below, object)[senders]
