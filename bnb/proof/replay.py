"""The flows that a proof's recipes stand for. They are hints, which the checker does not trust."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from threading import Condition
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.hints import instance_of
from bounds.compiled.simd import Shorts
from bounds.evidence import OVERLAY, ROUND, BallRouting, Prior, Routing
from bounds.flows.balls.growing import Field, begin, serve
from bounds.flows.many_source.evenness import Line, Shift
from bounds.flows.many_source.overlay import Overlay
from bounds.flows.many_source.routing import Router
from bounds.flows.many_source.stages import loads_of
from bounds.flows.many_source.subgraph import Subgraph
from bounds.instance import Indices, Ints, Stop

DAMAGED = "the recipe for its flows is damaged"
LARGEST = 1e100
"""Of a number in a recipe, so that no length is undefined."""
POLL_SECONDS = 0.1


class SourceTree(NamedTuple):
    """Like all of these, its arrays hold only until the next is asked for."""

    source: int
    """A vertex of the subgraph, even if the tree is in an overlay."""
    is_even: bool
    slots: Shorts
    amounts: Ints


class Ball(NamedTuple):
    source: int
    arcs: Ints
    amounts: Ints


class Overlaid(NamedTuple):
    """The arguments of `Ledger.add_overlay`."""

    hubs: int
    order: Indices
    up: Indices
    start: Indices
    bridges: Indices
    trees: Iterator[SourceTree]


Flow: TypeAlias = SourceTree | Ball | Overlaid


class Turn(NamedTuple):
    """A run whose lengths are known, so that it can be replayed beside others."""

    stage: "_Stage"
    number: int
    loads: Ints


class Replay:
    """For a `Statement`, and records of routings and priors. Threads may share the runs out."""

    def __init__(self, problem: Any, recipes: Sequence[records.Record]) -> None:
        instance = instance_of(problem)
        self.subgraph = Subgraph.of(instance, instance.most)
        self._stages, self._changed = [_Stage(self.subgraph, None)], Condition()
        for tag, fields in recipes:
            if tag == records.PRIOR:
                self._stages.append(_Stage(self.subgraph, Prior(*fields)))
            else:
                self._stages[-1].add(_balls(*fields) if tag == records.BALLS else _routing(*fields))
        self._stages.sort(key=lambda stage: -len(stage.runs))
        self.sources = sum(stage.sources for stage in self._stages)
        """How many it has, at most."""

    def flows(self, stop: Stop) -> Iterator[Flow]:
        """Of the runs that no other caller has taken."""
        worker = _Worker(self.subgraph)
        while turn := self._next_turn(stop):
            added = np.zeros_like(turn.loads)
            yield from worker.flows(turn.stage.runs[turn.number], turn.loads, added)
            with self._changed:
                turn.stage.finish(turn.number, added)
                self._changed.notify_all()

    def _next_turn(self, stop: Stop) -> Turn | None:
        """From the longest stage that has one, as its runs may have to follow each other."""
        with self._changed:
            while not stop() and any(stage.left for stage in self._stages):
                if ready := [stage for stage in self._stages if stage.is_ready]:
                    return ready[0].take()
                self._changed.wait(POLL_SECONDS)
        return None

    def shift(self, even: Ints) -> Shift:
        """What spreads so many even sources at each vertex."""
        return Line.of(self.subgraph).shift(even)


class _Stage:
    """A run's lengths follow the prior, and the loads of the first so many runs before it."""

    def __init__(self, subgraph: Subgraph, prior: Prior | None) -> None:
        if prior and not (0 < prior.unit < LARGEST and len(prior[1]) == len(subgraph.capacity)):
            raise ProofError(DAMAGED)
        self._subgraph, self._prior = subgraph, prior
        self.runs: list[Routing | BallRouting] = []
        self.sources = self._taken = self._summed = 0
        self._after: dict[int, Ints] = {}
        """The loads after so many runs, up to `_summed`, while they are wanted."""
        self._added: dict[int, Ints] = {}
        """By the runs that have ended before an earlier one."""
        self._wanted: Counter[int] = Counter()

    def add(self, run: Routing | BallRouting) -> None:
        if isinstance(run, Routing):
            named, count = run.rounds["sources"], int(np.count_nonzero(run.rounds["radii"]))
        else:
            named = np.concatenate(run.sources)
            count = len(named)
        if ((named < 0) | (named >= self._subgraph.n)).any() or not run.workers:
            raise ProofError(DAMAGED)
        if run.seen > len(self.runs):
            raise ProofError("the recipe for its flows refers to a later record")
        self.runs.append(run)
        self._wanted[run.seen] += 1
        self.sources += count

    @property
    def left(self) -> int:
        return len(self.runs) - self._taken

    @property
    def is_ready(self) -> bool:
        return self.left > 0 and self.runs[self._taken].seen <= self._summed

    def take(self) -> Turn:
        if not self._taken:
            none = np.zeros(len(self._subgraph.capacity), np.int64)
            self._after[0] = loads_of(self._subgraph, self._prior) if self._prior else none
        seen, self._taken = self.runs[self._taken].seen, self._taken + 1
        self._wanted[seen] -= 1
        return Turn(self, self._taken - 1, self._after[seen])

    def finish(self, number: int, added: Ints) -> None:
        after, self._added[number] = self._after, added
        while self._summed in self._added:
            after[self._summed + 1] = after[self._summed] + self._added.pop(self._summed)
            self._summed += 1
        latest = self._summed if self._summed < len(self.runs) else None
        self._after = {k: after[k] for k in after if self._wanted[k] or k == latest}


class _Worker:
    def __init__(self, subgraph: Subgraph) -> None:
        self._subgraph = subgraph

    @cached_property
    def _overlay(self) -> Overlay:
        return Overlay(self._subgraph)

    def flows(self, run: Routing | BallRouting, loads: Ints, added: Ints) -> Iterator[Flow]:
        """Its lengths begin at `loads`, and its own go to `added`."""
        if isinstance(run, BallRouting):
            return self._in_balls(run, loads, added)
        return (self._in_overlays if len(run.overlays) else self._in_the_graph)(run, loads, added)

    def _in_the_graph(self, run: Routing, loads: Ints, added: Ints) -> Iterator[SourceTree]:
        router = Router(self._subgraph)
        for each in run.rounds:
            roots = each["sources"].astype(np.int64)
            yield from _trees(router, each, roots, run.even, loads + run.workers * added, added)

    def _in_overlays(self, run: Routing, loads: Ints, added: Ints) -> Iterator[Overlaid]:
        overlay, firsts = self._overlay, run.overlays["rounds"].cumsum(dtype=np.int64)
        for recipe, rounds in zip(run.overlays, np.split(run.rounds, firsts), strict=False):
            step, shift, salt, spacing, _ = recipe.tolist()
            weighted, sources = loads + run.workers * added, rounds["sources"].ravel()
            router = overlay.lay(weighted, step, shift, salt, spacing, sources)
            forest = overlay.hubs, overlay.cells.order, overlay.cells.up
            trees = _trees_over(overlay, router, rounds, run.even)
            yield Overlaid(*forest, router.subgraph.start, overlay.crossings(router), trees)
            overlay.lift(added)

    def _in_balls(self, run: BallRouting, loads: Ints, added: Ints) -> Iterator[Ball]:
        field, ratio = Field.of(self._subgraph, loads), np.zeros(1)
        for step, shift, sources in zip(run.steps, run.shifts, run.sources, strict=False):
            begin(field, step, shift)
            for i, source in enumerate(sources.tolist()):
                _, size = serve(
                    self._subgraph, field, sources[i : i + 1], np.inf, run.workers, ratio
                )
                if size > 1 and ratio[0] < np.inf:
                    arcs = field.ball["arc"][1:size].astype(np.int64)
                    yield Ball(source, arcs, field.below[1:size])
        added += (field.edges["weighted_load"] - loads) // run.workers


def _trees(
    router: Router, recipe: Any, roots: Ints, is_even: bool, loads: Ints, added: Ints
) -> Iterator[SourceTree]:
    """Of one round, whose lengths follow `loads`."""
    step, shift, noise, salt, sweeps, sources, radii = recipe.tolist()
    router.begin(loads, step, shift, noise, salt, roots)
    for _ in range(sweeps):
        router.sweep()
    router.choose_parents(radii.copy())
    for lane in np.flatnonzero(radii).tolist():
        slots = router.slots[lane, : router.subgraph.n]
        yield SourceTree(int(sources[lane]), is_even, slots, router.tree(lane, added))


def _trees_over(
    overlay: Overlay, router: Router, rounds: Any, is_even: bool
) -> Iterator[SourceTree]:
    for each in rounds:
        roots = overlay.cells.cell[each["sources"]].astype(np.int64)
        yield from _trees(router, each, roots, is_even, overlay.loads, overlay.loads)
        overlay.count(router, roots[each["radii"] > 0])


def _routing(seen: int, workers: int, even: bool, rounds: Any, overlays: Any = b"") -> Routing:
    run = Routing(seen, workers, even, _unpacked(rounds, ROUND), _unpacked(overlays, OVERLAY))
    if len(run.overlays) and run.overlays["rounds"].sum() != len(run.rounds):
        raise ProofError(DAMAGED)
    return run


def _unpacked(packed: Any, kind: np.dtype[np.void]) -> Any:
    rows = np.frombuffer(packed, kind, len(packed) // kind.itemsize)
    if len(packed) % kind.itemsize or not _are_moderate(rows["step"], rows["shift"]):
        raise ProofError(DAMAGED)
    return rows


def _balls(
    seen: int, workers: int, steps: Any, shifts: Any, counts: Any, sources: Any
) -> BallRouting:
    fits = len(steps) == len(shifts) == len(counts) and counts.sum() == len(sources)
    if not fits or (counts < 0).any() or not _are_moderate(steps, shifts):
        raise ProofError(DAMAGED)
    rounds = np.split(sources.astype(np.int64), counts.cumsum())
    return BallRouting(seen, workers, steps.tolist(), shifts.tolist(), rounds)


def _are_moderate(*arrays: Any) -> bool:
    return all((np.abs(numbers) < LARGEST).all() for numbers in arrays)
