"""The plain trees, one for each method, and how each forecasts its work."""

import math
from functools import cached_property

from bnb.search.bound import Forecast, Task
from bnb.search.trees.node import Node
from bnb.search.trees.tree import Tree
from bounds.flows import costs as flow_costs
from bounds.spectral import costs as spectral_costs

HEURISTIC_SHARE = 0.1, 0.04
"""Beside a packing tree; and beside a spectral one, which rounds a cut at every node."""
DIVE_NODES = 8, 30
"""A dive begins with no flow, so on a large graph it goes on for so many nodes if it may. A group's
first has few, as each easy group that waits is a unit of the bound."""
DEAR_NODE, HOPELESS_DEPTH, HUB = 0.01, (2, 20), 4
"""A plain tree whose nodes take this long, and whose leaves must lie this deep, will never end. The
second depth is for a graph with a hub, which has this many times the mean degree."""
LEAST_LEFT = 0.25
"""A spectral tree that outlasts its forecasts has at least this share of its work to go."""
HEDGE = 0.1, 0.25
"""Those can also be a million times too high. So as a search drags on, the spectral tree's least
share grows by this much a second, up to this."""
PROMPT_VERTICES, PROMPT_DEGREE = 1000, 20
"""Beside packing, it is a long shot above this order and below this mean degree."""


class PackingTree(Tree):
    method = "packing"

    @property
    def _root_count(self) -> int:
        return 1

    def _roots(self, bound: float) -> list[Node]:
        return [Node.root(bound, 1.0, group) for group in reversed(range(self._root_count))]

    @property
    def progress(self) -> float:
        """The share that is closed, a leaf at depth d counting 2**-d."""
        return max(1 - self._open_forecast / self._root_count, 0.0)

    @property
    def prior(self) -> float:
        """About the least that it takes."""
        return self._root_count * flow_costs.easy_tree(*self.problem.graph.size)

    def forecast(self, work: float) -> Forecast:
        prior = self.prior
        if progress := self.progress:
            remaining = self.work * (1 - progress) / progress
        else:
            remaining = max(prior, self.work * 2.0 ** min(self.nodes, 60))  # it is that deep
        if self._root_count == 1 and prior > DEAR_NODE and self.cutoff > self._most_provable:
            remaining = math.inf
        least_job = self.work / self.nodes if self.nodes else prior
        return Forecast(self.value, remaining, least_job, heuristic_share=HEURISTIC_SHARE[0])

    @cached_property
    def _most_provable(self) -> float:
        """A leaf's flow passes the edges of its fixed vertices, unless a group stands for many."""
        graph = self.problem.graph
        degree = graph.degree
        widest = float(degree.max(initial=1) + degree[graph.fixed != 0].sum())
        return widest * HOPELESS_DEPTH[bool(widest > HUB * degree.mean())]

    def _allowance(self, node: Node, task: Task) -> float:
        nodes = DIVE_NODES[node.visits > 0 or self._root_count == 1]
        dive = flow_costs.passes(*self.problem.graph.size, nodes * flow_costs.NODE_PASSES)
        return max(task.allowance, min(dive, task.most_work))


class SpectralTree(Tree):
    """It takes its least bound first, so its value rises as it goes."""

    method = "spectral"

    def _roots(self, bound: float) -> list[Node]:
        return [Node.root(bound, spectral_costs.root(self.problem.graph.n))]

    def forecast(self, work: float) -> Forecast:
        root = spectral_costs.root(self.problem.graph.n)
        if work < root and self._is_long_shot:
            return Forecast(self.floor, least_job=root)
        return Forecast(
            heading=self.value if self.nodes else math.inf,  # no telling until the root has stalled
            remaining=max(self._open_forecast, LEAST_LEFT * self.work),
            least_job=self.work / self.nodes if self.nodes else root,
            least_share=0.0 if self._is_long_shot else min(HEDGE[0] * work, HEDGE[1]),
            heuristic_share=HEURISTIC_SHARE[1],
        )

    @property
    def _is_long_shot(self) -> bool:
        """Packing proves most large sparse graphs before a dense root is even bounded."""
        (n, arcs), parameters = self.problem.graph.size, self.parameters
        has_rival = parameters.method == "auto" and not parameters.branching and self.floor == 0
        return has_rival and n > PROMPT_VERTICES and arcs < PROMPT_DEGREE * n


class PaperTree(SpectralTree):
    """All its cuts come from Luz (2003), Theorem 3."""

    method = "paper"

    def forecast(self, work: float) -> Forecast:
        return super().forecast(work)._replace(heuristic_share=0.0)
