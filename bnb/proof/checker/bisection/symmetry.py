"""What permutations prove: that some paths are images of another, and the all-pairs flow."""

from fractions import Fraction

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.flow.knapsack import least_weight
from bnb.proof.checker.statement import Ints, Statement, components, totals


def images(
    problem: Statement, path: Ints, orbit: Ints, permutations: Ints
) -> tuple[Ints, list[Ints]]:
    """A premise, and the paths that are closed if it is.

    A completion of `path` that has some literal of the orbit has an image that has the first one.
    """
    sides = problem.follow(path)[1]
    literals = problem.follow(np.concatenate([path, orbit]))[0]
    label = _orbits(_rows(problem, permutations), problem, sides)[0]
    if len(np.unique(label[np.abs(orbit) - 1] * 2 + (orbit > 0))) != 1:
        raise ProofError("its literals do not lie in one orbit")
    head, tail = literals[: len(path)], literals[len(path) :]
    others = [np.concatenate([head, -tail[:k], tail[k : k + 1]]) for k in range(1, len(tail))]
    return literals[: len(path) + 1], others


def all_pairs_bound(problem: Statement, permutations: Ints, orders: Ints) -> Fraction:
    """Every unit of mass sends one unit to every other, so 2 mass(V1) mass(V2) crosses the cut.

    Each order stands for a tree into its first vertex. The images of those trees under the group
    serve all sources, and load the edges of an orbit alike.
    """
    n, (u, v) = len(problem.mass), problem.ends.T
    orbit, edge_orbit = _orbits(_rows(problem, permutations), problem, np.zeros(n, np.int8))
    orders = _rows(problem, orders)
    if (problem.weight < 0).any() or not np.array_equal(
        np.sort(orbit[orders[:, 0]]), np.unique(orbit)
    ):
        raise ProofError("it needs edge weights of at least 0, and one source in each orbit")
    u, v = u[problem.weight > 0], v[problem.weight > 0]
    loads = np.zeros(len(edge_orbit), object)
    for order in orders:
        place, earliest = order.argsort(), np.full(n, n)
        np.minimum.at(earliest, np.append(u, v), place[np.append(v, u)])
        if (earliest[order[1:]] >= np.arange(1, n)).any():
            raise ProofError("a vertex has no neighbour before it in an order")
        senders, parents = order[:0:-1], order[earliest[order[:0:-1]]]
        below = problem.mass.astype(object)
        for sender, parent in zip(senders.tolist(), parents.tolist(), strict=True):
            below[parent] += below[sender]
        sources = int(problem.mass[orbit == orbit[order[0]]].sum())
        edges = problem.edges_between(np.column_stack([senders, parents]))
        np.add.at(loads, edge_orbit[edges], below[senders] * sources)
    most = max(problem.high, problem.total_mass - problem.low)
    weight = totals(len(loads), edge_orbit, problem.weight)
    return least_weight(loads, weight, 2 * most * (problem.total_mass - most))


def _rows(problem: Statement, values: Ints) -> Ints:
    n = len(problem.mass)
    rows = values[: len(values) // n * n].reshape(-1, n).astype(np.int64)
    if len(values) % n or (np.sort(rows) != np.arange(n)).any():
        raise ProofError("a row is no permutation of the vertices")
    return rows


def _orbits(permutations: Ints, problem: Statement, sides: Ints) -> tuple[Ints, Ints]:
    """Of the vertices and of the edges, if the permutations keep the cut and the mass of V1.

    They move only free vertices. What counts of the edges to fixed ones is each vertex's bias.
    """
    is_inner = (sides[problem.ends] == 0).all(axis=1) & (problem.weight != 0)
    inner, bias = np.flatnonzero(is_inner), problem.biases(sides)
    vertices, edges = [np.zeros((0, 2), np.int64)], [np.zeros((0, 2), np.int64)]
    for image in permutations:
        moved = np.flatnonzero(image != np.arange(len(image)))
        if sides[moved].any():
            raise ProofError("a permutation moves a vertex that is not free")
        mapped = problem.edges_between(image[problem.ends[inner]])
        is_kept = (problem.mass[image] == problem.mass).all() and (bias[image] == bias).all()
        if not is_kept or (problem.weight[mapped] != problem.weight[inner]).any():
            raise ProofError("a permutation changes a weight")
        vertices.append(np.column_stack([moved, image[moved]]))
        edges.append(np.column_stack([inner, mapped]))
    return components(len(sides), np.vstack(vertices)), components(len(is_inner), np.vstack(edges))
