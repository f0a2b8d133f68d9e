"""The branch-and-price tree as a bound: estimate a node's prices, then prove them or branch.

Only the nodes that are to be closed need exact pricing, and those whose bound is worth showing.
"""

import heapq
import itertools
from collections import Counter

import numpy as np

from bnb.proof.writer import encode
from bnb.search.bound import Bound, Chunk, Citation, Forecast, Report, Saved, Task
from bnb.search.parameters import SearchParameters
from bnb.search.priced import saving
from bnb.search.priced.attempt import Attempt
from bnb.search.priced.decisions import Decisions, kinds_of
from bnb.search.priced.generation import Estimate
from bnb.search.priced.jobs import SHORTEST_JOB, Estimated, Generate, Price, Priced
from bnb.search.priced.node import DECIDED, Branch, Progress
from bounds.evidence import PricedLeaf, PricedTree
from bounds.instance import Ints
from bounds.pricing.scale import Scale
from bounds.problem import Problem

MOST_VERTICES = 20_000
"""On a larger graph, column generation alone would take hours."""
PRIOR = 2.5e-7
"""Nominal seconds for each part and pair of vertices: about what an easy proof takes."""
TRIAL = 20, 5.0
"""A proof seems near for this many times the prior, and these seconds, even with no bound yet."""
AT_HOME, SHARE = 1000, 0.5
"""Up to this order it keeps this share of the work in any case. The share falls as the square."""
FAR = 0.03
"""A rise by this share of a node's bound is worth exact pricing, as is one that halves its gap."""
CARE = 0.25
"""Before exact pricing, heuristics look for missing parts for this share of what failures cost."""


class PricedBound(Bound):
    method = "columns"

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        super().__init__(problem, parameters)
        self._root, self._scale = Branch(self.floor), Scale(0, 0)
        self._is_planted, self._work, self._closed = False, 0.0, 0
        self._bounds = Counter([self.floor])
        """Of the leaves, open or closed."""
        self._queue: list[tuple[int, int, Branch]] = []
        self._busy: dict[int, Branch] = {}
        """Nodes under column generation or exact pricing, by a serial number."""
        self._serials, self._nbytes = itertools.count(), 0

    def aim_at(self, cutoff: int, incumbent: Ints | None = None) -> None:
        super().aim_at(cutoff, incumbent)
        for node in [self._pop() for _ in range(len(self._queue))][::-1]:
            self._push(node)
        self._review()

    @property
    def value(self) -> int:
        self._review()
        return min(min(self._bounds), self.cutoff)

    def cite(self) -> Citation:
        return Citation([encode([PricedTree(*self._scale)]), *self._root.evidence(self.value)])

    def forecast(self, work: float) -> Forecast:
        n, has_delivered = self.problem.graph.n, self._root.bound > self.floor
        prior, waiting = PRIOR * self.problem.parts * n**2, len(self._queue) + len(self._busy)
        remaining = max(prior, self._work * max(waiting, 1) / (self._closed + 1))
        if not has_delivered and self._work > TRIAL[0] * prior + TRIAL[1]:
            remaining = np.inf
        share = SHARE * min(AT_HOME / n, 1) ** 2
        return Forecast(min(self._bounds), remaining, min(prior, SHORTEST_JOB * n / AT_HOME), share)

    @property
    def is_ready(self) -> bool:
        return not self._is_planted or bool(self._queue) or self._being_priced() is not None

    @property
    def has_stalled(self) -> bool:
        return self.problem.graph.n > AT_HOME and self._root.bound == self.floor

    def job(self, task: Task) -> Generate | Price:
        if not self._is_planted:
            self._plant()
        if (serial := self._being_priced()) is None:
            serial = self._select(task)
        progress = self._progress(serial)
        where = self._scale, progress.decisions
        if attempt := progress.attempt:
            place, paths = attempt.take(task.number, task.workers)
            level = attempt.level(self._scale, place, self.cutoff)
            return Price(serial, attempt.key, *where, attempt.prices, place, level, paths, task)
        begun = progress.estimate, tuple(progress.missed), self.incumbent, self.cutoff
        return Generate(serial, *where, *begun, CARE * progress.care, task)

    def absorb(self, job: Generate | Price, report: Report | None) -> None:
        self._work += report.work if report else 0.0
        if job.serial not in self._busy:  # its node was closed meanwhile, or its attempt failed
            return
        if isinstance(job, Generate):
            self._take_estimate(self._busy.pop(job.serial), report and report.found)
        else:
            self._take_pricing(job, report)

    def saved(self) -> Saved | None:
        return saving.saved(self._root, self._scale, self._work) if self._is_planted else None

    def restore(self, saved: Saved) -> None:
        self._root, self._scale, self._work = saving.restored(saved, self.problem)
        leaves = [node for node in self._root.preorder() if not node.children]
        self._is_planted, self._bounds = True, Counter(node.bound for node in leaves)
        for node in leaves:
            assert node.progress is not None, "the cutoff may be higher now, so all are open"
            if node.progress.attempt:
                self._busy[next(self._serials)] = node
            else:
                self._push(node)

    def _plant(self) -> None:
        problem, blocks = self.problem, self.incumbent
        cut = problem.ceiling if blocks is None else problem.cut(blocks)
        self._is_planted, self._scale = True, Scale.of(problem.graph, cut)
        self._root.progress = Progress.at_root(problem.graph.n)
        self._push(self._root)

    def _push(self, node: Branch) -> None:
        """The least estimate goes first. Past the memory budget, the newest node does."""
        assert node.progress is not None
        if node.bound >= self.cutoff:
            node.progress, self._closed = None, self._closed + 1
            return
        self._nbytes += node.progress.nbytes
        rank = node.progress.estimate.total if self._nbytes <= self.parameters.memory else -(2**62)
        heapq.heappush(self._queue, (rank, -next(self._serials), node))

    def _select(self, task: Task) -> int:
        """Take the next node that needs a job. Those that need none branch on the way."""
        while True:
            node = self._pop()
            assert (progress := node.progress) is not None
            settled = progress.settled
            if settled and (aim := self._aim(node, settled)) > node.bound:
                counts, offsets = kinds_of(self.problem)[1].tolist(), settled.offsets.tolist()
                terms = task.number, settled.estimate.prices, offsets, counts, aim
                progress.attempt = Attempt(*terms).begin()
            elif settled and settled.pair:
                self._branch(node, *settled.pair)
                continue
            self._busy[serial := next(self._serials)] = node
            return serial

    def _pop(self) -> Branch:
        node = heapq.heappop(self._queue)[-1]
        assert node.progress is not None
        self._nbytes -= node.progress.nbytes
        return node

    def _aim(self, node: Branch, settled: Estimated) -> int:
        """The bound that is worth proving now, or else the one that the node has."""
        reached = self._scale.bound(settled.estimate.total)
        rise = min(reached, self.cutoff) - node.bound
        is_worth = rise >= min(self.cutoff - reached, FAR * abs(reached))
        return node.bound + rise if is_worth else node.bound

    def _branch(self, node: Branch, u: int, v: int) -> None:
        node.branch(u, v)
        self._bounds[node.bound] += 1
        for child in reversed(node.children):
            self._push(child)

    def _take_estimate(self, node: Branch, found: Estimated | None) -> None:
        assert (progress := node.progress) is not None
        if found:
            progress.estimate, progress.missed = found.estimate, []
            progress.settled = found if found.estimate.is_settled else None
            if found.decided_bound is not None:
                self._raise(node, found.decided_bound, DECIDED)
        self._push(node)

    def _take_pricing(self, job: Price, report: Report | None) -> None:
        progress = self._progress(job.serial)
        assert (attempt := progress.attempt) is not None
        if report is None:
            return attempt.give_back(job.task.number)
        found: Priced = report.found
        attempt.take_in(job.task.number, job.place, found.level, found.open)
        attempt.work += report.work
        progress.missed += [found.missed] * bool(len(found.missed.parts))
        if report.chunks and not attempt.is_logged:
            leaf = PricedLeaf(np.array(attempt.offsets), attempt.prices)
            report.chunks.insert(0, Chunk(attempt.key, encode([leaf])))
            attempt.is_logged = True
        return None

    def _review(self) -> None:
        """End the attempts that are complete, or have failed."""
        for serial, node in list(self._busy.items()):
            assert (progress := node.progress) is not None
            if attempt := progress.attempt:
                bound, aim = attempt.bound(self._scale), min(attempt.aim, self.cutoff)
                if bound < aim:
                    progress.settled, progress.care = None, progress.care + attempt.work
                elif attempt.is_complete:
                    self._raise(node, bound, attempt.key)
                elif node.bound < self.cutoff:
                    continue
                progress.attempt = None
                self._push(self._busy.pop(serial))

    def _raise(self, node: Branch, bound: int, key: int) -> None:
        if bound > node.bound:
            self._bounds += Counter({bound: 1, node.bound: -1})
            node.bound, node.key = bound, key

    def _being_priced(self) -> int | None:
        """A node whose attempt has work to give."""
        attempts = ((serial, self._progress(serial).attempt) for serial in self._busy)
        return next((serial for serial, attempt in attempts if attempt and attempt.open), None)

    def _progress(self, serial: int) -> Progress:
        assert (progress := self._busy[serial].progress) is not None
        return progress
