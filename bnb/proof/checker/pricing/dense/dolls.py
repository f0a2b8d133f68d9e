"""Listing the parts below a claim's level. Dolls speed that up, once each is confirmed."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.pricing.claims import PricingClaim
from bnb.proof.checker.pricing.cover import Cover
from bnb.proof.checker.pricing.dense.descent import BEYOND, NO_SET, Descent, Ordering, descend
from bnb.proof.checker.pricing.dense.penalised import penalised
from bnb.proof.checker.statement import Ints, Statement

MAX_VERTICES = MAX_SIZE = 2**9
MAX_WEIGHTS, MAX_PRICES = 2**50, 3 * BEYOND // 4
"""Their sizes in total. So every gain is within `BEYOND`, and a charge on a size within 64 bits."""
MEMO_BITS, BATCH = 21, 2**12


def check_dolls(claim: PricingClaim, searches: list[list[Any]]) -> list[Cover]:
    return [_cover(claim, fields) for fields in searches]


def _cover(claim: PricingClaim, fields: list[Any]) -> Cover:
    has_part = any(len(parts) for parts, _ in DollListing(claim, *fields).below(claim.level))
    return Cover((), [], 1, "a part is below the level of its pricing" if has_part else None)


class DollListing:
    """Its sets have the vertices in the `order`."""

    def __init__(
        self, claim: PricingClaim, penalty: int, unit: int, share: int, order: Ints, dolls: Ints
    ) -> None:
        graph, prices = penalised(claim, penalty)
        n, (size, sizes) = len(prices), _sizes(graph, unit)
        if n > MAX_VERTICES or sizes.stop > MAX_SIZE:
            raise ProofError("its dolls are too many")
        if np.abs(graph.weight).sum() >= MAX_WEIGHTS or np.abs(prices).sum() >= MAX_PRICES:
            raise ProofError("its weights or prices are too large for dolls")
        if sorted(order.tolist()) != list(range(n)) or len(dolls) != (n - 1) * sizes.stop:
            raise ProofError("its dolls do not fit the graph")
        weight, place = np.zeros((n, n), np.int64), order.argsort()
        weight[*place[graph.ends].T] = graph.weight
        self.ordering = Ordering.of(weight + weight.T, prices[order], size[order], share)
        self.sizes, self.node = sizes, Descent.empty(n, sizes.stop, min(MEMO_BITS, n // 3 + 4))
        self._graph, self._mass, self._apart = graph, graph.mass[order], place[claim.apart]
        self._sets, self._values = np.empty((BATCH, n), np.bool_), np.empty(BATCH, np.int64)
        self._confirm(dolls.reshape(n - 1, sizes.stop))

    def below(self, limit: int) -> Iterator[tuple[Ints, Ints]]:
        """Batches of the sets that fit, and their values."""
        for size in self.sizes:
            for sets, values in self._below(0, size, limit):
                yield sets[fits := self.fits(sets)], values[fits]

    def fits(self, sets: Ints) -> Ints:
        """Which keep the first limits, and hold no pair that is apart?"""
        mass, (u, v) = sets @ self._mass, self._apart.T
        is_apart = (sets[:, u] & sets[:, v]).sum(1) == 0
        return is_apart & (self._graph.low <= mass) & (mass <= self._graph.high)

    def _confirm(self, dolls: Ints) -> None:
        """From the last level up, so that each search uses only those that are confirmed."""
        for level in range(len(dolls), 0, -1):
            for size, doll in enumerate(dolls[level - 1].tolist()):
                if doll > -BEYOND:
                    if next(self._below(level, size, doll), None):
                        raise ProofError("a set is below one of its dolls")
                    self.node.dolls[level, size] = doll if doll < BEYOND else NO_SET

    def _below(self, level: int, size: int, limit: int) -> Iterator[tuple[Ints, Ints]]:
        self.node.begin(self.ordering, level, size, max(-BEYOND, min(limit, BEYOND)))
        while count := descend(self.ordering, self.node, self._sets, self._values):
            yield self._sets[:count], self._values[:count]


def _sizes(graph: Statement, unit: int) -> tuple[Ints, range]:
    """Each vertex's whole units of mass, and what those of an admissible part can add up to."""
    if unit < 1:
        raise ProofError("its unit of mass is not positive")
    most = max(graph.high, 0)
    members = np.count_nonzero(np.sort(graph.mass).cumsum() <= most)
    lost = int(np.sort(graph.mass % unit)[::-1][:members].sum())
    sizes = range(max(-((lost - graph.low) // unit), 0), most // unit + 1)
    return np.minimum(graph.mass // unit, sizes.stop), sizes
