"""A smaller network with the same packing bound: without pendant trees, and with short chains.

A pendant tree whose edges can carry its supply delivers all of it to its root, so it may go into
the root. That holds up to some price. Along a chain of equal edges the flow only grows from one
end to the other, so the chain's inner vertices may be one.

Every flow in the thin network thus stands for one in the whole, with the same bound. So a leaf of
the one is a leaf of the other, and a proof need not know. The same is not true of their cuts: only
a flow closes a node here, and no merged chain is branched on.
"""

import numpy as np

from bounds.compiled import helper, kernel
from bounds.flows.network import Contraction, Network, contract
from bounds.instance import Instance, Ints, Path, Sides

LEAST_VERTICES, LEAST_SHARE = 2000, 0.2
"""Thinning pays from this order on, if this share of the vertices has at most two edges."""
PRICES, LIGHTEST_TREE = (6, 40), 64
"""The highest price, times the total mass over the cutoff, lies in this range. A root closes at
about 2 and deep nodes at more, but a pendant tree of so many vertices should still go."""
KEPT, PENDANT, LINK, CHAINED = range(4)


def may_pay(instance: Instance) -> bool:
    is_thin = np.diff(instance.start) <= 2
    return instance.n >= LEAST_VERTICES and bool(is_thin.mean() >= LEAST_SHARE)


def thinned(instance: Instance, group: Ints | None, whole: Contraction, path: Path) -> Contraction:
    """`whole` is the instance with the group contracted. The path's vertices are kept."""
    network, n = whole.network, len(whole.fixed)
    prices = np.clip(instance.n / (LIGHTEST_TREE * network.cutoff), *PRICES)
    most_price = float(prices * network.cutoff / max(int(network.mass.sum()), 1))
    role, into = np.full(n, KEPT, np.int8), np.full((n, 2), -1)
    degree = np.diff(network.start).astype(np.int64)
    _thin(
        network, whole.sides_at(path), 1.001 * most_price, degree, network.mass.copy(), role, into
    )
    pairs = whole.member[np.column_stack([np.nonzero(into >= 0)[0], into[into >= 0]])]
    thin = contract(instance, pairs if group is None else np.vstack([group, pairs]), network.cutoff)
    assert thin is not None, "only free vertices were merged"
    roots = whole.member[role != PENDANT]
    thin.member[thin.label[roots]] = roots
    thin.branchable[thin.label[whole.member[role == CHAINED]]] = False
    return thin._replace(network=thin.network._replace(most_price=most_price))


@kernel
def _thin(
    network: Network, sides: Sides, price: float, degree: Ints, mass: Ints, role: Sides, into: Ints
) -> None:
    """Write each vertex's role, and the neighbours that it is merged with."""
    for leaf in range(len(sides)):
        v = leaf
        while degree[v] == 1 and sides[v] == 0 and role[v] == KEPT:
            arc = _next_arc(network, role, network.start[v])
            if price * mass[v] > network.capacity[arc]:
                break
            root = network.head[arc]
            role[v], into[v, 0] = PENDANT, root
            mass[root] += mass[v]
            degree[root] -= 1
            v = root
    for v in range(len(sides)):
        if degree[v] == 2 and sides[v] == 0 and role[v] == KEPT:
            first = _next_arc(network, role, network.start[v])
            second = _next_arc(network, role, first + 1)
            if network.weight[first] == network.weight[second]:
                role[v] = LINK
                for end in range(2):
                    w = network.head[second if end else first]
                    if role[w] >= LINK:
                        role[v], role[w], into[v, end] = CHAINED, CHAINED, w


@helper
def _next_arc(network: Network, role: Sides, arc: int) -> int:
    """The first from this one on that leads to no pendant tree."""
    while role[network.head[arc]] == PENDANT:
        arc += 1
    return arc
