"""Seeded small problems that are built to have symmetry, twins, or a narrow shape."""

from itertools import combinations

import numpy as np

from bounds.instance import Instance


def symmetric_instance(seed, signed=True, fixing=True):
    """Weights and masses follow the orbits of one or two permutations with equal cycles."""
    rng = np.random.default_rng(seed)
    rows, columns = [(2, 6), (3, 4), (4, 3), (1, 13), (7, 2), (2, 7), (1, 12)][seed % 7]
    n, turns_both = rows * columns, rng.random() < 0.5
    row, column = np.divmod(np.arange(n), columns)
    table = rng.choice(_weights(rng, signed), (rows, rows, columns))
    table *= rng.random(table.shape) < 0.4
    u, v = np.divmod(np.arange(n * n), n)
    first = row[u] * (not turns_both)
    weight = table[first, (row[v] - row[u]) % rows, (column[v] - column[u]) % columns]
    mass = rng.choice(_masses(rng), rows)[row * (not turns_both)]
    return _posed(rng, np.column_stack([u, v]), weight, mass, fixing)


def twinned_instance(seed, signed=True):
    """A small graph whose vertices are blown up into cliques and independent sets."""
    rng = np.random.default_rng(seed)
    owner = np.sort(rng.integers(6, size=int(rng.integers(6, 14))))
    table = rng.choice(_weights(rng, signed), (6, 6)) * (rng.random((6, 6)) < 0.45)
    ends = np.array(list(combinations(range(len(owner)), 2)))
    return _posed(rng, ends, table[*owner[ends].T], rng.choice(_masses(rng), 6)[owner], True)


def narrow_instance(seed, signed=True):
    """A forest with a few more edges."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 15))
    ends = [(v, rng.integers(v)) for v in range(1, n) if rng.random() < 0.85]
    ends = np.array([*ends, *rng.integers(n, size=(seed % 4, 2))], np.int64).reshape(-1, 2)
    weight = rng.choice(_weights(rng, signed), len(ends))
    return _posed(rng, ends, weight, rng.choice(_masses(rng), n), True)


KINDS = [symmetric_instance, twinned_instance, narrow_instance]


def _weights(rng, signed):
    return [[1], [1, 2, 3], [6, 18], [1, 2**40], [-3, -1, 2, 5]][rng.integers(4 + signed)]


def _masses(rng):
    return [[1], [1], [0, 1, 2], [3, 9, 12], [1, 5, 7]][rng.integers(5)]


def _posed(rng, ends, weight, mass, fixing):
    """With shuffled labels, and a feasible rule: an even split, any k, or a window."""
    n, name = len(mass), rng.permutation(len(mass))
    mass = mass[name.argsort()]
    witness = rng.permutation(np.where(np.arange(n) < rng.choice([n // 2, rng.integers(n)]), 1, -1))
    low, total = int(mass[witness > 0].sum()), int(mass.sum())
    rules = [(low, low), (low, low), sorted([low, total - low]), (max(low - 2, 0), low + 1)]
    fixed = witness * (rng.random(n) < rng.choice([0, 0, 0.15])) * fixing
    return Instance.from_edges(name[ends], weight, mass, fixed, *rules[rng.integers(4)])
