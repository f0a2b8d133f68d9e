"""Which trees and root bounds there are, and which of them gets the next job.

Work goes to two ends. *Finishing* feeds the tree that is forecast to end first, and probes the
others, so that a wrong forecast is corrected. *Raising* feeds the bound that seems headed highest,
and probes its rivals. Finishing gets nearly all the work while a proof is in sight, and raising
gets most of it otherwise. A time limit changes nothing in its first half, so it loses no proof that
takes less than that.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from bnb.search.grouping import LANE_VERTICES
from bnb.search.roots.interface import RootBound
from bnb.search.selection import has_tree
from bnb.search.tree import Tree
from bounds.flows.decomposition import Plan, plan
from bounds.instance import Instance

Contender: TypeAlias = Tree | RootBound

HORIZON = 20, 2.0
"""A proof is in sight if it takes less than this many times the work so far, plus these seconds."""
RAISING_SHARE = 0.04, 0.25, 0.9
"""With a proof in sight; with one in time, but half of a time limit gone; and otherwise."""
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
TRIAL_GROUPS, HARD_NODES = 10, 14
"""Lanes are judged after this many groups, which are hard if they average this many nodes."""
RESTART_GAIN, RESTART_PROGRESS = 0.02, 0.3
"""A cut that is this much better allows larger groups, which is worth that much of a tree."""


class Choice(NamedTuple):
    contender: Contender
    due: float
    """The most work that it should get."""
    credit: float
    """What each second of that work adds to the portfolio's credit."""


@dataclass
class Portfolio:
    instance: Instance
    methods: list[str]
    roots: list[RootBound] = field(default_factory=list)
    trees: list[Tree] = field(default_factory=list)
    planted: int = 0
    credit: float = 0.0
    """The work that raising is owed, or if negative, that finishing is."""

    def aim_at(self, cutoff: int) -> None:
        """Have a tree of every kind whose target is this cutoff."""
        short_lanes = any(tree.plan and tree.plan.short_lanes for tree in self.trees)
        for tree in list(self.trees):
            if _is_outgrown(tree, cutoff):
                self.trees.remove(tree)
            tree.target = min(tree.target, cutoff)
            tree.discard_closed()
        kinds = {(tree.method, bool(tree.plan)) for tree in self.trees}
        for method in self.methods:
            if has_tree(self.instance, method) and (method, False) not in kinds:
                self._plant(method, cutoff, None)
        wanted = "packing" in self.methods and ("packing", True) not in kinds
        if wanted and (shape := plan(self.instance, cutoff)):
            self._plant("packing", cutoff, shape._replace(short_lanes=short_lanes))

    def retire(self, tree: Tree, cutoff: int) -> None:
        """Replace a tree that has ended short of the cutoff, as one begun for a wider gap does."""
        self.trees.remove(tree)
        self.aim_at(cutoff)

    def reconsider(self, tree: Tree) -> None:
        """Begin again with short lanes if the first groups with long ones prove hard."""
        if tree.plan is None or tree.plan.short_lanes or self.instance.n <= LANE_VERTICES:
            return
        begun = tree.plan.groups - sum(
            not node.visits and not len(node.path) for node in tree.queue
        )
        is_early = TRIAL_GROUPS <= begun <= RESTART_PROGRESS * tree.plan.groups
        if is_early and tree.nodes > HARD_NODES * begun and tree in self.trees:
            self.trees.remove(tree)
            self._plant("packing", tree.target, tree.plan._replace(short_lanes=True))

    @property
    def finisher(self) -> Tree | None:
        """None where only the Luz bound may serve, on a graph too large for a dense matrix."""
        return min(self.trees, key=lambda tree: tree.remaining, default=None)

    @property
    def is_exhausted(self) -> bool:
        """Is there no tree, and no bound that still rises?"""
        return not self.trees and all(root.is_finished or root.has_stalled for root in self.roots)

    def has_proof_in_sight(self, work: float) -> bool:
        finisher = self.finisher
        return finisher is not None and finisher.remaining <= HORIZON[0] * work + HORIZON[1]

    def choose(self, work: float, work_left: float, is_late: bool) -> Choice | None:
        """The end with the smaller share waits until it is owed a whole job."""
        raiser, probe = self._next_raiser(work), self._next_tree(work)
        share = self._raising_share(work, work_left, is_late)
        if share < RAISING_SHARE[2]:
            raising = raiser is not None and self.credit >= raiser.least_job
        else:
            raising = probe is None or -self.credit < probe[0].least_job
        if all(raiser.has_stalled for raiser in self._raisers(work)):
            share /= STALLED_DISCOUNT
        if raiser and raising:
            return Choice(raiser, math.inf, share - 1)
        if raising and probe and probe[0].least_job > work and self._raisers(work):
            return None  # they are all busy, but not for so long
        return probe and Choice(*probe, share)

    def _raising_share(self, work: float, work_left: float, is_late: bool) -> float:
        finisher = self.finisher
        if finisher is None or not self.has_proof_in_sight(work):
            return RAISING_SHARE[2]
        if finisher.work == 0 and finisher.prior > work_left:
            return RAISING_SHARE[2]  # the one forecast that is never too high
        racers = (root for root in self.roots if root.is_ready and root.promise >= finisher.target)
        if any(root.work < RACE[0] * (finisher.remaining - RACE[1]) for root in racers):
            return RAISING_SHARE[2]
        if not is_late:
            return RAISING_SHARE[0]
        return RAISING_SHARE[1 if finisher.remaining <= work_left else 2]

    def _next_tree(self, work: float) -> tuple[Tree, float] | None:
        if (finisher := self.finisher) is None:
            return None
        for tree in self.trees:
            odds = min(finisher.remaining / max(tree.remaining, 1e-9), 1.0)
            share = max(PROBE_SHARE[0] * math.sqrt(odds), PROBE_SHARE[1])
            if tree.method == "spectral":
                share = max(share, min(HEDGE[0] * work, HEDGE[1]))
            due = share * work - max(tree.work, tree.prior)
            if tree.is_ready and tree is not finisher and due > LEAST_DUE * share * work:
                return tree, due
        return (finisher, math.inf) if finisher.is_ready else None

    def _raisers(self, work: float) -> list[Contender]:
        """A spectral tree takes its least bound first, so it raises one as well."""
        trees = [] if self.has_proof_in_sight(work) else self.trees
        roots = [root for root in self.roots if not root.is_finished]
        return [*roots, *(tree for tree in trees if tree.method != "packing")]

    def _next_raiser(self, work: float) -> Contender | None:
        raisers = sorted(self._raisers(work), key=lambda raiser: -raiser.promise)
        ready = [raiser for raiser in raisers if raiser.is_ready]
        spent = sum(raiser.work for raiser in raisers)
        for rival in ready[1:]:
            floor = self.instance.floor
            best = ready[0].promise - floor
            is_close = rival.promise - floor >= CLOSE * best or best == math.inf
            if rival.work + rival.least_job <= RIVAL_SHARE[0 if is_close else 1] * spent:
                return rival
        return ready[0] if ready else None

    def _plant(self, method: str, target: int, shape: Plan | None) -> None:
        self.planted += 1
        self.trees.append(Tree(self.planted, method, target, shape).plant(self.instance))


def _is_outgrown(tree: Tree, cutoff: int) -> bool:
    if tree.plan is None or cutoff >= tree.target:
        return False
    is_begun = tree.groups is not None or tree.is_grouping
    gain = 1 - cutoff / (tree.plan.value * tree.plan.groups)
    return not is_begun or (gain >= RESTART_GAIN and tree.progress < RESTART_PROGRESS)
