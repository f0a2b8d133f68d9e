"""Seeded small problems of more than two parts, and all their partitions."""

import numpy as np

from bounds.instance import Instance
from bounds.partitioning import Partitioning


def random_problem(seed, n=None):
    """Signed and huge weights, masses from 0 up, empty parts and infeasible rules all occur."""
    rng = np.random.default_rng(seed)
    n, parts = n or int(rng.integers(5, 10)), int(rng.integers(3, 5))
    ends = np.argwhere(np.triu(rng.random((n, n)) < rng.choice([0.2, 0.5, 0.8]), 1))
    ranges = [(1, 2), (1, 10), (-5, 10), (1, 1000), (-(2**48), 2**50)]
    weight = rng.integers(*ranges[rng.integers(len(ranges))], len(ends))
    if rng.random() < 0.1:
        weight[rng.random(len(ends)) < 0.2] = 2**40
    mass = rng.integers(*[(1, 2), (1, 2), (0, 3), (1, 10), (1, 10**6)][rng.integers(5)], n)
    total = int(mass.sum())
    most = -(-total // parts) + int(rng.choice([0, 0.1, 0.3, 1]) * total / parts)
    least = int(rng.choice([0, 0, total // parts, total // (2 * parts)]))
    graph = Instance.from_edges(ends, weight, mass, np.zeros(n), 0, total)
    return Partitioning(graph, parts, least, most)


def partitions(problem):
    """All admissible ones that have vertex 0 in block 0, one a row, and their cuts."""
    graph, parts = problem.graph, problem.parts
    rows = np.indices([1] + [parts] * (graph.n - 1), np.int8).reshape(graph.n, -1).T
    for block in range(parts):
        mass = (rows == block) @ graph.mass
        rows = rows[(problem.least <= mass) & (mass <= problem.most)]
    ends, weight = graph.edges()
    return rows, (rows[:, ends[:, 0]] != rows[:, ends[:, 1]]) @ weight


def optimum(problem):
    cuts = partitions(problem)[1]
    return int(cuts.min()) if len(cuts) else None


def symmetric_problem(seed):
    """A circulant graph of nine vertices, whose masses may keep only some of its rotations."""
    rng = np.random.default_rng(seed)
    ends = np.array([(v, (v + step) % 9) for step in range(1, 5) for v in range(9)])
    weight, mass = rng.integers(-1, 4, 4).repeat(9), np.tile(rng.choice([1, 1, 1, 2], 3), 3)
    graph = Instance.from_edges(ends, weight, mass, np.zeros(9), 0, mass.sum())
    parts = int(rng.integers(3, 5))
    return Partitioning(graph, parts, 0, -(-int(mass.sum()) // parts) + int(rng.integers(2)))
