"""The bound that a price proves, by way of a flow that is checked in exact integers.

For a price p >= 0, every balanced completion has cut >= cut - p (mass(V1) - low). For any flow
within the edge weights, the cut is at least the net outflow of V1. So, with the excess
e_v = p mass_v - outflow_v,

    cut >= p low - sum of e_v over the vertices fixed to V1 - sum of max(e_v, 0) over the free ones.

A maximum flow makes this as large as it can be. A hint or SciPy suggests one;
only `_evaluate` is trusted.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import ProofError
from bnb.proof.checker.statement import Ints, Statement

MAX_CAPACITY = 2**29
"""SciPy adds the capacities of opposite arcs in 32 bits."""


class FlowCheck:
    def __init__(self, problem: Statement) -> None:
        if (problem.weight < 0).any():
            raise ProofError("a packing leaf needs edge weights of at least 0")
        self._problem, self._total_weight = problem, int(problem.weight.sum())
        self._tail, self._head = problem.ends.T.copy()

    def bound(
        self, sides: Ints, price: float, target: int, hint: NDArray[np.float64] | None = None
    ) -> Fraction:
        """A lower bound on the cut of every balanced completion of `sides`.

        It exceeds target - 1 whenever the price allows that, however narrowly. `hint` is a flow
        along each edge that may spare the search for one.
        """
        if not math.isfinite(price):
            raise ProofError("its price is not a finite number")
        problem = self._problem
        low = problem.low
        if price < 0:
            sides, low = -sides, problem.total_mass - problem.high
        above, below = abs(price).as_integer_ratio()

        # Any price gives a bound, so first try it rounded to a scale at which no sum passes 2^62.
        largest = 2 * self._total_weight + (above // below + 1) * (problem.total_mass + 1)
        if scale := 2**62 >> largest.bit_length():
            terms = sides, low, above * scale // below, scale
            if hint is not None:
                flow = (np.nan_to_num(hint) * scale).clip(-(2.0**62), 2.0**62).astype(np.int64)
                capacity = problem.weight * scale
                value, _ = self._evaluate(*terms, flow.clip(-capacity, capacity))
                if value > (target - 1) * scale:
                    return Fraction(value, scale)
            rounded = self._merged._augment(*terms, target, np.int64)
            if rounded > target - 1 or scale >= below:
                return rounded
        return self._merged._augment(sides, low, above, below, target, object)

    def _evaluate(
        self, sides: Ints, low: int, price: int, scale: int, flow: Ints
    ) -> tuple[int, Ints]:
        """The bound and the free vertices' excess, with flow and price in units of 1 / scale."""
        if (np.abs(flow) > self._problem.weight.astype(flow.dtype, copy=False) * scale).any():
            raise ProofError("its flow overloads an edge")
        excess = self._problem.mass.astype(flow.dtype, copy=False) * price
        np.subtract.at(excess, self._tail, flow)
        np.add.at(excess, self._head, flow)
        stranded = np.where((sides == 0) & (excess > 0), excess, 0)
        return price * low - int(excess[sides > 0].sum()) - int(stranded.sum()), stranded

    def _augment(
        self, sides: Ints, low: int, price: int, scale: int, target: int, dtype: type
    ) -> Fraction:
        """The bound of a flow that SciPy finds.

        Its capacities have 32 bits, so each phase augments the flow in multiples of a `unit`
        that suits the amount still `wanted`. `gain` bounds what any further flow could add.
        """
        capacity: Ints = self._problem.weight.astype(dtype) * scale
        flow: Ints = np.zeros(len(capacity), dtype)
        gain = self._total_weight * scale
        while True:
            value, stranded = self._evaluate(sides, low, price, scale, flow)
            wanted = min((target - 1) * scale + 1 - value, gain)
            if wanted <= 0:
                return Fraction(value, scale)

            unit = -(-wanted // MAX_CAPACITY)
            limit = -(-wanted // unit)
            sources = np.where(sides > 0, limit, stranded // unit)
            sinks = np.where(sides < 0, limit, 0)
            arcs = [(capacity - flow) // unit, sources, sinks, [limit], (capacity + flow) // unit]
            capacities = np.minimum(np.concatenate(arcs), limit)
            flow = flow + self._suggest(capacities).astype(dtype) * unit
            # Rounding hid less than a unit on each arc, which is all that a finer phase can gain.
            gain = (unit - 1) * len(capacities)

    @cached_property
    def _merged(self) -> "FlowCheck":
        return FlowCheck(self._problem.merged())

    @cached_property
    def _matrix(self) -> tuple[Any, Ints]:
        """The edges, with arcs from a source and to a sink at every vertex; and where each lies.

        All flow passes one arc, from a spring to the source, whose capacity ends it early.
        """
        from scipy.sparse import csr_array

        n = len(self._problem.mass)
        source, sink, spring = n, n + 1, n + 2
        tails = np.r_[self._tail, np.full(n, source), np.arange(n), spring]
        heads = np.r_[self._head, np.arange(n), np.full(n, sink), source]
        tails, heads = np.r_[tails, heads], np.r_[heads, tails]
        order = np.lexsort((heads, tails))
        start = np.searchsorted(tails[order], np.arange(n + 4))
        arrays = (np.zeros(len(order)), heads[order], start)
        matrix = csr_array(tuple(a.astype(np.int32) for a in arrays), shape=(n + 3, n + 3))
        forward, backward = np.split(np.argsort(order), 2)
        return matrix, np.r_[forward, backward[: len(self._tail)]]

    def _suggest(self, capacities: Ints) -> Ints:
        """A maximum flow's amount on each edge, from tail to head."""
        from scipy.sparse.csgraph import maximum_flow

        (matrix, slots), n = self._matrix, len(self._problem.mass)
        matrix.data[slots] = capacities
        # Every arc's reverse is stored, so the answer has the layout of the question.
        return maximum_flow(matrix, n + 2, n + 1).flow.data[slots[: len(self._tail)]]
