"""The one owner of the queues and the incumbent. It dispatches jobs and takes in their reports."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple

from bnb.search import budget, checkpoint
from bnb.search.cluster import Cluster
from bnb.search.grouping import Group
from bnb.search.jobs import Combine, Explore, Improve, Job, Report
from bnb.search.parameters import Progress, SearchParameters
from bnb.search.roots.interface import RootTask
from bnb.search.schedule import Choice, choose
from bnb.search.spool import Spool
from bnb.search.state import Proved, State
from bnb.search.tree import Tree
from bnb.search.workers import Threads, Workers
from bounds.instance import Stop

# Times are nominal seconds of work, except where a clock is named.
ALONE = 0.005, 300
"""For this much work on at most this many vertices the owner runs jobs itself, one at a time."""
PACE_CLOCK = 0.2
"""Until about this long into a search, a nominal second is taken for a real one."""
POLL_CLOCK = 0.05
GRACE_CLOCK = 0.4
"""How long recalled jobs are waited for. A node that does not come back stays open."""
CHECKPOINT_CLOCK = 60.0
MOST_LOSSES = 100
"""After this many jobs lost in a row, the cluster is given up."""


class _Order(NamedTuple):
    """A job that a worker has."""

    job: Job
    choice: Choice | None = None
    """None for the heuristics."""


class Owner:
    def __init__(
        self, state: State, parameters: SearchParameters, spool: Spool | None, interrupted: Stop
    ) -> None:
        self.state, self.parameters, self.spool = state, parameters, spool
        self.notes: list[str] = []
        self._interrupted = interrupted
        self._portfolio, self._instance = state.portfolio, state.portfolio.instance
        self._cutoff = min(parameters.cutoff, state.cutoff(parameters.gap))
        self._node_limit = 2**62 if parameters.node_limit is None else parameters.node_limit
        self._node_limit += state.nodes
        self._out: dict[int, _Order] = {}
        self._inbox: SimpleQueue[tuple[int, Report | BaseException | None]] = SimpleQueue()
        self._workers: Workers = Threads(self._instance, parameters.threads)
        if parameters.client is not None:
            self._workers = Cluster(self._instance, parameters.client, self._note)
        self._began = state.work, time.monotonic()
        self._losses = 0
        self._next_save, self._save_failure = 0.0, ""

    def run(self, observe: Callable[[Progress], None] | None) -> str | None:
        """Search until the bound meets the cutoff, or return the limit that ended it first."""
        try:
            if not self._is_done():
                self._portfolio.aim_at(self._cutoff)
                self._review_trees()
            while not self._is_done() and not self._limit():
                if observe:
                    observe(self._progress())
                if time.monotonic() >= self._next_save:
                    self._save()
                self._dispatch()
                self._receive(POLL_CLOCK)
        finally:
            self._workers.recall()
        limit, grace = self._limit(), time.monotonic() + GRACE_CLOCK
        while self._out and not self._is_done() and time.monotonic() < grace:
            self._receive(POLL_CLOCK)
        self._save()
        if not self._is_done():
            bound, roots = self.state.proved.bound, self._portfolio.roots
            self.notes += [root.note for root in roots if root.note and root.promise > bound]
        if self._save_failure:
            self.notes.append(self._save_failure)
        return None if self._is_done() else limit

    def _progress(self) -> Progress:
        state, finisher = self.state, self._portfolio.finisher
        in_sight = self._portfolio.has_proof_in_sight(state.work)
        method = finisher.method if finisher and in_sight else state.proved.method
        return Progress(state.cut, state.bound, state.nodes, method, in_sight)

    def _note(self, note: str) -> None:
        self.notes.append(note)
        self.parameters.on_note(note)

    def _is_done(self) -> bool:
        return self.state.proved.bound >= self._cutoff

    def _limit(self) -> str | None:
        if self._interrupted():
            return "interrupt"
        if self.parameters.time_left() <= 0:
            return "time_limit"
        if self.state.nodes >= self._node_limit:
            return "node_limit"
        is_endless = self.parameters.deadline is None and self._portfolio.is_exhausted
        return "stalled" if is_endless else None

    def _must_stop(self) -> bool:
        return self._limit() in ("interrupt", "time_limit")

    def _work_left(self) -> float:
        """What the bounds can still do before the deadline, at their pace so far."""
        work, seconds = self.state.work - self._began[0], time.monotonic() - self._began[1]
        return self.parameters.time_left() * (work + PACE_CLOCK) / (seconds + PACE_CLOCK)

    def _is_late(self) -> bool:
        """Is half of a limit gone?"""
        if 2 * (self._node_limit - self.state.nodes) <= (self.parameters.node_limit or 0):
            return True
        return time.monotonic() - self._began[1] > self.parameters.time_left()

    def _dispatch(self) -> None:
        """Hand out jobs until every worker has one."""
        alone = self.state.work < ALONE[0] and self._instance.n <= ALONE[1]
        while len(self._out) < (1 if alone else self._workers.slots) and (job := self._next_job()):
            number = self.state.jobs
            if alone:
                self._deliver(number, job(self._instance, self._must_stop))
            else:
                self._workers.submit(job, partial(self._deliver, number))

    def _deliver(self, number: int, report: Report | BaseException | None) -> None:
        self._inbox.put((number, report))

    def _next_job(self) -> Job | None:
        state, seed = self.state, (self.parameters.seed, self.state.jobs + 1)
        if self._unpromised_nodes() <= 0:
            return None
        if state.rough is not None and state.sides is not None and budget.is_time_to_combine(state):
            rough, state.rough, state.combined_at = state.rough, None, state.work
            return self._book(_Order(Combine(state.sides, rough, seed)))
        choice = choose(self._portfolio, state.work, self._work_left(), self._is_late())
        if effort := budget.heuristic_allowance(state, idle=choice is None):
            state.heuristic_work += effort
            return self._book(_Order(Improve(state.sides, effort, seed)))
        if choice is None:
            return None
        contender, due, _ = choice
        if isinstance(contender, Tree):
            job = self._explore(contender, due, seed)
        else:
            job = contender.job(self._root_task(seed))
        return self._book(_Order(job, choice))

    def _explore(self, tree: Tree, due: float, seed: tuple[int, int]) -> Job:
        parameters, slots = self.parameters, self._workers.slots
        if tree.plan and tree.groups is None:
            tree.is_grouping = True
            return Group(tree.plan, self.state.sides, seed)
        node = tree.out[seed[1]] = tree.queue.pop()
        due = min(due, tree.patience_left(node.group))
        starved = len(tree.queue) < 3 * (slots - 1)
        return Explore(
            tree.method,
            node,
            tree.groups and tree.splits.edges(tree.groups, node.group),
            tree.target,
            budget.tree_allowance(self.state, tree, due, self._workers.longest_job, starved),
            -(-self._unpromised_nodes() // (2 * slots)),  # a probe must leave some for the others
            parameters.branching,
            self.spool is not None,
            seed,
        )

    def _root_task(self, seed: tuple[int, int]) -> RootTask:
        return RootTask(
            budget.root_allowance(self.state, self._workers.longest_job),
            self.state.proved.bound,
            self._work_left() / self._workers.slots,
            self.parameters.memory,
            self.spool is not None,
            seed,
            self._cutoff,
        )

    def _unpromised_nodes(self) -> int:
        left = self._node_limit - self.state.nodes
        if self.parameters.node_limit is None:
            return left
        orders = [order for order in self._out.values() if order.choice]
        return left - sum(job.most_nodes if isinstance(job, Explore) else 1 for job, _ in orders)

    def _book(self, order: _Order) -> Job:
        self.state.jobs += 1
        self._out[self.state.jobs] = order
        return order.job

    def _receive(self, timeout: float) -> None:
        with suppress(Empty):
            number, report = self._inbox.get(timeout=timeout)
            if isinstance(report, BaseException):
                raise report
            self._count_loss(report is None)
            self._absorb(number, report)

    def _absorb(self, number: int, report: Report | None) -> None:
        state, choice = self.state, self._out.pop(number).choice
        contender = choice and choice.contender
        if isinstance(contender, Tree):
            contender.absorb(number, report, self.parameters.memory)
            self._portfolio.reconsider(contender)
        elif contender:
            contender.absorb(report)
            state.raise_bound(Proved(contender.bound, contender.method, contender.serial))
        if report is None:
            return
        state.nodes += report.nodes
        state.rough = state.rough if report.rough is None else report.rough
        if choice:
            state.work += report.work
            self._portfolio.credit += choice.credit * report.work
            if self.spool:
                self.spool.add(choice.contender.serial, report.chunks)
        if state.offer(report.cut):
            self._cutoff = min(self._cutoff, state.cutoff(self.parameters.gap))
            self._portfolio.aim_at(self._cutoff)
        self._review_trees()

    def _review_trees(self) -> None:
        """Take the best bound that any tree proves, and replace those that have ended."""
        self._portfolio.add_rival(self._cutoff, self.state.work)
        for tree in list(self._portfolio.trees):
            tree.discard_closed()
            self.state.raise_bound(Proved(tree.bound, tree.method, tree.serial, tree.groups))
            if tree.bound == tree.target < self._cutoff and tree in self._portfolio.trees:
                self._portfolio.retire(tree, self._cutoff)

    def _count_loss(self, lost: bool) -> None:
        self._losses = self._losses + 1 if lost else 0
        if self._losses == MOST_LOSSES and not self._must_stop():
            self._note("the cluster was lost, so the search went on with local threads")
            self._workers.recall()
            self._workers = Threads(self._instance, self.parameters.threads)

    def _save(self) -> None:
        self._next_save = time.monotonic() + CHECKPOINT_CLOCK
        if (path := self.parameters.checkpoint) is None:
            return
        try:
            checkpoint.save(path, self.state, self.spool)
            self._save_failure = ""
        except OSError as error:
            left = "the last one saved still stands" if path.exists() else "none has been saved"
            self._save_failure = f"could not save {path} ({error.strerror}); {left}"
