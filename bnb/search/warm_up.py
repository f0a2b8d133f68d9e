"""Compiling or loading the kernels before a clock starts."""

import math
import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from bnb.search.bound import Task
from bnb.search.catalogue import has_prices
from bnb.search.parameters import SearchParameters
from bnb.search.priced.decisions import Decisions, NodeProblem
from bnb.search.priced.exact import dolls, spectral
from bnb.search.priced.exact.pricer import ROOT, Request
from bnb.search.priced.tree import PricedBound
from bnb.search.roots.balls import BallBound
from bnb.search.roots.flow import FlowBound
from bnb.search.roots.spectral import Mix
from bnb.search.trees.grouping import Group
from bnb.search.workers.threads import one_blas_thread
from bnb.system.assistants import Assistant, report_progress
from bnb.system.cores import usable_cores
from bnb.system.interrupts import holding_ctrl_c
from bounds.compiled import events
from bounds.flows.decomposition import Groups, Plan
from bounds.flows.dive import dive
from bounds.flows.many_source import spacing
from bounds.flows.many_source.course import Course
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.overlay import Overlay
from bounds.flows.many_source.steering import Run
from bounds.flows.many_source.subgraph import Subgraph
from bounds.flows.many_source.traffic import Traffic
from bounds.flows.network import contract
from bounds.flows.thinning import thinned
from bounds.instance import Instance, never
from bounds.pricing.dive.search import price_exactly
from bounds.pricing.scale import Scale
from bounds.problem import Problem
from bounds.spectral import assessment
from heuristics.effort import Effort
from heuristics.incumbent import first_cut, improve
from heuristics.local_search.refinement import FLOW_VERTICES, LARGE_VERTICES
from heuristics.multiway.growth import grown
from heuristics.multiway.pieces import label_pieces
from heuristics.multiway.search import first_partition

POLL_SECONDS = 0.05

Exercise = Callable[[], None]
_loaded: set[Exercise] = set()


class _ColdCache:
    """At the first compilation, tells the user and has other processes share the work."""

    def __init__(self, on_compile: Callable[[], None] | None, shared: list[Exercise]) -> None:
        self._on_compile, self._shared = on_compile, shared
        self._noticed = False
        self.assistants: list[Assistant] = []

    def notice(self) -> None:
        if self._noticed:
            return
        self._noticed = True
        if self._on_compile:
            self._on_compile()
        for exercise in self._shared if usable_cores() > 1 else ():
            imports = f"import {__name__} as m, {exercise.__module__} as e"
            with suppress(OSError):  # whatever they fail to compile is compiled here
                self.assistants.append(Assistant(f"{imports}; m._assist(e.{exercise.__name__})"))


def load_kernels(
    problem: Problem, large: bool = False, on_compile: Callable[[], None] | None = None
) -> None:
    """Run each kernel once on a small graph. `on_compile` is called if the cache cannot serve.

    Those that only `large` graphs or other kinds of problem need are left until one comes.
    """
    needs = {
        _exercise_spectral: problem.parts == 2 or spectral.head_start(problem) < math.inf,
        _exercise_packing: problem.parts == 2,
        _exercise_heuristics: True,
        _exercise_multiway: not problem.is_bisection,
        _exercise_generation: has_prices(problem),
        _exercise_pricing: has_prices(problem),
        _exercise_dolls: has_prices(problem) and dolls.head_start(problem) < math.inf,
        _exercise_flow: large,
        _exercise_overlays: large and spacing.is_large(len(problem.graph.head)),
        _exercise_large: large and problem.parts == 2,
        _exercise_balls: large and problem.parts > 2,
    }
    wanted = [exercise for exercise, is_needed in needs.items() if is_needed]
    if not (missing := [exercise for exercise in wanted if exercise not in _loaded]):
        return
    with holding_ctrl_c() as heed_ctrl_c, events.between_passes(heed_ctrl_c):
        _exercise_all(missing, on_compile, heed_ctrl_c)
        with one_blas_thread():  # finding the libraries takes longer than an easy solve
            _loaded.update(missing)


def _exercise_all(
    exercises: list[Exercise],
    on_compile: Callable[[], None] | None,
    heed_ctrl_c: Callable[[], None],
) -> None:
    """Each in turn. Once one has to compile, assistants take those after it."""
    cold = _ColdCache(on_compile, waiting := list(exercises))
    try:
        with events.on_compile(cold.notice):
            while waiting:
                waiting.pop(0)()
                while any(assistant.is_working for assistant in cold.assistants):
                    heed_ctrl_c()
                    time.sleep(POLL_SECONDS)
    finally:
        for assistant in cold.assistants:
            assistant.dismiss()


def _assist(exercise: Exercise) -> None:
    """An assistant's process."""
    report_progress()
    with events.between_passes(report_progress):
        exercise()


def _ring(half: int) -> Instance:
    ones = np.ones(2 * half, np.int64)
    ends = np.column_stack([np.arange(2 * half), np.roll(np.arange(2 * half), 1)])
    return Instance.from_edges(ends, ones, ones, np.zeros(2 * half, np.int8), half, half)


def _ring_in_four(each: int = 100) -> Problem:
    ring, most = _ring(2 * each), np.full((4, 1), each)
    return Problem.of(ring, ring.mass.reshape(-1, 1), 0 * most, most)


def _exercise_spectral() -> None:
    ring = _ring(16)
    optimiser = assessment.begin(ring, ring.fixed, 9, None, np.random.default_rng(0))
    optimiser.separate(3)
    assessment.assess(optimiser, 9, True, 0.0, never, False)
    assessment.proves(optimiser.node, optimiser.multipliers(), optimiser.row_scale, -9.0)
    optimiser.warm_start().at(ring.fixed)


def _exercise_packing() -> None:
    ring = _ring(16)
    if contraction := contract(ring, None, 2):
        dive(contraction, np.zeros(0, np.int32), np.zeros(0, np.int8), 0.0, 1)
    Group(0, Plan(1, 1, 12), None, (0, 0))(Problem.of_bisection(ring))


def _exercise_heuristics() -> None:
    for half in 16, FLOW_VERTICES:
        first_cut(_ring(half), 0)


def _exercise_multiway() -> None:
    ring = _ring_in_four()
    first_partition(ring, 0)
    label_pieces(ring.graph.start, ring.graph.head, grown(ring, Effort(0, never, 0.0)))


def _exercise_generation() -> None:
    PricedBound(_ring_in_four(4), SearchParameters()).job(Task())(_ring_in_four(4))


def _exercise_pricing() -> None:
    node = NodeProblem(_ring_in_four(4), Scale(1, 0), Decisions.none(16))
    price_exactly(node.pricing(0, np.zeros(16, np.int64)), [np.zeros(0, np.int32)], 0, 0, 0.0)


def _exercise_dolls() -> None:
    node = NodeProblem(_ring_in_four(4), Scale(1, 0), Decisions.none(16))
    terms = Request(0, 0, 1.0, 1, never, np.random.default_rng(0), 2, 5)
    dolls.search(node, node.pricing(0, np.zeros(16, np.int64)), [ROOT], terms)


def _exercise_flow(kind: type[FlowBound] = FlowBound) -> None:
    flow = kind(_ring_in_four(), SearchParameters())
    job = flow.job(Task())
    flow.absorb(job, job(flow.problem))


def _exercise_overlays() -> None:
    subgraph = Subgraph.of(_ring(200), 200)
    loads, rng = Traffic.none(subgraph).loads, np.random.default_rng(0)
    run = Run(subgraph, Line.of(subgraph), loads, Course(), 1, None, rng)
    run.route_in_overlays(Overlay(subgraph), 1, 4, never)


def _exercise_balls() -> None:
    _exercise_flow(BallBound)


def _exercise_large() -> None:
    ring = _ring(LARGE_VERTICES // 2)
    if (sides := improve(ring, None, 0.02, 0)) is not None:
        Groups(ring, Plan(1, 1, 12), np.random.default_rng(0), never).cross(sides, 1)
    if contraction := contract(ring, None, 2):
        thinned(ring, None, contraction, np.zeros(0, np.int32))
    Mix(None, 1, (0, 0))(Problem.of_bisection(_ring(16)))
