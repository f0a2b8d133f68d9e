"""Two jobs at a node: to estimate its prices, and to prove them by exact pricing."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bnb.proof.writer import encode
from bnb.search.bound import Chunk, Report, Task
from bnb.search.priced.decisions import Decisions, NodeProblem
from bnb.search.priced.exact.pricer import Piece, Request, Shown
from bnb.search.priced.exact.race import PRICERS
from bnb.search.priced.generation import Estimate, Generation
from bnb.search.priced.point import matched, pair_to_branch_on, rounded
from bounds.instance import Ints, Stop, never
from bounds.pricing.network import Parts
from bounds.pricing.pool import Pool
from bounds.pricing.scale import Scale
from bounds.problem import Problem

SHORTEST_JOB, SETUP = 0.02, (1e-3, 3e-7)
"""Nominal seconds: the least allowance, and what posing a node takes, with more for each arc."""
MARGIN = 0.02
"""In mean degrees. Having found a part, exact pricing looks only for one this much better."""


class Missed(NamedTuple):
    """Parts of one kind that column generation did not find."""

    place: int
    parts: Parts


class Estimated(NamedTuple):
    estimate: Estimate
    offsets: Ints
    """The least known value of each kind."""
    pair: tuple[int, int] | None
    """To branch on, if the estimate is settled and any is undecided."""
    decided_bound: int | None
    """If none is."""


@dataclass(frozen=True)
class Generate:
    serial: int
    scale: Scale
    decisions: Decisions
    begun: Estimate
    missed: tuple[Missed, ...]
    incumbent: Ints | None
    cutoff: int
    care: float
    stock: Pool | None
    task: Task

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        node = NodeProblem(problem, self.scale, self.decisions)
        rng = np.random.default_rng(self.task.seed)
        generation = Generation(node, self.begun, rng, self.stock)
        for place, parts in self.missed:
            generation.explore(parts, place)
        if self.incumbent is not None and problem.parts > 2:
            self._add_incumbent(node, generation, self.incumbent)
        allowance = max(self.task.allowance, SHORTEST_JOB)
        estimate = generation.run(self.scale.needed(self.cutoff), self.care, allowance, stop)

        pair = pair_to_branch_on(node, estimate.columns) if estimate.is_settled else None
        decided = node.decided_bound() if estimate.is_settled and pair is None else None
        found = Estimated(estimate, generation.master.least(estimate.prices), pair, decided)
        report = Report(generation.work + setup_work(problem), 1, found=found)
        blocks = rounded(node, estimate.columns) if decided is None else matched(node)
        if blocks is not None and problem.admits(blocks):
            report.blocks = blocks
        else:
            report.rough = blocks
        return report

    def _add_incumbent(self, node: NodeProblem, generation: Generation, blocks: Ints) -> None:
        """Its parts, as far as they keep the node's decisions."""
        parts = blocks[self.decisions.leaders] == np.arange(node.whole.parts)[:, None]
        for place, rule in enumerate(node.rules):
            own = np.ascontiguousarray(parts[node.whole.kinds == rule.kind])
            generation.add(own[rule.admits(own)], place)


class Priced(NamedTuple):
    level: int
    """It is below the job's own if a part was found."""
    open: list[Piece]
    missed: Missed
    shown: Shown | None
    stock: Pool | None


@dataclass(frozen=True)
class Price:
    serial: int
    key: int
    """Of the search that it serves, and so of its chunks."""
    pricer: str
    scale: Scale
    decisions: Decisions
    prices: Ints
    place: int
    level: int
    pieces: list[Piece]
    known: int
    cutoff: int
    task: Task

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        node, task = NodeProblem(problem, self.scale, self.decisions), self.task
        margin = self._to_next_cut() if problem.parts == 2 else int(MARGIN * node.degree)
        budget = max(task.allowance, SHORTEST_JOB), task.most_nodes, stop
        rng = np.random.default_rng(task.seed)
        request = Request(self.level, margin, *budget, rng, self.known, self.cutoff)
        pricing = node.pricing(self.place, self.prices)
        done = PRICERS[self.pricer].search(node, pricing, self.pieces, request)
        missed = Missed(self.place, done.parts)
        found = Priced(done.level, done.open, missed, done.shown, done.stock)
        report = Report(done.work + setup_work(problem), done.nodes, found=found)
        if task.proving and done.evidence:
            report.chunks.append(Chunk(self.key, encode(done.evidence)))
        if problem.parts == 2 and len(done.parts):
            report.blocks = min(1 - done.parts[:, self.decisions.label], key=problem.cut)
        elif done.shown:
            report.blocks = done.shown.blocks
        return report

    def _to_next_cut(self) -> int:
        """With two parts, a part's value is its cut. Only a lighter one is then of interest."""
        return max((1 << max(self.scale.shift, 0)) - 1, 0)


def setup_work(problem: Problem) -> float:
    return SETUP[0] + SETUP[1] * len(problem.graph.head)
