"""The branch-and-price tree as a bound: estimate a node's prices, then prove them or branch.

Only the nodes that are to be closed need exact pricing, and those whose bound is worth showing.
"""

import heapq
import itertools
import math
from collections import Counter

import numpy as np

from bnb.proof.writer import encode
from bnb.search.bound import Bound, Chunk, Citation, Forecast, Report, Saved, Task
from bnb.search.parameters import SearchParameters
from bnb.search.priced import saving
from bnb.search.priced.branching import Choose, Fork
from bnb.search.priced.decisions import kinds_of
from bnb.search.priced.exact.attempt import Attempt
from bnb.search.priced.exact.race import Race
from bnb.search.priced.jobs import SHORTEST_JOB, Estimated, Generate, Price, Priced
from bnb.search.priced.node import DECIDED, Branch, Pooled
from bounds.evidence import PricedLeaf, PricedTree
from bounds.instance import Ints
from bounds.pricing.scale import Scale
from bounds.problem import Problem

MOST_VERTICES = 20_000
"""On a larger graph, column generation alone would take hours."""
PRIOR = 2.5e-10
"""Nominal seconds, times the parts and the cube of the order: about what an easy proof takes."""
TRIAL, TOO_LONG = (20, 20.0), 60.0
"""With no bound yet, a proof seems near for this many times the prior, plus these seconds. A run
with no limit does not wait for that if the prior is too long."""
AT_HOME, SHARE = 1000, 0.5
"""Up to this order it keeps this share of the work in any case. The share falls as the square."""
FAR = 0.03
"""A rise by this share of a node's bound is worth exact pricing, up to this far from the cutoff."""
SHOWING = 0.2
"""A rise that halves a node's gap is too, while all such attempts take this share of the work."""
CARE = 0.25, 0.05
"""Before exact pricing, heuristics look for missing parts for these shares of what the node's
failures have cost, and of what an attempt usually does."""
EFFORT, LEAST_EFFORT = (1.0, 0.0), 0.1
"""Strong branching may take this many times what an attempt does, if that comes to these seconds.
Otherwise it would not save its own cost."""


class PricedBound(Bound):
    method = "columns"

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        super().__init__(problem, parameters)
        self._root, self._scale = Branch.root(problem.graph.n, self.floor), Scale(0, 0)
        self._work, self._closed, self._is_scaled = 0.0, 0, False
        self._race, self._shown = Race(problem), 0.0
        self._bounds = Counter([self.floor])
        """Of the leaves, open or closed."""
        self._queue: list[tuple[int, int, Branch]] = []
        self._busy: dict[int, Branch] = {}
        """Nodes under column generation or exact pricing, by a serial number."""
        self._serials, self._nbytes = itertools.count(), 0
        self._push(self._root)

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
        opening = encode([PricedTree(*self._scale)])
        return Citation([opening, *self._root.outline.evidence(self.value)])

    def forecast(self, work: float) -> Forecast:
        n, waiting = self.problem.graph.n, len(self._queue) + len(self._busy)
        remaining = max(self._prior, self._work * waiting / (self._closed + waiting or 1) / 2)
        return Forecast(
            heading=min(self._bounds),
            remaining=np.inf if self._has_failed_its_trial else remaining,
            least_job=min(self._prior, SHORTEST_JOB * n / AT_HOME),
            least_share=SHARE * min(AT_HOME / n, 1) ** 2,
        )

    @property
    def is_ready(self) -> bool:
        return bool(self._queue) or self._being_priced() is not None

    @property
    def has_stalled(self) -> bool:
        is_far = self._prior > TOO_LONG and self._root.bound == self.floor
        return self.problem.graph.n > AT_HOME and (is_far or self._has_failed_its_trial)

    @property
    def _prior(self) -> float:
        return PRIOR * self.problem.parts * self.problem.graph.n**3

    @property
    def _has_failed_its_trial(self) -> bool:
        return self._root.bound == self.floor and self._work > TRIAL[0] * self._prior + TRIAL[1]

    def job(self, task: Task) -> Generate | Price | Choose:
        if not self._is_scaled:
            problem, blocks = self.problem, self.incumbent
            cut = problem.ceiling if blocks is None else problem.cut(blocks)
            self._scale, self._is_scaled = Scale.of(problem.graph, cut), True
        if (serial := self._being_priced()) is None:
            serial = self._select()
        node, scale = self._busy[serial], self._scale
        if attempt := node.attempt:
            search = attempt.searches[name := self._race.due(attempt)[0]]
            place, pieces = search.take(task.number, task.workers)
            pricing = attempt.prices, place, attempt.level(scale, place, self.cutoff), pieces
            aims = attempt.offsets[place], self.cutoff
            return Price(serial, search.key, name, scale, node.decisions, *pricing, *aims, task)
        if node.settled and node.settled.pair:
            effort = max(EFFORT[0] * self._usual_work(node), EFFORT[1] * self._work)
            terms = node.estimate, node.settled.pair, self.cutoff, effort * (effort > LEAST_EFFORT)
            return Choose(serial, scale, node.decisions, *terms, task)
        begun = node.estimate, tuple(node.missed), self.incumbent, self.cutoff
        care = CARE[0] * node.wasted + CARE[1] * self._usual_work(node)
        return Generate(serial, scale, node.decisions, *begun, care, task)

    def _usual_work(self, node: Branch) -> float:
        """Of an attempt."""
        return 0.0 if node.pool else self._race.usual_work

    def absorb(self, job: Generate | Price | Choose, report: Report | None) -> None:
        self._work += report.work if report else 0.0
        node = self._busy.get(job.serial)  # none if the job's attempt has ended meanwhile
        if node and isinstance(job, Generate):
            self._take_estimate(self._busy.pop(job.serial), report and report.found)
        elif node and isinstance(job, Choose):
            self._take_fork(self._busy.pop(job.serial), report and report.found)
        elif node and node.attempt and isinstance(job, Price):
            if report and report.found.pool:
                self._race.award(node.attempt, job.pricer)
                node.outline.pools.append(Pooled(job.key, node.bound, job.cutoff))
                node.pool, node.attempt, node.wasted = report.found.pool, None, 0.0
                self._push(self._busy.pop(job.serial))
            else:
                _take_pricing(node, node.attempt, job, report)

    def saved(self) -> Saved | None:
        open_nodes = [*(entry[-1] for entry in self._queue), *self._busy.values()]
        saved = saving.saved(self._root.outline, open_nodes, scale=self._scale, work=self._work)
        return saved if self._is_scaled else None

    def restore(self, saved: Saved) -> None:
        leaves = saving.restored_leaves(self._pop(), saved)
        self._scale, self._is_scaled = Scale(*saved.values["scale"]), True
        self._work, self._bounds = saved.values["work"], Counter(node.bound for node in leaves)
        for node in leaves:
            if node.attempt:
                self._busy[next(self._serials)] = node
            else:
                self._push(node)

    def _push(self, node: Branch) -> None:
        """The least estimate goes first. Past the memory budget, the newest node does."""
        if node.bound >= self.cutoff:
            self._closed += 1
            return
        self._nbytes += node.nbytes
        rank = node.estimate.total if self._nbytes <= self.parameters.memory else -(2**62)
        heapq.heappush(self._queue, (rank, -next(self._serials), node))

    def _pop(self) -> Branch:
        node = heapq.heappop(self._queue)[-1]
        self._nbytes -= node.nbytes
        return node

    def _select(self) -> int:
        """Make the next node busy, with an attempt if its estimate is worth one."""
        node = self._pop()
        if node.settled and (aim := self._aim(node)) > node.bound:
            counts, offsets = kinds_of(self.problem)[1].tolist(), node.settled.offsets.tolist()
            node.attempt = Attempt(node.estimate.prices, offsets, counts, aim)
            node.attempt.begin(self._race.pricers, node.pool)
        self._busy[serial := next(self._serials)] = node
        return serial

    def _aim(self, node: Branch) -> int:
        """The bound that is worth proving now, or else the one that the node has."""
        reached, cutoff = self._scale.bound(node.estimate.total), self.cutoff
        if reached >= cutoff:
            return cutoff
        distant = min(reached, cutoff - math.ceil(FAR * abs(cutoff)))
        if distant - node.bound > FAR * abs(distant):
            return distant
        is_cheap = self._shown + self._usual_work(node) <= SHOWING * self._work
        return reached if is_cheap and reached - node.bound >= cutoff - reached else node.bound

    def _take_estimate(self, node: Branch, found: Estimated | None) -> None:
        if found:
            node.estimate, node.missed = found.estimate, []
            node.settled = found if found.estimate.is_settled else None
            if found.decided_bound is not None:
                self._raise(node, found.decided_bound, DECIDED)
        self._push(node)

    def _take_fork(self, node: Branch, fork: Fork | None) -> None:
        if fork is None or node.bound >= self.cutoff:
            self._push(node)
            return
        self._bounds[node.bound] += 1
        for child in reversed(node.children(*fork)):
            self._push(child)

    def _review(self) -> None:
        """End the attempts that are complete, needless, or can no longer reach their aim."""
        for serial, node in list(self._busy.items()):
            if attempt := node.attempt:
                bound = attempt.bound(self._scale)
                if bound < min(attempt.aim, self.cutoff):
                    node.settled, node.wasted = None, node.wasted + attempt.work
                elif winner := attempt.winner:
                    self._raise(node, min(bound, self.cutoff), attempt.searches[winner].key)
                    self._race.award(attempt, winner)
                elif node.bound < self.cutoff:
                    continue
                node.attempt = None
                self._shown += attempt.work * (attempt.aim < self.cutoff)
                self._push(self._busy.pop(serial))

    def _raise(self, node: Branch, bound: int, key: int) -> None:
        if bound > node.bound:
            self._bounds += Counter({bound: 1, node.bound: -1})
            node.outline.bound, node.outline.key = bound, key

    def _being_priced(self) -> int | None:
        """A node whose attempt has work to give."""
        for serial, node in self._busy.items():
            if node.attempt and self._race.due(node.attempt):
                return serial
        return None


def _take_pricing(node: Branch, attempt: Attempt, job: Price, report: Report | None) -> None:
    search = attempt.searches[job.pricer]
    if report is None:
        search.give_back(job.task.number)
        return
    found: Priced = report.found
    search.take_in(job.task.number, job.place, found.open, report.work)
    attempt.slack = min(attempt.slack, found.level - attempt.offsets[job.place])
    node.missed += [found.missed] * bool(len(found.missed.parts))
    if report.chunks and not search.is_logged:
        leaf = PricedLeaf(np.array(attempt.offsets), attempt.prices)
        report.chunks.insert(0, Chunk(search.key, encode([leaf])))
        search.is_logged = True
