"""The bound that a price proves, by way of a flow that is checked in exact integers.

For a price p >= 0, every balanced completion has cut >= cut - p (mass(V1) - low). For any flow
within the edge weights, the cut is at least the net outflow of V1. So, with the excess
e_v = p mass_v - outflow_v,

    cut >= p low - sum of e_v over the vertices fixed to V1 - sum of max(e_v, 0) over the free ones.

A maximum flow makes this as large as it can be. SciPy suggests one; `_bound` alone is trusted.
"""

import math
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from bnb.errors import ProofError
from bnb.proof.checker.statement import Ints, Statement, totals

MAX_CAPACITY = 2**29
"""SciPy adds the capacities of opposite arcs in 32 bits."""


class FlowCheck:
    """A problem's edges, with arcs from a source and to a sink at every vertex."""

    def __init__(self, problem: Statement) -> None:
        if (problem.weight < 0).any():
            raise ProofError("a packing leaf needs edge weights of at least 0")
        self._problem = problem
        self._total_weight = int(problem.weight.sum())
        self._tail, self._head = problem.ends.T.copy()

        # All flow passes one arc, from the spring to the source, whose capacity ends it early.
        n = len(problem.mass)
        source, self._sink, self._spring = n, n + 1, n + 2
        tails = np.r_[self._tail, np.full(n, source), np.arange(n), self._spring]
        heads = np.r_[self._head, np.arange(n), np.full(n, self._sink), source]
        tails, heads = np.r_[tails, heads], np.r_[heads, tails]
        order = np.lexsort((heads, tails))
        start = np.searchsorted(tails[order], np.arange(n + 4))
        arrays = (np.zeros(len(order)), heads[order], start)
        self._matrix = csr_array(tuple(a.astype(np.int32) for a in arrays), shape=(n + 3, n + 3))
        forward, backward = np.split(np.argsort(order), 2)
        self._slots = np.r_[forward, backward[: len(self._tail)]]

    def bound(self, sides: Ints, price: float, target: int) -> Fraction:
        """A lower bound on the cut of every balanced completion of `sides`.

        It exceeds target - 1 whenever the price allows that, however narrowly.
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
            rounded = self._bound(sides, low, above * scale // below, scale, target, np.int64)
            if rounded > target - 1 or scale >= below:
                return rounded
        return self._bound(sides, low, above, below, target, object)

    def _bound(
        self, sides: Ints, low: int, price: int, scale: int, target: int, dtype: type
    ) -> Fraction:
        """The same for a price of price / scale, counting flow in units of 1 / scale.

        SciPy's capacities have 32 bits, so each phase augments the flow in multiples of a `unit`
        that suits the amount still `wanted`. `gain` bounds what any further flow could add.
        """
        n = len(sides)
        capacity: Ints = self._problem.weight.astype(dtype) * scale
        supply: Ints = self._problem.mass.astype(dtype) * price
        flow: Ints = np.zeros(len(capacity), dtype)
        excess, gain = supply, self._total_weight * scale
        while True:
            stranded = np.where((sides == 0) & (excess > 0), excess, 0)
            value = price * low - int(excess[sides > 0].sum()) - int(stranded.sum())
            wanted = min((target - 1) * scale + 1 - value, gain)
            if wanted <= 0:
                return Fraction(value, scale)

            unit = -(-wanted // MAX_CAPACITY)
            limit = -(-wanted // unit)
            sources = np.where(sides > 0, limit, stranded // unit)
            sinks = np.where(sides < 0, limit, 0)
            arcs = [(capacity - flow) // unit, sources, sinks, [limit], (capacity + flow) // unit]
            flow = (
                flow + self._suggest(np.minimum(np.concatenate(arcs), limit)).astype(dtype) * unit
            )
            if ((flow > capacity) | (flow < -capacity)).any():
                raise ProofError("its flow overloads an edge")
            excess = supply - totals(n, self._tail, flow) + totals(n, self._head, flow)
            # Rounding hid less than a unit on each arc, which is all that a finer phase can gain.
            gain = (unit - 1) * len(self._slots)

    def _suggest(self, capacities: Ints) -> Ints:
        """A maximum flow's amount on each edge, from tail to head."""
        self._matrix.data[self._slots] = capacities
        flow = maximum_flow(self._matrix, self._spring, self._sink).flow
        # Every arc's reverse is stored, so the answer has the layout of the question.
        return flow.data[self._slots[: len(self._tail)]]
