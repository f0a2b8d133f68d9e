"""Exact pricing. Every bound of the tree comes from here."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bnb.parts.columns.node import Branch
from bnb.parts.columns.pool import Pool
from bnb.parts.columns.scaled import Scaled
from bnb.search import run
from bnb.search.parameters import SearchParameters
from bounds.evidence import Certificate
from bounds.instance import Stop
from bounds.pricing.dolls import DollSearch
from bounds.pricing.problem import UNREACHABLE, Parts

ROOM = 2**19
"""The most parts in a pool. Listing them takes about as long as hard pricing does."""
REHEARSAL = 16
"""A list grows by at least this factor from half the gap to the whole, so half is tried first."""
HANDED_BACK = 50
"""Of each batch of parts that column generation missed."""


class Priced(NamedTuple):
    least: int
    """No part that the node allows has a lower value."""
    missed: Parts
    """Some that are better than all the node's own."""
    certificate: Certificate | None = None


def by_dolls(scaled: Scaled, node: Branch, search: DollSearch) -> Priced:
    least, missed = _best_known(scaled, node), [node.parts[:0]]
    for batch in search.below(least):
        parts = node.decisions.unbundled(batch)
        values = scaled.values(parts, node.prices)
        missed.append(parts[values.argsort()[:HANDED_BACK]])
        least = int(values.min(initial=least))
        search.lower_limit(least)
    return Priced(least, np.vstack(missed))


def by_bisection(
    scaled: Scaled,
    node: Branch,
    aim: int,
    parameters: SearchParameters,
    stop: Stop,
    on_least: Callable[[int], None],
) -> Priced:
    """Search no further than it takes to prove the bound `aim`. It may stop short of that."""
    instance, offset = node.decisions.pricing(scaled, node.prices).as_bisection()
    start = None
    if len(node.parts):
        best = node.parts[scaled.values(node.parts, node.prices).argmin(), node.decisions.leaders]
        start = np.append(np.where(best, 1, -1), [1, -1]).astype(np.int8)
    outcome = run(
        instance,
        replace(parameters, cutoff=scaled.least_for(aim, node.prices) + offset),
        start=start,
        interrupted=stop,
        observe=lambda progress: on_least(progress.bound - offset),
    )
    missed = node.parts[:0]
    if outcome.sides is not None:
        found = node.decisions.unbundled(outcome.sides[None, :-2] > 0)
        missed = found[scaled.values(found, node.prices) < _best_known(scaled, node)]
    least = UNREACHABLE if outcome.bound is None else outcome.bound - offset
    return Priced(least, missed, outcome.certificate)


def listed(scaled: Scaled, node: Branch, search: DollSearch, least: int, gap: int) -> Pool | None:
    """All the node's parts whose reduced cost is less than the gap, or None if they are too many."""
    rehearsal = _below(scaled, node, search, least + gap // 2, ROOM // REHEARSAL)
    return rehearsal and _below(scaled, node, search, least + gap, ROOM)


def _below(scaled: Scaled, node: Branch, search: DollSearch, limit: int, room: int) -> Pool | None:
    pools = [Pool.of(node.parts[:0], np.zeros(0, np.int64))]
    for batch in search.below(limit):
        parts = node.decisions.unbundled(batch)
        pools.append(Pool.of(parts, scaled.boundaries(parts)))
        if (room := room - len(parts)) < 0:
            return None
    return Pool.joined(pools)


def _best_known(scaled: Scaled, node: Branch) -> int:
    return int(scaled.values(node.parts, node.prices).min(initial=UNREACHABLE))
