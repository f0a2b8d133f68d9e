"""One run from start to end: pose the problem, search, check, and write the files."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import bnb.search
import bounds.problem
from bnb.formats.deadline import Unread, reading_until
from bnb.model.division import Division
from bnb.model.graph import Graph
from bnb.model.numbers import byte_count, share
from bnb.model.options import Options
from bnb.model.problem import Problem, blocks_of
from bnb.model.question import Question
from bnb.results.conclusion import (
    TOLERANCE,
    conclude,
    nearest_to_given,
    without_balance,
    without_graph,
)
from bnb.results.result import Result
from bnb.results.timeline import Timeline
from bnb.runs.posing import former_instance, pose_any
from bnb.runs.warming import warm_up
from bnb.runs.writing import Answer, reserved, write_bisection_proof, write_files
from bnb.search.cluster import connect
from bnb.search.parameters import Outcome, SearchParameters
from bnb.search.selection import needs_root_bounds
from bnb.system.cores import usable_cores
from bnb.system.interrupts import catching_interrupts
from bounds.counting.subset_sum import Undecided
from bounds.instance import Stop, never


def answer(
    load: Callable[[], Graph], question: Question, options: Options, timeline: Timeline
) -> Answer:
    """`load` reads the graph, which counts against the time limit and is cut short by it."""
    with reserved(options.checkpoint):
        problem = _pose_in_time(load, question, options, timeline)
        if isinstance(problem, Result):
            return Answer(problem)
        if isinstance(problem, Division):
            from bnb.runs.parts import answer_parts

            return answer_parts(problem, options, timeline)
        timeline.pose(problem)
        outcome, result = _solve(problem, question, options, timeline)
        prove = partial(write_bisection_proof, problem, outcome)
        return write_files(problem, outcome.blocks, prove, result, options, timeline)


def _pose_in_time(
    load: Callable[[], Graph], question: Question, options: Options, timeline: Timeline
) -> Problem | Division | Result:
    """The problem, or the result of a run that was stopped before it had one."""
    try:
        with reading_until(timeline.stop(options.time_limit, never)):
            graph = load()
            with catching_interrupts() as interrupted:
                problem = pose_any(graph, question, timeline.stop(options.time_limit, interrupted))
    except Unread:
        return without_graph(options.method, timeline.seconds)
    except Undecided:
        stopped_by = "interrupt" if interrupted() else "time_limit"
        return without_balance(graph, options.method, stopped_by, timeline.seconds)
    if interrupted():
        raise KeyboardInterrupt
    return problem


def _solve(
    problem: Problem, question: Question, options: Options, timeline: Timeline
) -> tuple[Outcome, Result]:
    searching = not problem.obstacle or options.proof is not None
    with connect(options.cluster if searching else None) as client:
        if searching:
            with timeline.paused():
                warm_up(timeline.listener, needs_root_bounds(problem.instance, options.method))
        with catching_interrupts() as interrupted:
            outcome = Outcome(None, None, 0, options.method, stopped_by=None, certificate=None)
            if searching:
                parameters = _parameters(problem, question, options, timeline, client)
                gap = share(options.gap, "gap")
                outcome = _search_to_gap(problem, parameters, gap, interrupted, timeline)
            sides = nearest_to_given(problem, outcome.sides)
            outcome = replace(outcome, blocks=None if sides is None else blocks_of(sides))
            result = conclude(problem, outcome, timeline.seconds)
            if options.cross_check and not interrupted():
                from bnb.runs.cross_check import cross_check

                timeline.listener.on_note("Cross-checking with CP-SAT.")
                threads = options.threads or usable_cores()
                note = cross_check(problem, outcome, options.time_limit, threads, interrupted)
                result = replace(result, notes=(*result.notes, note))
    return outcome, replace(result, stopped_by="interrupt") if interrupted() else result


def _parameters(
    problem: Problem, question: Question, options: Options, timeline: Timeline, client: Any
) -> SearchParameters:
    checkpoint = None if options.checkpoint is None else Path(options.checkpoint)
    return SearchParameters(
        method=options.method,
        branching=options.branching,
        deadline=timeline.deadline(options.time_limit),
        node_limit=None if options.node_limit is None else int(options.node_limit),
        threads=int(options.threads or usable_cores()),
        seed=int(options.seed),
        proving=options.proof is not None,
        checkpoint=checkpoint,
        former=former_instance(problem, question) if checkpoint and checkpoint.exists() else None,
        memory=byte_count(options.memory),
        client=client,
        on_note=timeline.listener.on_note,
    )


def _search_to_gap(
    problem: Problem,
    parameters: SearchParameters,
    gap: Fraction,
    interrupted: Stop,
    timeline: Timeline,
) -> Outcome:
    """Search until the best cut, or the user's own if there is one, is within the gap."""
    start = None if problem.start is None else blocks_of(problem.start)
    posed = bounds.problem.Problem.of_bisection(problem.instance)
    search = partial(bnb.search.run, posed, interrupted=interrupted, observe=timeline.observe)
    least_gap = TOLERANCE / 2 if problem.graph.edge_weights.are_rounded else 0.0
    if start is not None:
        gap /= 1 + gap  # a certified excess is a share of the optimum, not of the user's cut
    parameters = replace(parameters, gap=max(float(gap), least_gap))
    outcome = search(parameters, start=start)
    if outcome.stopped_by == "gap" and gap < least_gap:
        return replace(outcome, stopped_by=None)
    return outcome
