"""Smaller graphs whose cuts are cuts of a larger one."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Floats, Instance, Ints
from heuristics.effort import Effort

STALL = 0.9  # a level that keeps more of the vertices ends the coarsening
NOISE = 0.1, 2  # on the ratings: from breaking ties to overruling edge weights


class _Clusters(NamedTuple):
    of: Ints  # each vertex's cluster, or -1
    mass: Ints
    size: Ints


def cluster(instance: Instance, colour: Ints, heaviest: int, effort: Effort) -> Ints:
    """Number the vertices by small clusters of one colour, held together by heavy edges."""
    n = instance.n
    clusters = _Clusters(np.full(n, -1), np.zeros(n, np.int64), np.zeros(n, np.int64))
    noise = 1 + effort.rng.random(n) * effort.scale(*NOISE)
    _cluster(instance, effort.shuffled(n), colour, noise, heaviest, clusters)
    effort.spend(6 * n + len(instance.head) / 2)
    return clusters.of


def contract(instance: Instance, cluster_of: Ints, effort: Effort, fewest: int = 0) -> Instance:
    """Merge each cluster into one vertex. Its members must all be free, or fixed alike.

    The result has at least `fewest` vertices, even if the last clusters are empty.
    """
    n, arcs = max(int(cluster_of.max()) + 1, fewest), len(instance.head)
    start, head, weight = (np.empty(size, np.int64) for size in (n + 1, arcs, arcs))
    mass, fixed = np.zeros(n, np.int64), np.zeros(n, np.int8)
    coarse = Instance(start, head, weight, mass, fixed, instance.low, instance.high)
    _contract(instance, cluster_of, coarse, np.full(2 * n + instance.n, -1))
    effort.spend(3 * instance.n + arcs)
    return coarse._replace(head=head[: start[n]], weight=weight[: start[n]])


@kernel
def _cluster(
    instance: Instance, order: Ints, colour: Ints, noise: Floats, heaviest: int, clusters: _Clusters
) -> None:
    """Each vertex in turn joins the neighbour that it rates best; isolated vertices pair up."""
    count, lonely = 0, -1
    for v in order:
        if clusters.of[v] >= 0:
            continue
        partner, best = -1, 0.0
        for arc in range(instance.start[v], instance.start[v + 1]):
            u = instance.head[arc]
            joined = clusters.of[u]
            mass = instance.mass[u] if joined < 0 else clusters.mass[joined]
            size = 1 if joined < 0 else clusters.size[joined]
            rating = instance.weight[arc] * noise[u] / (size * (mass + 1.0)) ** 0.5 / size
            if rating > best and colour[u] == colour[v] and mass + instance.mass[v] <= heaviest:
                partner, best = u, rating
        if instance.start[v] == instance.start[v + 1] and 2 * instance.mass[v] <= heaviest:
            if lonely >= 0 and colour[lonely] == colour[v]:
                partner, lonely = lonely, -1
            else:
                lonely = v
        partner = v if partner < 0 else partner
        if clusters.of[partner] < 0:
            clusters.of[partner] = count
            clusters.mass[count], clusters.size[count] = instance.mass[partner], 1
            count += 1
        if partner != v:
            joined = clusters.of[v] = clusters.of[partner]
            clusters.mass[joined] += instance.mass[v]
            clusters.size[joined] += 1


@kernel
def _contract(instance: Instance, cluster_of: Ints, coarse: Instance, scratch: Ints) -> None:
    """Fill in `coarse`. `scratch` is all -1, with two places a cluster and one a vertex."""
    n = len(coarse.mass)
    first, arc_to, following = scratch[:n], scratch[n : 2 * n], scratch[2 * n :]
    for v in range(len(cluster_of)):
        following[v], first[cluster_of[v]] = first[cluster_of[v]], v
    arcs = coarse.start[0] = 0
    for c in range(n):
        v = first[c]
        while v >= 0:
            coarse.mass[c] += instance.mass[v]
            coarse.fixed[c] = instance.fixed[v]
            for arc in range(instance.start[v], instance.start[v + 1]):
                d = cluster_of[instance.head[arc]]
                if d == c:
                    continue
                if arc_to[d] < coarse.start[c]:
                    arc_to[d], coarse.head[arcs], coarse.weight[arcs] = arcs, d, 0
                    arcs += 1
                coarse.weight[arc_to[d]] += instance.weight[arc]
            v = following[v]
        coarse.start[c + 1] = arcs
