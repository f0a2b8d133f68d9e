"""A packing tree with a root for each group of a decomposition."""

from typing import Any

from bnb.proof.writer import encode
from bnb.search.bound import Chunk, Citation, Job, Report, Saved, Task
from bnb.search.storage.arrays import as_decomposition, of_decomposition
from bnb.search.trees.grouping import CROSSED_VERTICES, Group
from bnb.search.trees.kinds import PackingTree
from bnb.search.trees.node import Node
from bnb.search.trees.splitting import Splits
from bounds.evidence import Decomposition, Split
from bounds.flows import costs
from bounds.flows.decomposition import Plan, plan
from bounds.instance import Ints

RESTART_GAIN, RESTART_PROGRESS = 0.02, 0.3
"""A cut that is this much better allows larger groups, which is worth that much of a tree."""
TRIAL_GROUPS, HARD_NODES = 10, 14
"""At least this many groups are tried. They are hard if they average this many nodes."""
EASY_TREES = 24
"""No group is split before it has taken the work of this many that close at the root."""


class DecomposedTree(PackingTree):
    """Its first job makes the groups. A cut that misses none of the closed ones pays for each."""

    _short_crossings = False

    def _plant(self) -> None:
        shape = None if self.incumbent is None else plan(self.problem.graph, self.cutoff)
        self.plan = shape and shape._replace(short_crossings=self._short_crossings)
        self.groups: Decomposition | None = None
        self.splits, self._is_grouping, self._closed_value = Splits(), False, self.floor
        super()._plant()

    @property
    def _root_count(self) -> int:
        return self.plan.groups if self.plan else 0

    def _is_unfit_for(self, cutoff: int) -> bool:
        if self.plan is None or self.key is None or cutoff > self.cutoff:
            return True
        gain = 1 - cutoff / (self.plan.value * self.plan.groups)
        return cutoff < self.cutoff and gain >= RESTART_GAIN and self.progress < RESTART_PROGRESS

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
            unclosed = {self.splits.lineage(groups, group)[0] for group in self._unclosed}
            self._closed_value = groups.value * (len(groups.groups) - len(unclosed))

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
