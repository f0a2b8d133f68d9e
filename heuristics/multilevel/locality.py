"""Numbering a graph so that neighbours lie close in memory."""

import numpy as np

from bounds.graphs.breadth_first import forest
from bounds.graphs.induced import induced
from bounds.instance import Instance, Ints
from heuristics.effort import Effort

NEAR = 8192  # vertices whose numbers differ by less are in the cache together
SAMPLE = 1000  # arcs
MISS_WORK = 6  # for each arc and vertex that is renumbered, as most miss the cache


def localise(instance: Instance, effort: Effort) -> tuple[Instance, Ints]:
    """The same problem, numbered breadth first if that pays, and each vertex's new number."""
    place = np.arange(instance.n)
    if not _is_scattered(instance) or effort.stop():
        return instance, place
    order, _ = forest(instance.start, instance.head, int(np.diff(instance.start).argmax()))
    if effort.stop():
        return instance, place
    place[order] = np.arange(instance.n)
    effort.spend(MISS_WORK * (len(instance.head) + instance.n))
    return induced(instance, order)._replace(low=instance.low, high=instance.high), place


def _is_scattered(instance: Instance) -> bool:
    if instance.n < 8 * NEAR or len(instance.head) < SAMPLE:
        return False
    arcs = np.linspace(0, len(instance.head) - 1, SAMPLE).astype(np.int64)
    tails = np.searchsorted(instance.start, arcs, "right") - 1
    return bool(np.median(np.abs(instance.head[arcs] - tails)) > NEAR)
