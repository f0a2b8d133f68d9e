"""The root's problem as a sparse quadratic form."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bounds.instance import Floats, Instance

Matrix: TypeAlias = Any
"""A SciPy sparse array, by rows."""


class Form(NamedTuple):
    """cut = constant + z'Cz over signs z with |u'z| <= d. Variable 0 holds the fixed vertices."""

    matrix: Matrix
    """C, whose diagonal is in the constant."""
    constant: float
    u: Floats
    d: float
    row_scale: Floats
    """The size of each row, with a little for its share of the balance. It is never 0."""
    size: float
    """The absolute weight of all edges, which bounds the terms that were summed."""

    @classmethod
    def of(cls, instance: Instance) -> "Form":
        from scipy import sparse  # which is slow to import

        free, sign = instance.fixed == 0, np.where(instance.fixed < 0, -1, 1)
        index = np.cumsum(free) * free
        tail, head = instance.tail, instance.head
        entries = -(sign[tail] * sign[head] * instance.weight)
        apart = index[tail] != index[head]
        constant = (int(instance.weight.sum()) + int(entries[~apart].sum())) / 4
        order = int(free.sum()) + 1
        places = index[tail[apart]], index[head[apart]]
        matrix = sparse.csr_array((entries[apart], places), shape=(order, order)) / 4
        u = np.empty(order)
        u[0] = int(instance.mass @ (instance.fixed + 1)) - instance.low - instance.high
        u[1:] = instance.mass[free]
        sums, heaviness = abs(matrix).sum(axis=1), np.abs(u) / (np.abs(u).mean() or 1.0)
        row_scale = sums + (0.01 + 0.1 * heaviness) * (sums.mean() or 1.0)
        size = float(np.abs(instance.weight).sum())
        return cls(matrix, constant, u, float(instance.high - instance.low), row_scale, size)
