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
from bnb.search.priced.node import DECIDED, Branch
from bounds.evidence import PricedLeaf, PricedTree
from bounds.instance import Ints
from bounds.pricing.pool import Pool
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
"""A rise by this share of a node's bound is worth exact pricing, as is one that halves its gap.
In a dense graph it is first proved this share short, as a little room saves most of the work."""
DEAR = 0.5
"""Nominal seconds. When attempts take longer, strong branching gets as much work as one does,
and the bounds of inner nodes are seldom proved."""
SHOWING = 0.15
"""Even then, the attempts that cannot close their nodes may take this share of the work."""
CARE = 0.25, 0.05
"""Before exact pricing, heuristics look for missing parts for these shares of what the node's
failures have cost, and of what a dear attempt does."""


class PricedBound(Bound):
    method = "columns"

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        super().__init__(problem, parameters)
        self._root, self._scale = Branch.root(problem.graph.n, self.floor), Scale(0, 0)
        self._work, self._closed, self._is_scaled = 0.0, 0, False
        self._race, self._shown = Race(problem), 0.0
        self._reach = 0
        """A tiling is likely to close a gap as wide as this."""
        self._stock: Pool | None = None
        """The latest list of good parts, for column generation to draw on."""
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
        return min(min(self._bounds), self.problem.ceiling)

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
            terms = node.estimate, node.settled.pair, self.cutoff, self._dear_work
            return Choose(serial, scale, node.decisions, *terms, self._stock, task)
        begun = node.estimate, tuple(node.missed), self.incumbent, self.cutoff
        care = CARE[0] * node.wasted + CARE[1] * self._dear_work
        return Generate(serial, scale, node.decisions, *begun, care, self._stock, task)

    @property
    def _dear_work(self) -> float:
        """What an attempt is likely to take, or 0 if that is little."""
        return 0.0 if self._race.usual_work < DEAR else self._race.usual_work

    def absorb(self, job: Generate | Price | Choose, report: Report | None) -> None:
        self._work += report.work if report else 0.0
        node = self._busy.get(job.serial)  # none if the job's attempt has ended meanwhile
        if node and isinstance(job, Generate):
            self._take_estimate(self._busy.pop(job.serial), report.found if report else None)
        elif node and isinstance(job, Choose):
            self._take_fork(self._busy.pop(job.serial), report.found if report else None)
        elif node and node.attempt and isinstance(job, Price):
            self._take_pricing(node, node.attempt, job, report)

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
        if node.settled and (pricers := self._pricers(node)):
            counts, offsets = kinds_of(self.problem)[1].tolist(), node.settled.offsets.tolist()
            aim = min(self._aim(node), self._scale.bound(node.estimate.total))
            node.attempt = Attempt(node.estimate.prices, offsets, counts, aim)
            node.attempt.begin(pricers, node.learnt)
        self._busy[serial := next(self._serials)] = node
        return serial

    def _pricers(self, node: Branch) -> list[str]:
        """Those that should try the node now."""
        if 0 < self._gap(node) <= self._reach:
            return ["dolls"]
        return self._race.pricers if self._aim(node) > node.bound else []

    def _aim(self, node: Branch) -> int:
        """The bound that is worth proving now, or else the one that the node has."""
        reached, dear = self._scale.bound(node.estimate.total), self._dear_work
        rise = reached - node.bound
        is_affordable = node is self._root or not dear or self._shown + dear <= SHOWING * self._work
        is_worth = rise >= min(self.cutoff - reached, FAR * abs(reached))
        if reached >= self.cutoff:
            return self.cutoff
        if rise <= 0 or not (is_worth and is_affordable):
            return node.bound
        room = math.ceil(FAR * abs(reached)) * (len(self._race.pricers) > 1)
        return reached - room * (rise > 2 * room)

    def _gap(self, node: Branch) -> int:
        return self._scale.needed(self.cutoff) - node.estimate.total

    def _take_estimate(self, node: Branch, found: Estimated | None) -> None:
        if found:
            node.estimate, node.missed, node.learnt = found.estimate, [], {}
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

    def _take_pricing(
        self, node: Branch, attempt: Attempt, job: Price, report: Report | None
    ) -> None:
        search = attempt.searches[job.pricer]
        if report is None:
            search.give_back(job.task.number)
            return
        found: Priced = report.found
        search.take_in(job.task.number, job.place, found.open, report.work)
        attempt.slack = min(attempt.slack, found.level - attempt.offsets[job.place])
        node.missed += [found.missed] * bool(len(found.missed.parts))
        self._stock = found.stock or self._stock
        if report.chunks and not search.is_logged:
            leaf = PricedLeaf(np.array(attempt.offsets), attempt.prices)
            report.chunks.insert(0, Chunk(search.key, encode([leaf])))
            search.is_logged = True
        if found.shown:
            self._raise(node, found.shown.bound, search.key)
            self._learn_reach(node, found.shown.reach)
            self._race.award(attempt, job.pricer)
            self._end_attempt(job.serial, attempt)

    def _learn_reach(self, node: Branch, reach: int) -> None:
        """A node that is still open must not be tried again as it is."""
        is_closed = node.bound >= self.cutoff
        self._reach = max(self._reach, reach) if is_closed else min(reach, self._gap(node) - 1)

    def _end_attempt(self, serial: int, attempt: Attempt) -> None:
        node = self._busy.pop(serial)
        node.attempt, node.settled = None, None if node.missed else node.settled
        node.learnt = attempt.learnt
        self._shown += attempt.work * (attempt.aim < self.cutoff)
        self._push(node)

    def _review(self) -> None:
        """End the attempts that are complete, needless, or can no longer reach their aim."""
        for serial, node in list(self._busy.items()):
            if attempt := node.attempt:
                bound = attempt.bound(self._scale)
                if bound < min(attempt.aim, self.cutoff):
                    node.settled, node.wasted = None, node.wasted + attempt.work
                elif winner := attempt.winner:
                    self._raise(node, bound, attempt.searches[winner].key)
                    self._race.award(attempt, winner)
                elif node.bound < self.cutoff:
                    continue
                self._end_attempt(serial, attempt)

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
