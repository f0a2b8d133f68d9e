"""Which trees and root bounds there are. `schedule` says which of them gets the next job."""

from dataclasses import dataclass, field

from bnb.search.grouping import LANE_VERTICES
from bnb.search.roots.interface import RootBound
from bnb.search.roots.shortcuts import Shortcut
from bnb.search.selection import has_tree, head_start
from bnb.search.tree import Tree
from bounds.flows.decomposition import Plan, plan
from bounds.instance import Instance

HORIZON = 20, 2.0
"""A proof is in sight if it takes less than this many times the work so far, plus these seconds."""
TRIAL_GROUPS, HARD_NODES = 10, 14
"""Lanes are judged on at least this many groups, which are hard if they average this many nodes."""
RESTART_GAIN, RESTART_PROGRESS = 0.02, 0.3
"""A cut that is this much better allows larger groups, which is worth that much of a tree."""


@dataclass
class Portfolio:
    instance: Instance
    methods: list[str]
    roots: list[RootBound] = field(default_factory=list)
    shortcuts: list[Shortcut] = field(default_factory=list)
    trees: list[Tree] = field(default_factory=list)
    planted: int = 0
    credit: float = 0.0
    """The work that raising is owed, or if negative, that finishing is."""

    def aim_at(self, cutoff: int) -> None:
        """Have a tree of every kind whose target is this cutoff."""
        short_crossings = any(tree.plan and tree.plan.short_crossings for tree in self.trees)
        for tree in list(self.trees):
            if _is_outgrown(tree, cutoff):
                self.trees.remove(tree)
            tree.target = min(tree.target, cutoff)
            tree.discard_closed()
        kinds = {(tree.method, bool(tree.plan)) for tree in self.trees}
        if has_tree(self.instance, self.methods[0]) and (self.methods[0], False) not in kinds:
            self._plant(self.methods[0], cutoff, None)
        self.add_rival(cutoff, 0.0)
        wanted = "packing" in self.methods and ("packing", True) not in kinds
        if wanted and (shape := plan(self.instance, cutoff)):
            self._plant("packing", cutoff, shape._replace(short_crossings=short_crossings))

    def add_rival(self, cutoff: int, work: float) -> None:
        """Plant a tree of the second method, once the first has had its head start."""
        for method in self.methods[1:]:
            is_missing = all(tree.method != method for tree in self.trees)
            if is_missing and work >= head_start(self.instance):
                self._plant(method, cutoff, None)

    def retire(self, tree: Tree, cutoff: int) -> None:
        """Replace a tree that has ended short of the cutoff, as one begun for a wider gap does."""
        self.trees.remove(tree)
        self.aim_at(cutoff)

    def reconsider(self, tree: Tree) -> None:
        """Begin again with short lanes if the first groups with long ones prove hard."""
        if tree.plan is None or tree.plan.short_crossings or self.instance.n <= LANE_VERTICES:
            return
        begun = tree.plan.groups - sum(
            not node.visits and node.group < tree.plan.groups for node in tree.queue
        )
        is_early = max(begun, TRIAL_GROUPS) <= RESTART_PROGRESS * tree.plan.groups
        if is_early and tree.nodes > HARD_NODES * max(begun, TRIAL_GROUPS) and tree in self.trees:
            self.trees.remove(tree)
            self._plant("packing", tree.target, tree.plan._replace(short_crossings=True))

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

    def _plant(self, method: str, target: int, shape: Plan | None) -> None:
        self.planted += 1
        self.trees.append(Tree(self.planted, method, target, shape).plant(self.instance))


def _is_outgrown(tree: Tree, cutoff: int) -> bool:
    if tree.plan is None or cutoff >= tree.target:
        return False
    is_begun = tree.groups is not None or tree.is_grouping
    gain = 1 - cutoff / (tree.plan.value * tree.plan.groups)
    return not is_begun or (gain >= RESTART_GAIN and tree.progress < RESTART_PROGRESS)
