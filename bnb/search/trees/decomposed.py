"""A packing tree with a root for each group of a decomposition."""

from typing import Any

import numpy as np

from bnb.proof.writer import encode
from bnb.search.bound import Chunk, Citation, Forecast, Job, Report, Saved, Task
from bnb.search.storage.arrays import as_decomposition, of_decomposition
from bnb.search.trees.grouping import CROSSED_VERTICES, Group
from bnb.search.trees.kinds import PackingTree
from bnb.search.trees.node import Node
from bnb.search.trees.splitting import Splits
from bounds.evidence import Decomposition, Split
from bounds.flows import costs
from bounds.flows.decomposition import Plan, plan
from bounds.instance import Ints
from heuristics.local_search.refinement import LARGE_VERTICES

RESTART_GAIN, RESTART_PROGRESS = 0.02, 0.3
"""A cut that is this much better allows larger groups, which is worth that much of a tree."""
MOVED = 0.1
"""The groups are also made again if this share of them is open and misses a better cut."""
TRIAL_GROUPS, HARD_NODES = 10, 14
"""At least this many groups are tried. They are hard if they average this many nodes."""
EASY_TREES = 24
"""No group is split before it has taken the work of this many that close at the root."""


class DecomposedTree(PackingTree):
    """Its first job makes the groups. A cut that misses none of the closed ones pays for each."""

    _short_crossings = False
    _fallback: Plan | None = None
    """For a lower target, whose own plan may not pay where a few edges are very heavy."""

    def _plant(self) -> None:
        shape = None if self.incumbent is None else plan(self.problem.graph, self.cutoff)
        shape = shape or self._fallback
        self.plan = shape and shape._replace(short_crossings=self._short_crossings)
        self.groups: Decomposition | None = None
        self.splits, self._is_grouping, self._closed_value = Splits(), False, self.floor
        super()._plant()

    @property
    def _root_count(self) -> int:
        return self.plan.groups if self.plan else 0

    def for_target(self, target: int) -> "DecomposedTree":
        """A new tree, which knows the kind of crossing that suits this graph."""
        assert self.plan is not None
        tree = DecomposedTree(self.problem, self.parameters)
        tree._fallback = self.plan._replace(groups=-(-target // self.plan.value))
        tree._short_crossings = self._short_crossings
        tree.aim_at(target, self.incumbent)
        return tree

    def _is_unfit_for(self, cutoff: int, incumbent: Ints | None) -> bool:
        if self.plan is None or self.key is None or cutoff > self.cutoff:
            return True
        gain = 1 - cutoff / (self.plan.value * self.plan.groups)
        if cutoff < self.cutoff and gain >= RESTART_GAIN and self.progress < RESTART_PROGRESS:
            return True
        return incumbent is not None and self._has_moved(incumbent)

    def _has_moved(self, incumbent: Ints) -> bool:
        """Do many of the open groups lack a crossing of this new cut?"""
        is_new = self.incumbent is not None and incumbent is not self.incumbent
        if not is_new or self.problem.graph.n <= CROSSED_VERTICES or self.groups is None:
            return False
        groups, unclosed = self.groups.groups, self._unclosed_originals(self.groups)
        missing = sum(not np.diff(incumbent[groups[group]]).any() for group in unclosed)
        spare = len(groups) - self.problem.cut(incumbent) / self.groups.value
        return bool(missing - max(spare, 0) > MOVED * len(groups))

    def forecast(self, work: float) -> Forecast:
        forecast = super().forecast(work)
        if self.problem.graph.n < LARGE_VERTICES or self.progress >= RESTART_PROGRESS:
            return forecast
        remaining = forecast.remaining
        if self.nodes < TRIAL_GROUPS * HARD_NODES:  # the next group may be the first easy one
            remaining = min(remaining, self.prior + self.work * self._root_count)
        return forecast._replace(remaining=remaining, stake=self.prior)

    @property
    def value(self) -> int:
        return min(self._closed_value, self.cutoff)

    def cite(self) -> Citation:
        return super().cite()._replace(decomposition=self.groups)

    @property
    def is_ready(self) -> bool:
        return super().is_ready and not self._is_grouping

    @property
    def is_finished(self) -> bool:
        return self.plan is None

    def job(self, task: Task) -> Job:
        if self.groups is not None:
            return super().job(task)
        assert self.plan is not None, "a finished bound gets no job"
        self.key, self._is_grouping = task.number, True
        return Group(self.key, self.plan, self.incumbent, task.seed)

    def _allowance(self, node: Node, task: Task) -> float:
        return min(super()._allowance(node, task), self._patience_left(node.group))

    def _contracted(self, node: Node) -> Ints | None:
        assert self.groups is not None
        return self.splits.edges(self.groups, node.group)

    def _take(self, job: Any, report: Report | None) -> None:
        if isinstance(job, Group):
            self.groups, self._is_grouping = report.found if report else None, False
            return
        super()._take(job, report)
        if self._has_hard_groups():
            self._short_crossings = True
            self._plant()
        else:
            self._count_closed()

    def _put_back(self, node: Node, report: Report) -> None:
        self.splits.work[node.group] += report.work
        if not self.splits.is_split(node.group):
            super()._put_back(node, report)
            if report.found and report.work and self._patience_left(node.group) <= 0:
                report.chunks.append(self._split(node))

    def _count_closed(self) -> None:
        if groups := self.groups:
            closed = len(groups.groups) - len(self._unclosed_originals(groups))
            self._closed_value = groups.value * closed

    def _unclosed_originals(self, groups: Decomposition) -> set[int]:
        return {self.splits.lineage(groups, group)[0] for group in self._unclosed}

    @property
    def _unclosed(self) -> set[int]:
        return {node.group for node in [*self.queue, *self.out.values()]}

    def _has_hard_groups(self) -> bool:
        """Are the first groups with long crossings so hard that short ones are worth a restart?"""
        if self._short_crossings or self.problem.graph.n <= CROSSED_VERTICES:
            return False
        count = self._root_count
        waiting = sum(not node.visits and node.group < count for node in self.queue)
        begun = max(count - waiting, TRIAL_GROUPS)
        return begun <= RESTART_PROGRESS * count and self.nodes > HARD_NODES * begun

    def _patience_left(self, group: int) -> float:
        """The work that this group may still take before it is split."""
        assert self.groups is not None
        least = EASY_TREES * costs.easy_tree(*self.problem.graph.size)
        patience = self.splits.patience(self.groups, group, self._unclosed, least)
        return patience - self.splits.work[group]

    def _split(self, node: Node) -> Chunk:
        """Put two easier groups in the place of this node's. Return the proof's record of that."""
        assert self.groups is not None and self.key is not None
        self.splits.split(self.groups, node.group, self._unclosed)
        self.queue.drop(node.group)
        last = len(self.groups.groups) + 2 * len(self.splits.made) - 1
        share = 0.5 ** len(self.splits.lineage(self.groups, last)[1])
        for group in last, last - 1:
            self.queue.push(Node.root(node.bound, share, group)._replace(visits=node.visits))
        return Chunk(self.key, encode(self.splits.made[-1:]))

    def saved(self) -> Saved | None:
        if (saved := super().saved()) is None:
            return None
        values = saved.values | {"plan": self.plan, "splits": self.splits.made}
        return Saved(values, saved.arrays | of_decomposition(self.groups))

    def restore(self, saved: Saved) -> None:
        super().restore(saved)
        self.plan, self.groups = Plan(*saved.values["plan"]), as_decomposition(saved.arrays)
        self.splits.made = [Split(*split) for split in saved.values["splits"]]
        self._short_crossings = self.plan.short_crossings
        self._count_closed()
