"""Which tree or root bound gets the next job.

Work goes to two ends. *Finishing* feeds the tree that is forecast to end first, and probes the
others, so that a wrong forecast is corrected. *Raising* feeds the bound that seems headed highest,
and probes its rivals. Finishing gets nearly all the work while a proof is in sight, and raising
gets most of it otherwise. A limit on time or nodes changes nothing in its first half, so it loses
no proof that takes less than that.
"""

import math
from typing import NamedTuple, TypeAlias

from bnb.search.portfolio import Portfolio
from bnb.search.roots.interface import RootBound
from bnb.search.roots.shortcuts import Shortcut
from bnb.search.tree import Tree

Contender: TypeAlias = Tree | RootBound

RAISING_SHARE = 0.04, 0.25, 0.9
"""With a proof in sight; with one in time, but half of a limit gone; and otherwise."""
RACE = 0.25, 5.0
"""A bound that may yet reach the cutoff, as under a gap, gets this share of what the tree still
needs beyond these seconds."""
STALLED_DISCOUNT = 4
"""Raising gets this much less once its bounds have stalled."""
PROBE_SHARE = 0.06, 0.005
"""The share of the work for a tree that is about as good as the best, and for a hopeless one."""
HEDGE = 0.1, 0.3
"""A spectral forecast can be a million times too high. So as a packing search drags on, the
spectral tree's share grows by this much a second, up to this."""
RIVAL_SHARE, CLOSE = (0.1, 0.02), 0.8
"""Of the raising, for a bound that promises this much of the best one's, and for the others."""
LEAST_DUE = 0.3
"""A tree waits until this much of its share is due, so that its jobs are few."""


class Choice(NamedTuple):
    contender: Contender | Shortcut
    due: float
    """The most work that it should get."""
    credit: float
    """What each second of that work adds to the portfolio's credit."""


def choose(portfolio: Portfolio, work: float, work_left: float, is_late: bool) -> Choice | None:
    """The end with the smaller share waits until it is owed a whole job."""
    for shortcut in portfolio.shortcuts:
        if not shortcut.is_out and shortcut.due <= work:
            return Choice(shortcut, math.inf, 0.0)
    raiser, probe = _next_raiser(portfolio, work), _next_tree(portfolio, work)
    share = _raising_share(portfolio, work, work_left, is_late)
    if share < RAISING_SHARE[2]:
        raising = raiser is not None and portfolio.credit >= raiser.least_job
    else:
        raising = probe is None or -portfolio.credit < probe[0].least_job
    if all(raiser.has_stalled for raiser in _raisers(portfolio, work)):
        share /= STALLED_DISCOUNT
    if raiser and raising:
        return Choice(raiser, math.inf, share - 1)
    if raising and probe and probe[0].least_job > work and _raisers(portfolio, work):
        return None  # they are all busy, but not for so long
    return probe and Choice(*probe, share)


def _raising_share(portfolio: Portfolio, work: float, work_left: float, is_late: bool) -> float:
    finisher = portfolio.finisher
    if finisher is None or not portfolio.has_proof_in_sight(work):
        return RAISING_SHARE[2]
    if finisher.work == 0 and finisher.prior > work_left:
        return RAISING_SHARE[2]  # the one forecast that is never too high
    racers = (root for root in portfolio.roots if root.is_ready and root.promise >= finisher.target)
    if any(root.work < RACE[0] * (finisher.remaining - RACE[1]) for root in racers):
        return RAISING_SHARE[2]
    if not is_late:
        return RAISING_SHARE[0]
    return RAISING_SHARE[1 if finisher.remaining <= work_left else 2]


def _next_tree(portfolio: Portfolio, work: float) -> tuple[Tree, float] | None:
    if (finisher := portfolio.finisher) is None:
        return None
    for tree in portfolio.trees:
        odds = min(finisher.remaining / max(tree.remaining, 1e-9), 1.0)
        share = max(PROBE_SHARE[0] * math.sqrt(odds), PROBE_SHARE[1])
        if tree.method == "spectral":
            share = max(share, min(HEDGE[0] * work, HEDGE[1]))
        due = share * work - max(tree.work, tree.prior)
        if tree.is_ready and tree is not finisher and due > LEAST_DUE * share * work:
            return tree, due
    return (finisher, math.inf) if finisher.is_ready else None


def _raisers(portfolio: Portfolio, work: float) -> list[Contender]:
    """A spectral tree takes its least bound first, so it raises one as well."""
    trees = [] if portfolio.has_proof_in_sight(work) else portfolio.trees
    roots = [root for root in portfolio.roots if not root.is_finished]
    return [*roots, *(tree for tree in trees if tree.method != "packing")]


def _next_raiser(portfolio: Portfolio, work: float) -> Contender | None:
    raisers = sorted(_raisers(portfolio, work), key=lambda raiser: -raiser.promise)
    ready = [raiser for raiser in raisers if raiser.is_ready]
    spent = sum(raiser.work for raiser in raisers)
    for rival in ready[1:]:
        floor = portfolio.instance.floor
        best = ready[0].promise - floor
        is_close = rival.promise - floor >= CLOSE * best or best == math.inf
        if rival.work + rival.least_job <= RIVAL_SHARE[0 if is_close else 1] * spent:
            return rival
    return ready[0] if ready else None
