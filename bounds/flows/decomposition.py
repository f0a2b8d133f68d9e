"""Splitting the edges into groups, of which every better cut must miss one.

The idea is from Delling, Fleischman, Goldberg, Razenshteyn and Werneck, Math. Programming 153
(2015). Contracting a group of long, well-spread paths gives vertices of high degree, and a few
branchings on those do the work of many on the original ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel
from bounds.evidence import Decomposition
from bounds.instance import Floats, Instance, Ints, Stop

VALUE_SHARE = 0.4
"""A group's value, as a share of the mean edge weight. Less wastes less weight, in more groups."""
PATHS = 4
"""A group's share of the edges is cut into this many paths, so that it is spread about."""
ROUNDS = 8
"""Paths offered to each group: later ones are short, as they take what is left."""
LEAST_SHARE = 12
"""With fewer edges a group, the contracted vertices are not worth the extra trees."""
MOST_CELLS = 5 * 10**7
"""Groups times vertices: the table of distances takes 200 MB."""
APART = 2
"""Paths of one group keep this distance, since touching ones waste each other's edges."""
FAR = 2**30


class Plan(NamedTuple):
    value: int
    groups: int
    share: float
    """Edges for each group."""


def plan(instance: Instance, cutoff: int) -> Plan | None:
    """How a decomposition for this cutoff would look, or None if it could not pay."""
    if not len(instance.weight) or cutoff < 1:
        return None
    value = max(1, int(np.minimum(instance.weight, cutoff).mean() * VALUE_SHARE))
    groups = -(-cutoff // value)
    share = int(np.minimum(instance.weight // value, groups).sum()) / 2 / groups
    fits = share >= LEAST_SHARE and groups * instance.n <= MOST_CELLS
    return Plan(value, groups, share) if fits else None


class _Stock(NamedTuple):
    start: Ints
    head: Ints
    twin: Ints
    uses: Ints
    """How many more groups each arc's edge may join."""
    bulk: Floats
    """What a vertex adds to the degree of a path through it."""
    order: Ints
    depth: Ints
    parent: Ints
    gain: Floats


def decompose(
    instance: Instance, shape: Plan, rng: np.random.Generator, stop: Stop
) -> Decomposition:
    """Give paths to the groups in turn. If stopped, the groups are smaller but as valid."""
    n = instance.n
    uses = np.minimum(instance.weight // shape.value, shape.groups)
    capped = instance._replace(weight=np.minimum(instance.weight, shape.value * shape.groups))
    bulk = np.maximum(capped.degree / capped.weight.mean() - 1.9, 0.1)
    order, depth, parent = np.zeros((3, n), np.int64)
    arcs = instance.start, instance.head, instance.twin
    stock = _Stock(*arcs, uses, bulk, order, depth, parent, np.zeros(n))
    distances = np.full((shape.groups, n), FAR, np.int32)
    members: list[list[int]] = [[] for _ in distances]
    path, dice = np.zeros(max(3, int(shape.share / PATHS)), np.int64), rng.random(2 * n)
    turn = list(range(shape.groups))
    for group in (turn + turn[::-1]) * (ROUNDS // 2):
        if stop():
            break
        length = _lay_path(stock, distances[group], dice[rng.integers(n) :], path)
        members[group] += path[:length].tolist()
    ends = np.column_stack([instance.tail, instance.head])
    return Decomposition(tuple(ends[group] for group in members), shape.value)


@kernel
def _lay_path(stock: _Stock, distance: NDArray[np.int32], dice: Floats, path: Ints) -> int:
    """Take a straight path far from the group's others. Write its arcs and return how many."""
    n = len(distance)
    best, end = 0.0, n
    for v in range(n):
        unused = 0
        for arc in range(stock.start[v], stock.start[v + 1]):
            unused += stock.uses[arc] > 0
        score = min(distance[v], n) * (1 + dice[v]) * np.sqrt(unused)
        if score > best:
            best, end = score, v
    if end == n:
        return 0
    for _ in range(2):  # from the middle of a region, the far end is a better start
        end = _best_end(stock, distance, dice, end, len(path))
        if stock.depth[end] == len(path):
            break

    length, order = stock.depth[end], stock.order
    order[0], distance[end] = end, 0
    for k in range(length):
        path[k] = stock.parent[end]
        stock.uses[path[k]] -= 1
        stock.uses[stock.twin[path[k]]] -= 1
        end = stock.head[path[k]]
        order[k + 1], distance[end] = end, 0
    done, count = 0, length + 1
    while done < count:
        v = order[done]
        done += 1
        for w in stock.head[stock.start[v] : stock.start[v + 1]]:
            if distance[w] > distance[v] + 1:
                distance[w], order[count] = distance[v] + 1, w
                count += 1
    return length


@helper
def _best_end(
    stock: _Stock, distance: NDArray[np.int32], dice: Floats, origin: int, longest: int
) -> int:
    """Of the shortest paths from `origin` over unused edges, the end of that with most bulk."""
    order, depth, gain = stock.order, stock.depth, stock.gain
    for v in range(len(depth)):
        depth[v] = -1
    order[0], depth[origin], gain[origin] = origin, 0, 0.0
    done, count, end = 0, 1, origin
    while done < count:
        v = order[done]
        done += 1
        end = v if gain[v] > gain[end] else end
        for arc in range(stock.start[v], stock.start[v + 1]):
            w = stock.head[arc]
            if stock.uses[arc] == 0 or distance[w] < APART or depth[v] == longest:
                continue
            if depth[w] < 0:
                order[count], depth[w], gain[w] = w, depth[v] + 1, -1.0
                count += 1
            reached = gain[v] + stock.bulk[w] * min(distance[w], APART + 1) + 0.01 * dice[w]
            if depth[w] == depth[v] + 1 and reached > gain[w]:
                gain[w], stock.parent[w] = reached, stock.twin[arc]
    return end


class Contraction(NamedTuple):
    instance: Instance
    label: Ints
    """The contracted vertex that holds each original one."""
    member: Ints
    """An original vertex in each contracted one."""


def contract(instance: Instance, group: Ints) -> Contraction | None:
    """Merge the ends of these edges. None if that joins vertices fixed to opposite sides."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(group)), tuple(group.T)), shape=(instance.n, instance.n))
    count, label = connected_components(links, directed=False)
    mass, member = np.zeros((2, count), np.int64)
    np.add.at(mass, label, instance.mass)
    member[label] = np.arange(instance.n)
    fixed, held = np.zeros(count, np.int8), instance.fixed != 0
    fixed[label[held]] = instance.fixed[held]
    if (fixed[label[held]] != instance.fixed[held]).any():
        return None
    ends, weight = instance.edges()
    merged = Instance.from_edges(label[ends], weight, mass, fixed, instance.low, instance.high)
    return Contraction(merged, label, member)
