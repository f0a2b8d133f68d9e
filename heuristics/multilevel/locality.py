"""Numbering a graph so that neighbours lie close in memory."""

import numpy as np

from bounds.instance import Instance, Ints
from heuristics.effort import Effort
from heuristics.local_search.band import order_by_depth

NEAR = 8192  # vertices whose numbers differ by less are in the cache together
SAMPLE = 1000  # arcs
MISS_WORK = 6  # for each arc that is renumbered, as most miss the cache


def localise(instance: Instance, effort: Effort) -> tuple[Instance, Ints]:
    """The same problem, numbered breadth first if that pays, and each vertex's new number."""
    place = np.arange(instance.n)
    if not _is_scattered(instance) or effort.stop():
        return instance, place
    hub_alone = np.where(place == np.diff(instance.start).argmax(), 1, -1).astype(np.int8)
    order, depth = order_by_depth(instance, hub_alone, instance.n, effort)
    if effort.stop():
        return instance, place
    order = np.concatenate([order, np.flatnonzero(depth == 0)])
    place[order] = np.arange(instance.n)
    effort.spend(MISS_WORK * len(instance.head))
    return _renumbered(instance, order, place), place


def _renumbered(instance: Instance, order: Ints, place: Ints) -> Instance:
    """Like a coarse graph, the result keeps a vertex's arcs in no particular order."""
    counts = np.diff(instance.start)[order]
    start = np.append(0, np.cumsum(counts))
    arcs = np.repeat(instance.start[order] - start[:-1], counts) + np.arange(start[-1])
    head, weight = place[instance.head[arcs]], instance.weight[arcs]
    mass, fixed = instance.mass[order], instance.fixed[order]
    return Instance(start, head, weight, mass, fixed, instance.low, instance.high)


def _is_scattered(instance: Instance) -> bool:
    if instance.n < 8 * NEAR or len(instance.head) < SAMPLE:
        return False
    arcs = np.linspace(0, len(instance.head) - 1, SAMPLE).astype(np.int64)
    tails = np.searchsorted(instance.start, arcs, "right") - 1
    return bool(np.median(np.abs(instance.head[arcs] - tails)) > NEAR)
