"""Clusters by size-constrained label propagation.

Vertices keep changing clusters, which smooths the clusters' borders. So a coarse graph holds
better cuts than one from a single greedy pass, above all across bridges and between communities.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Floats, Instance, Ints
from heuristics.effort import Effort

ROUNDS = 2  # more cycles are worth more than a third
NOISE = 0.1  # on the sizes, to break ties


class _Labels(NamedTuple):
    """All but `own_size` and `of` are indexed by the vertex that founded a cluster."""

    own_size: Floats  # about the mass, and never 0
    of: Ints
    mass: Ints
    size: Floats
    link: Ints  # the weight of the edges from the vertex in turn; otherwise 0


def propagate(instance: Instance, colour: Ints, heaviest: int, effort: Effort) -> Ints:
    """Number the vertices by clusters of one colour, each of mass at most `heaviest`."""
    n = instance.n
    size = (instance.mass + 1) * (1 + NOISE * effort.rng.random(n))
    labels = _Labels(size, np.arange(n), instance.mass.copy(), size.copy(), np.zeros(n, np.int64))
    order = effort.shuffled(n)
    for _ in range(ROUNDS):
        if not effort.stop():
            _propagate(instance, order, colour, heaviest, labels)
            effort.spend(10 * n + 0.7 * len(instance.head))
    is_used = np.zeros(n, bool)
    is_used[labels.of] = True
    return (np.cumsum(is_used) - 1)[labels.of]


@kernel
def _propagate(
    instance: Instance, order: Ints, colour: Ints, heaviest: int, labels: _Labels
) -> None:
    """Each vertex in turn joins the neighbouring cluster of the highest weight**2 / size."""
    own_size, of, mass, size, link = labels
    for v in order:
        arcs = range(np.uint64(instance.start[v]), np.uint64(instance.start[v + 1]))
        chosen, best = np.uint64(of[v]), 0.0
        mass[chosen] -= instance.mass[v]
        size[chosen] -= own_size[v]
        for arc in arcs:
            link[np.uint64(of[np.uint64(instance.head[arc])])] += instance.weight[arc]
        for arc in arcs:
            c = np.uint64(of[np.uint64(instance.head[arc])])
            weight, link[c] = float(link[c]), 0
            rating = weight * abs(weight) / (size[c] + own_size[v])
            if rating > best and colour[c] == colour[v] and mass[c] + instance.mass[v] <= heaviest:
                chosen, best = c, rating
        of[v] = chosen
        mass[chosen] += instance.mass[v]
        size[chosen] += own_size[v]
