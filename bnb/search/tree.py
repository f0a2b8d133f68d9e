"""One attempt to show that no cut lies below a target."""

import math
from dataclasses import dataclass, field

from bnb.proof.writer import encode
from bnb.search.jobs import Chunk, Report
from bnb.search.node import Node
from bnb.search.queue import Queue
from bnb.search.splitting import Splits
from bounds.evidence import Decomposition
from bounds.flows import costs as flow_costs
from bounds.flows import decomposition
from bounds.instance import Instance
from bounds.pruning import closes
from bounds.spectral import costs as spectral_costs

LEAST_LEFT = 0.25
"""Spectral forecasts are rough. A tree that outlasts them has at least this share to go."""
EASY_TREES = 24
"""No group is split before it has taken the work of this many that close at the root."""


@dataclass(eq=False)
class Tree:
    serial: int
    method: str
    target: int
    """The least cutoff that any of its nodes has been given, and so the most that it can prove."""
    plan: decomposition.Plan | None = None
    groups: Decomposition | None = None
    """Built from `plan` when the first node is wanted."""
    splits: Splits = field(default_factory=Splits)
    work: float = 0.0
    nodes: int = 0
    queue: Queue = field(default_factory=Queue)
    out: dict[int, Node] = field(default_factory=dict)
    """The nodes that workers have, by job."""
    prior: float = 0.0
    """The least work that it is thought to take."""
    opening: float = 0.0
    """What making its groups takes."""

    is_grouping: bool = False
    """Is a job making the groups?"""

    has_stalled = False

    def plant(self, instance: Instance) -> "Tree":
        """Put in the roots."""
        size = instance.size
        if self.plan:
            self.prior = self.plan.groups * flow_costs.easy_tree(*size)
            self.opening = self.plan.groups * flow_costs.passes(*size, flow_costs.BUILDING_PASSES)
        elif self.method == "packing":
            self.prior = flow_costs.easy_tree(*size)
        else:
            self.prior = spectral_costs.root(instance.n)
        floor = math.nextafter(float(instance.floor), -math.inf)
        for group in reversed(range(self.plan.groups if self.plan else 1)):
            self.queue.push(
                Node.root(floor, 1.0 if self.method == "packing" else self.prior, group)
            )
        return self

    def absorb(self, number: int, report: Report | None, memory: int) -> None:
        """Take in the groups, or what is open after a job: its own node, if it was lost."""
        if number not in self.out:
            self.groups, self.is_grouping = report.found if report else None, False
            return
        node = self.out.pop(number)
        report = report or Report([node])
        self.work += report.work
        self.nodes += report.nodes
        self.splits.work[node.group] += report.work
        if not self.splits.is_split(node.group):
            for child in report.open:
                self.queue.push(child)
            if report.open and report.work and self.patience_left(node.group) <= 0:
                report.chunks.append(self._split(node))
        self.queue.fit(memory)

    def patience_left(self, group: int) -> float:
        """The work that this group may still take before it is split."""
        if self.groups is None:
            return math.inf
        least = EASY_TREES * self.prior / len(self.groups.groups)
        patience = self.splits.patience(self.groups, group, self._unclosed, least)
        return patience - self.splits.work[group]

    @property
    def _unclosed(self) -> set[int]:
        return {node.group for node in [*self.queue, *self.out.values()]}

    def _split(self, node: Node) -> Chunk:
        """Put two easier groups in the place of this node's. Return the proof's record of that."""
        assert self.groups is not None, "only a decomposition runs out of patience"
        self.splits.split(self.groups, node.group, self._unclosed)
        self.queue.drop(node.group)
        last = len(self.groups.groups) + 2 * len(self.splits.made) - 1
        share = 0.5 ** len(self.splits.lineage(self.groups, last)[1])
        for group in last, last - 1:
            self.queue.push(Node.root(node.bound, share, group)._replace(visits=node.visits))
        return Chunk(math.inf, encode(self.splits.made[-1:]))

    def discard_closed(self) -> None:
        """Drop the nodes that are next in line but that a lower target has closed."""
        while self.queue and closes(self.queue.next.bound, self.target):
            self.queue.pop()

    @property
    def bound(self) -> int:
        """No cut lies below this. Nodes that workers have count as open."""
        least = min([self.queue.bound, *(node.bound for node in self.out.values())])
        if closes(least, self.target):
            return self.target
        if self.groups is None:
            return math.ceil(least)
        # A cut that misses none of the finished groups pays for each.
        unfinished = {self.splits.lineage(self.groups, group)[0] for group in self._unclosed}
        return min(self.groups.value * (len(self.groups.groups) - len(unfinished)), self.target)

    @property
    def promise(self) -> float:
        """As a way of raising the bound. There is no telling until the root has stalled."""
        return self.bound if self.nodes else math.inf

    @property
    def is_ready(self) -> bool:
        return bool(self.queue) and not self.is_grouping

    @property
    def least_job(self) -> float:
        if self.plan and self.groups is None:
            return self.opening
        return self.work / self.nodes if self.nodes else self.prior / max(len(self.queue), 1)

    @property
    def _forecast(self) -> float:
        return self.queue.forecast + sum(node.forecast for node in self.out.values())

    @property
    def progress(self) -> float:
        """The share of a packing tree that is closed, a leaf at depth d counting 2**-d."""
        return max(1 - self._forecast / (self.plan.groups if self.plan else 1), 0.0)

    @property
    def remaining(self) -> float:
        """A forecast of the nominal seconds that it still needs."""
        if self.method != "packing":
            return max(self._forecast, LEAST_LEFT * self.work)
        if self.progress == 0:
            return max(self.prior, self.work * 2.0 ** min(self.nodes, 60))  # it is that deep
        return self.work * (1 - self.progress) / self.progress
