"""One run from start to end: pose the problem, search, check, and write the files."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import bnb.search
from bnb.errors import InputError
from bnb.formats.deadline import Unread, look_at_the_clock, reading_until
from bnb.model.graph import Graph
from bnb.model.numbers import byte_count, share
from bnb.model.obstacles import obstacle, plain_obstacle
from bnb.model.options import Options
from bnb.model.posed import Posed
from bnb.model.question import Question
from bnb.results.conclusion import TOLERANCE, conclude, without_balance, without_graph
from bnb.results.given import nearest_to_given
from bnb.results.result import Result
from bnb.results.timeline import Timeline
from bnb.runs.posing import former_instance, pose
from bnb.runs.room import Room
from bnb.runs.warming import warm_up
from bnb.runs.writing import Answer, reserved, write_files
from bnb.search.catalogue import needs_root_bounds
from bnb.search.parameters import Outcome, SearchParameters
from bnb.search.workers.cluster import connect
from bnb.system.cores import usable_cores
from bnb.system.interrupts import catching_interrupts
from bounds.counting.subset_sum import Undecided
from bounds.evidence import Certificate
from bounds.graphs.components import components
from bounds.instance import Stop


def answer(
    load: Callable[[], Graph], question: Question, options: Options, timeline: Timeline
) -> Answer:
    """`load` reads the graph, which counts against the time limit and is cut short by it."""
    with reserved(options.checkpoint):
        posed = _pose_in_time(load, question, options, timeline)
        if isinstance(posed, Result):
            return Answer(posed)
        _check_method(posed, options)
        timeline.pose(posed)
        outcome, result = _solve(posed, question, options, timeline)
        return write_files(posed, outcome, result, options, timeline)


def _pose_in_time(
    load: Callable[[], Graph], question: Question, options: Options, timeline: Timeline
) -> Posed | Result:
    """The problem, or the result of a run that was stopped before it had one."""
    if question.connected or question.together is not None:
        with timeline.paused():  # these rules take a kernel to pose, and loading it does not count
            components(0, np.zeros((0, 2), np.int64))
    room = Room()
    stop = timeline.stop(options.time_limit, room.is_running_out)
    try:
        with reading_until(timeline.telling("reading the graph", stop)):
            graph = load()
            room.check_search(graph, options)
            with catching_interrupts() as interrupted:
                posed = pose(graph, question, timeline.stop(options.time_limit, interrupted))
            look_at_the_clock(len(graph.ends))
    except Unread:
        room.check_reading()
        return without_graph(options.method, timeline.seconds)
    except Undecided:
        stopped_by = "interrupt" if interrupted() else "time_limit"
        return without_balance(graph, options.method, stopped_by, timeline.seconds)
    if interrupted():
        raise KeyboardInterrupt
    return posed


def _check_method(posed: Posed, options: Options) -> None:
    if not posed.problem.is_bisection and (options.method != "auto" or options.branching):
        raise InputError(
            f"{'branching' if options.branching else 'method'} applies to two parts only, "
            "with one weight and no need to be connected: leave it out"
        )


def _solve(
    posed: Posed, question: Question, options: Options, timeline: Timeline
) -> tuple[Outcome, Result]:
    # Any obstacle but a plain one takes the search's evidence to prove.
    searching = not (obstacle if options.proof is None else plain_obstacle)(posed)
    with connect(options.cluster if searching else None) as client:
        if searching:
            with timeline.paused():
                large = needs_root_bounds(posed.problem, options.method)
                warm_up(timeline.listener, posed.problem, large)
        with catching_interrupts() as interrupted:
            outcome = Outcome(None, None, 0, options.method, None, Certificate(False, None, ()))
            if searching:
                parameters = _parameters(posed, question, options, timeline, client)
                outcome = _search(posed, parameters, options, interrupted, timeline)
            result = conclude(posed, outcome, timeline.seconds)
            if options.cross_check and not interrupted():
                from bnb.runs.cross_check import cross_check

                timeline.listener.on_note("Cross-checking with CP-SAT.")
                threads = options.threads or usable_cores()
                note = cross_check(posed, outcome, options.time_limit, threads, interrupted)
                result = replace(result, notes=(*result.notes, note))
    return outcome, replace(result, stopped_by="interrupt") if interrupted() else result


def _parameters(
    posed: Posed, question: Question, options: Options, timeline: Timeline, client: Any
) -> SearchParameters:
    checkpoint = None if options.checkpoint is None else Path(options.checkpoint)
    is_resumed = checkpoint is not None and checkpoint.exists()
    return SearchParameters(
        method=options.method,
        branching=options.branching,
        deadline=timeline.deadline(options.time_limit),
        node_limit=None if options.node_limit is None else int(options.node_limit),
        threads=int(options.threads or usable_cores()),
        seed=int(options.seed),
        proving=options.proof is not None,
        checkpoint=checkpoint,
        former=former_instance(posed, question.balance) if is_resumed else None,
        memory=byte_count(options.memory),
        client=client,
        on_note=timeline.listener.on_note,
    )


def _search(
    posed: Posed,
    parameters: SearchParameters,
    options: Options,
    interrupted: Stop,
    timeline: Timeline,
) -> Outcome:
    """Search until the best cut, or the user's own if there is one, is within the gap.

    The outcome's blocks are those of the graph's own vertices.
    """
    gap, start = share(options.gap, "gap"), None
    least_gap = TOLERANCE / 2 if posed.graph.edge_weights.are_rounded else 0.0
    if posed.start is not None:
        start = posed.start[posed.leaders]
        gap /= 1 + gap  # a certified excess is a share of the optimum, not of the user's cut
    parameters = replace(parameters, gap=max(float(gap), least_gap))
    interrupted = timeline.telling("looking for a first partition", interrupted)
    outcome = bnb.search.run(
        posed.problem, parameters, start=start, interrupted=interrupted, observe=timeline.observe
    )
    if outcome.stopped_by == "gap" and gap < least_gap:
        outcome = replace(outcome, stopped_by=None)
    blocks = None if outcome.blocks is None else posed.expanded(outcome.blocks)
    return replace(outcome, blocks=nearest_to_given(posed, blocks))
