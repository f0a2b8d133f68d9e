"""Seeded small problems of every kind, and their optima by brute force."""

import numpy as np

from bounds.flows.network import contract
from bounds.instance import Instance
from bounds.problem import FREE, NO_LINKS, Links, Problem


def random_instance(seed, n=None, signed=True):
    """Edge weights, node weights, k != 0, windows and fixed vertices all occur; it is feasible."""
    rng = np.random.default_rng(seed)
    n = n or int(rng.integers(2, 15))
    ends = np.argwhere(np.triu(rng.random((n, n)) < rng.choice([0.15, 0.3, 0.6]), 1))
    ranges = [(1, 2), (0, 10), (1, 1000)] + [(-5, 10)] * signed
    weight = rng.integers(*ranges[rng.integers(len(ranges))], len(ends))
    if rng.random() < 0.1:
        weight[rng.random(len(ends)) < 0.1] = 2**40
    mass = rng.integers(*[(1, 2), (1, 2), (0, 3), (1, 10), (1, 10**6)][rng.integers(5)], n)
    witness = rng.choice([-1, 1], n)
    total, low = int(mass.sum()), int(mass[witness > 0].sum())
    slack = total // 8 + 1
    low, high = [
        (low, low),
        (low, low),
        (min(low, total - low), max(low, total - low)),
        (max(low - slack, 0), min(low + slack // 2, total)),
    ][rng.integers(4)]
    fixed = witness * (rng.random(n) < rng.choice([0, 0, 0.25]))
    return Instance.from_edges(ends, weight, mass, fixed, low, high)


def bisection(ends, n, weight=None):
    """Unit node weights and the most even split."""
    ends = np.array(ends, np.int64).reshape(-1, 2)
    weight = np.ones(len(ends), np.int64) if weight is None else np.array(weight)
    half = (n + 1) // 2
    return Instance.from_edges(ends, weight, np.ones(n), np.zeros(n), half, half)


def completions(instance, sides=None):
    """All balanced assignments that extend `sides`, one a row, and their cuts."""
    sides = instance.fixed if sides is None else sides
    free = np.flatnonzero(sides == 0)
    rows = np.tile(sides, (2 ** len(free), 1))
    rows[:, free] = 2 * (np.arange(len(rows))[:, None] >> np.arange(len(free)) & 1) - 1
    mass = (rows > 0) @ instance.mass
    rows = rows[(instance.low <= mass) & (mass <= instance.high)]
    ends, weight = instance.edges()
    return rows, (rows[:, ends[:, 0]] != rows[:, ends[:, 1]]) @ weight


def optimum(instance, sides=None):
    """The least cut among the completions, or None if there is none."""
    cuts = completions(instance, sides)[1]
    return int(cuts.min()) if len(cuts) else None


def contracted(instance, group):
    """The solver's network for this group, as an instance; None if the fixed vertices cut it."""
    if (contraction := contract(instance, group, 1)) is None:
        return None
    network = contraction.network
    ends = np.column_stack([network.head[network.twin], network.head])
    forward, rule = ends[:, 0] < ends[:, 1], (contraction.fixed, network.low, network.high)
    return Instance.from_edges(ends[forward], network.weight[forward], network.mass, *rule)


def random_problem(seed, n=None, parts=None, signed=True):
    """Any mixture of the rules, on a graph that may fall into pieces. Some have no partition."""
    rng = np.random.default_rng(seed)
    parts = parts or int(rng.choice([2, 3, 3, 4]))
    n = n or int(rng.integers(parts + 1, {2: 14, 3: 11}.get(parts, 9)))
    ends = np.argwhere(np.triu(rng.random((n, n)) < rng.choice([0.25, 0.4, 0.7]), 1))
    ranges = [(1, 2), (0, 10), (1, 1000)] + [(-5, 10)] * signed
    weight = rng.integers(*ranges[rng.integers(len(ranges))], len(ends))
    columns = [(1, 2), (0, 3), (1, 10), (1, 10**6)]
    masses = np.column_stack(
        [rng.integers(*columns[rng.integers(4)], n) for _ in range(rng.choice([1, 1, 2, 3]))]
    )
    witness = rng.permutation(n) % parts if rng.random() < 0.7 else rng.integers(parts, size=n)
    loads = np.array([masses[witness == part].sum(0) for part in range(parts)])
    slack = (masses.sum(0) * rng.choice([0, 0.05, 0.15])).astype(np.int64)
    least, most = (loads - slack).clip(0) * (rng.random() < 0.8), loads + slack
    if rng.random() < 0.6:
        least[:], most[:] = least.min(0), most.max(0) - (rng.random() < 0.15)
    fixed = np.where(rng.random(n) < rng.choice([0, 0, 0.25]), witness, FREE)
    links = Links.of(ends, np.arange(n)) if rng.random() < 0.5 else NO_LINKS
    graph = Instance.from_edges(ends, weight, masses[:, 0], np.zeros(n), 0, 0)
    problem = Problem.of(graph, masses, least, most.clip(0, masses.sum(0)), fixed, links)
    if rng.random() < 0.3:
        mates = np.flatnonzero(witness == witness[0])[:2]
        label = np.arange(n)
        label[mates] = 0
        return problem.contracted(np.unique(label, return_inverse=True)[1])
    return problem


def partitions(problem):
    """All partitions that keep the rules, one a row, and their cuts."""
    n, parts = problem.graph.n, problem.parts
    rows = np.arange(parts**n)[:, None] // parts ** np.arange(n) % parts
    rows = rows[((problem.fixed == FREE) | (rows == problem.fixed)).all(1)]
    links = problem.links
    for part in range(parts):
        loads = (rows == part) @ problem.masses
        rows = rows[((problem.least[part] <= loads) & (loads <= problem.most[part])).all(1)]
        if problem.is_connected:
            inside = rows[:, links.home] == part
            reached = inside & (inside.cumsum(1) == 1)
            adjacent = np.eye(len(links.home))
            adjacent[*links.ends.T] = adjacent[*links.ends.T[::-1]] = 1
            for _ in links.home:
                reached = inside & (reached @ adjacent > 0)
            rows = rows[(reached == inside).all(1)]
    ends, weight = problem.graph.edges()
    return rows, (rows[:, ends[:, 0]] != rows[:, ends[:, 1]]) @ weight


def least_cut(problem):
    """The optimum, or None if no partition keeps the rules."""
    cuts = partitions(problem)[1]
    return int(cuts.min()) if len(cuts) else None
