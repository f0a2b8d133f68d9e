"""The rest of a run whose problem has more than two parts: search, and write the files."""

from dataclasses import fields, replace
from functools import partial

from bnb.errors import InputError
from bnb.model.division import Division
from bnb.model.numbers import plain, share
from bnb.model.options import Options
from bnb.parts.standing import Standing
from bnb.parts.start import exercise, run
from bnb.proof.parts import write_parts_proof
from bnb.results.conclusion import TOLERANCE
from bnb.results.parts import conclude_parts, numbered_like_given
from bnb.results.timeline import Timeline
from bnb.runs.warming import warm_up
from bnb.runs.writing import Answer, write_files
from bnb.search.parameters import SearchParameters
from bnb.system.cores import usable_cores
from bnb.system.interrupts import catching_interrupts
from bounds.instance import Stop

TWO_PARTS_ONLY = "method", "branching", "memory", "cluster", "cross_check", "checkpoint"


def answer_parts(problem: Division, options: Options, timeline: Timeline) -> Answer:
    for option in fields(options):
        if option.name in TWO_PARTS_ONLY and getattr(options, option.name) != option.default:
            name = option.name.replace("_", "-")
            raise InputError(f"{name} applies to two parts only: leave it out")
    timeline.pose(problem)
    if not problem.obstacle:
        with timeline.paused():
            warm_up(timeline.listener, False, exercise)
    with catching_interrupts() as interrupted:
        standing, stopped_by = _search(problem, options, timeline, interrupted)
        blocks = numbered_like_given(problem, standing.blocks)
        result = conclude_parts(problem, standing, blocks, stopped_by, timeline.seconds)
    if interrupted():
        result = replace(result, stopped_by="interrupt")

    bound, chunks = (None, ()) if problem.obstacle else standing.recorded()
    if options.proof is not None and bound != (None if standing.is_refuted else standing.bound):
        assert bound is not None
        least = plain(bound * problem.graph.edge_weights.unit)
        note = f"the proof file claims less than this run proved: only that no cut is below {least}"
        result = replace(result, notes=(*result.notes, note))
    claim = problem.graph, problem.partitioning, blocks, bound, chunks
    prove = partial(write_parts_proof, *claim)
    return write_files(problem, blocks, prove, result, options, timeline)


def _search(
    problem: Division, options: Options, timeline: Timeline, interrupted: Stop
) -> tuple[Standing, str | None]:
    """What became known, and what stopped the search."""
    if problem.obstacle:
        standing = Standing(problem.partitioning)
        standing.refute()
        return standing, None
    gap = share(options.gap, "gap")
    if problem.start is not None:
        gap /= 1 + gap  # a certified excess is a share of the optimum, not of the user's cut
    least_gap = TOLERANCE / 2 if problem.graph.edge_weights.are_rounded else 0.0
    parameters = SearchParameters(
        deadline=timeline.deadline(options.time_limit),
        node_limit=None if options.node_limit is None else int(options.node_limit),
        gap=max(float(gap), least_gap),
        threads=int(options.threads or usable_cores()),
        seed=int(options.seed),
        proving=options.proof is not None,
    )
    standing = run(
        problem.partitioning,
        parameters,
        start=problem.start,
        interrupted=interrupted,
        observe=timeline.observe,
    )
    if standing.is_settled:
        return standing, "gap" if gap > least_gap else None
    if standing.is_out_of_nodes:
        return standing, "node_limit"
    return standing, "stalled" if parameters.deadline is None else "time_limit"
