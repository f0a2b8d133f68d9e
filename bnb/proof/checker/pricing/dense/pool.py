"""A pool holds every part of every partition at a node that cuts less than the target."""

from typing import Any, NamedTuple

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.pricing.claims import PricingClaim
from bnb.proof.checker.pricing.cover import Cover
from bnb.proof.checker.pricing.dense.dolls import parts_below
from bnb.proof.checker.statement import Ints

MAX_PARTS = 2**22
_BITS = np.arange(256)[:, None] >> np.arange(7, -1, -1) & 1


class ListedPool(NamedTuple):
    """On the statement's own vertices."""

    bits: Ints
    """A column for each part, and a row for each eight vertices."""
    values: Ints
    prices: Ints
    """Under which the parts have those values."""

    @classmethod
    def of(cls, claim: PricingClaim, label: Ints, least: int, recipe: list[Any]) -> "ListedPool":
        """All that are below the claim's level, which is right only if none is below `least`."""
        bits, values, count = [np.zeros((0, -(-len(label) // 8)), np.uint8)], [label[:0]], 0
        for parts, own in parts_below(claim, *recipe):
            if int(own.min(initial=least)) < least:
                raise ProofError("a part in its pool is below the least value")
            if (count := count + len(parts)) > MAX_PARTS:
                raise ProofError("its pool is too large")
            bits.append(np.packbits(parts[:, label], axis=1))
            values.append(own)
        return cls(np.vstack(bits).T.copy(), np.concatenate(values), _spread(claim.prices, label))

    def check_scans(self, label: Ints, claim: PricingClaim, _: list[list[Any]]) -> list[Cover]:
        """At a leaf whose vertices are those of the `label`, is a part of the pool too cheap?"""
        fall, values = self.prices - _spread(claim.prices, label), self.values.copy()
        for row, eight in zip(self.bits, np.split(fall, range(8, len(fall), 8)), strict=True):
            values += (_BITS[:, : len(eight)] @ eight).take(row)
        bits, leader = self.bits[:, values < claim.level], np.unique(label, return_index=True)[1]
        for v in np.flatnonzero(leader[label] != np.arange(len(label))).tolist():
            bits = bits[:, _hold(bits, v) == _hold(bits, leader[label[v]])]
        for u, v in leader[claim.apart].tolist():
            bits = bits[:, ~(_hold(bits, u) & _hold(bits, v))]
        return [Cover((), [], 1, "a part in its pool is below the level" if bits.size else None)]


def _spread(prices: Ints, label: Ints) -> Ints:
    """Each price goes to one of the statement's vertices in the node's."""
    spread = np.zeros(len(label), np.int64)
    spread[np.unique(label, return_index=True)[1]] = prices
    return spread


def _hold(bits: Ints, v: int) -> Ints:
    return bits[v // 8] & (128 >> int(v) % 8) != 0
