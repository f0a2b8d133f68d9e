"""One run from start to end: pose the problem, search, check, and write the files."""

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import bnb.search
from bnb.formats import write_partition
from bnb.model.graph import Graph
from bnb.model.numbers import byte_count, share
from bnb.model.options import Options
from bnb.model.problem import Problem
from bnb.model.question import Question
from bnb.results.conclusion import TOLERANCE, conclude, nearest_to_given, without_balance
from bnb.results.result import Result
from bnb.results.timeline import Listener, Timeline
from bnb.runs.posing import pose
from bnb.search.cluster import connect
from bnb.search.parameters import Outcome, SearchParameters
from bnb.search.warm_up import load_kernels
from bnb.system.cores import usable_cores
from bnb.system.files import FilePath
from bnb.system.interrupts import catching_interrupts
from bounds.counting.subset_sum import Undecided
from bounds.instance import Stop


class Answer(NamedTuple):
    result: Result
    failures: tuple[str, ...] = ()
    """Files that could not be written. The result stands all the same."""


def answer(graph: Graph, question: Question, options: Options, timeline: Timeline) -> Answer:
    with catching_interrupts() as interrupted:
        stop = timeline.stop(options.time_limit, interrupted)
        try:
            problem = pose(graph, question, stop)
        except Undecided:
            stopped_by = "interrupt" if interrupted() else "time_limit"
            return Answer(without_balance(graph, options.method, stopped_by, timeline.seconds))
        if interrupted():
            raise KeyboardInterrupt
    timeline.pose(problem)

    if problem.obstacle and options.proof is None:
        outcome = Outcome(None, None, 0, options.method, stopped_by=None, certificate=None)
    else:
        outcome = _search(problem, options, timeline)
    outcome = replace(outcome, sides=nearest_to_given(problem, outcome.sides))
    result = conclude(problem, outcome, timeline.seconds)

    if options.cross_check and outcome.stopped_by != "interrupt":
        from bnb.runs.cross_check import cross_check

        timeline.listener.on_note("Cross-checking with CP-SAT.")
        note = cross_check(problem, outcome, options.time_limit, options.threads or usable_cores())
        result = replace(result, notes=(*result.notes, note))
    return _write_files(problem, outcome, result, options, timeline)


def warm_up(listener: Listener) -> None:
    note = "Compiling the solver for this machine. Later runs use the cache, if it can be written."
    load_kernels(partial(listener.on_note, note))


def _search(problem: Problem, options: Options, timeline: Timeline) -> Outcome:
    with nullcontext() if options.cluster is None else connect(options.cluster) as client:
        with timeline.paused():
            warm_up(timeline.listener)
        parameters = SearchParameters(
            method=options.method,
            branching=options.branching,
            deadline=timeline.deadline(options.time_limit),
            node_limit=None if options.node_limit is None else int(options.node_limit),
            threads=int(options.threads or usable_cores()),
            seed=int(options.seed),
            proving=options.proof is not None,
            checkpoint=None if options.checkpoint is None else Path(options.checkpoint),
            memory=byte_count(options.memory),
            client=client,
        )
        with catching_interrupts() as interrupted:
            gap = share(options.gap, "gap")
            return _search_to_gap(problem, parameters, gap, interrupted, timeline)


def _search_to_gap(
    problem: Problem,
    parameters: SearchParameters,
    gap: Fraction,
    interrupted: Stop,
    timeline: Timeline,
) -> Outcome:
    """Search until the best cut, or the user's own if there is one, is within the gap."""
    instance, start = problem.instance, problem.start
    search = partial(bnb.search.run, instance, interrupted=interrupted, observe=timeline.observe)
    least_gap = 0.0 if problem.graph.edge_weights.doubles is None else TOLERANCE / 2
    if start is not None:
        gap /= 1 + gap  # a certified excess is a share of the optimum, not of the user's cut
    parameters = replace(parameters, gap=max(float(gap), least_gap))
    outcome = search(parameters, start=start)

    # The search measures its gap from its own best cut. Once that beats the user's, certifying
    # theirs takes a higher bound: go on to it, unless the better cut shows it to be out of reach.
    while start is not None and outcome.stopped_by == "gap":
        assert outcome.sides is not None and outcome.bound is not None
        given, best = instance.cut(start), instance.cut(outcome.sides)
        needed = math.ceil(given - gap * abs(given))
        if not outcome.bound < needed <= best:
            break
        tighter = max((best - needed + 0.5) / abs(best) if best else 0.0, least_gap)
        if tighter >= parameters.gap:
            break
        spent = 0 if parameters.checkpoint else outcome.nodes  # a checkpoint carries its count on
        limit = parameters.node_limit and max(parameters.node_limit - spent, 0)
        parameters = replace(parameters, gap=tighter, node_limit=limit)
        outcome = search(parameters, start=outcome.sides)
        outcome = replace(outcome, nodes=spent + outcome.nodes)

    if outcome.stopped_by == "gap" and gap < least_gap:
        return replace(outcome, stopped_by=None)
    return outcome


def _write_files(
    problem: Problem, outcome: Outcome, result: Result, options: Options, timeline: Timeline
) -> Answer:
    writes: list[tuple[FilePath, Callable[[FilePath], None]]] = []
    if options.output is not None and outcome.sides is not None:
        blocks = (outcome.sides < 0).astype(np.int64)
        writes.append((options.output, lambda path: write_partition(path, blocks)))
    if options.proof is not None:
        writes.append((options.proof, partial(_write_proof, problem, outcome)))
    if options.report is not None:
        from bnb.results.report import write_report

        history = timeline.history(result)
        writes.append(
            (options.report, partial(write_report, problem, outcome.sides, result, history))
        )

    failures = []
    for path, write in writes:
        try:
            write(path)
        except OSError as error:
            failures.append(f"cannot write {path}: {error.strerror or error}")
        except KeyboardInterrupt:
            failures.append(f"cannot write {path}: interrupted")
    return Answer(result, tuple(failures))


def _write_proof(problem: Problem, outcome: Outcome, path: FilePath) -> None:
    from bnb.proof.writer import write_proof

    assert outcome.certificate is not None
    instance = problem.instance
    write_proof(
        path,
        problem.graph,
        low=instance.low,
        high=instance.high,
        fixed=instance.fixed,
        sides=outcome.sides,
        bound=outcome.bound,
        certificate=outcome.certificate,
    )
