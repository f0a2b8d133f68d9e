"""Graphs whose best cuts are known, and rough starts for any graph."""

import numpy as np

from bounds.instance import never
from heuristics.effort import Effort
from tests.problems import bisection


def grid(rows, columns):
    """With rows <= columns and an even number of columns, a bisection cuts `rows` edges."""
    label = np.arange(rows * columns).reshape(rows, columns)
    across = np.column_stack([label[:, :-1].ravel(), label[:, 1:].ravel()])
    down = np.column_stack([label[:-1].ravel(), label[1:].ravel()])
    return bisection(np.vstack([across, down]), rows * columns)


def random_sides(instance, seed):
    signs = np.random.default_rng(seed).choice([-1, 1], instance.n).astype(np.int8)
    return np.where(instance.fixed == 0, signs, instance.fixed)


def miss(instance, sides):
    mass = int(instance.mass[sides > 0].sum())
    return max(instance.low - mass, mass - instance.high, 0)


def effort(seed):
    return Effort(seed, never, 0.01)


def shuffled(instance):
    ends, weight = instance.edges()
    return bisection(np.random.default_rng(0).permutation(instance.n)[ends], instance.n, weight)


def planted(n):
    """Two random halves of mean degree 8, and a planted cut of about n / 4 edges between them."""
    rng = np.random.default_rng(0)
    inside = rng.integers(n // 2, size=(2, 2 * n, 2)) + np.array([0, n // 2])[:, None, None]
    across = rng.integers(n // 2, size=(n // 4, 2)) + np.array([0, n // 2])
    return bisection(np.vstack([*inside, across]), n)
