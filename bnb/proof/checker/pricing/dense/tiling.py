"""Showing that the values of no partition's parts have a mean below a claim's level.

A part's *cost* is its value less the least, and the costs would total less than a *budget*. The
pool lists all parts below at least half of that, so at most one *stray* part is not in it.
"""

from typing import Any

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.pricing.claims import MAX_SUM, PricingClaim, kinds
from bnb.proof.checker.pricing.cover import Cover
from bnb.proof.checker.pricing.dense.dealing import NO_STRAY, STRAY, Deal, PoolTrie, deal
from bnb.proof.checker.pricing.dense.dolls import DollListing
from bnb.proof.checker.statement import Ints

MAX_PARTS = 2**22


def check_tilings(claim: PricingClaim, searches: list[list[Any]]) -> list[Cover]:
    fault = "a partition's parts are below the level of its pricing"
    return [Cover((), [], 1, fault if _exists(claim, *fields) else None) for fields in searches]


def _exists(claim: PricingClaim, least: int, limit: int, *fields: Any) -> bool:
    parts, n, (*recipe, order) = claim.problem.parts, claim.problem.n, fields
    if kinds(claim.problem) != {0: parts} or parts == 2:
        raise ProofError("its tiling needs three or more parts that are all alike")
    budget = parts * (claim.level - least)
    if abs(least) > MAX_SUM or parts * budget >= 8 * MAX_SUM or sorted(order) != list(range(n)):
        raise ProofError("its tiling does not fit the graph")
    if 2 * (limit - least) < budget:
        raise ProofError("its pool does not reach half way to the level")
    listing, limit = DollListing(claim, *recipe), max(min(limit - least, budget), 0)
    rows, costs = _pool(listing, least, limit, order)
    for turn, sizes in enumerate([[NO_STRAY], listing.sizes]):
        if (is_cheap := costs < budget - turn * limit).any():
            trie = PoolTrie.of(rows[turn][is_cheap], costs[is_cheap])
            for size in sizes:
                state = Deal.begin(listing.ordering, listing.node, parts - turn, size, -least)
                while deal(listing.ordering, listing.node, trie, state, budget, limit):
                    if size == NO_STRAY or listing.fits(state.taker[None, :n] == STRAY)[0]:
                        return True
    return False


def _pool(listing: DollListing, least: int, limit: int, order: Ints) -> tuple[Ints, Ints]:
    """Packed rows in this order and in that of the dolls, and their costs."""
    rows = [np.zeros((2, 0, -(-len(order) // 8)), np.uint8)]
    costs, count = [np.zeros(0, np.int64)], 0
    for parts, values in listing.below(least + limit):
        if (values < least).any():
            raise ProofError("a part in its pool is below the least value")
        if (count := count + len(parts)) > MAX_PARTS:
            raise ProofError("its pool is too large")
        rows.append(np.packbits([parts.take(order, axis=1), parts], axis=2))
        costs.append(values - least)
    return np.concatenate(rows, axis=1), np.concatenate(costs)
