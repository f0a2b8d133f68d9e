"""Both flow bounds stay at most the optimum, and the checker confirms what they claim."""

import math

import pytest

from bnb.parts.flow import BallBound, capped
from bnb.proof.checker import verify
from bnb.proof.parts import write_parts_proof
from bnb.search.roots.flow import FlowBound
from bnb.search.roots.interface import RootTask
from bounds.partitioning import Partitioning
from tests.parts.columns.small import optimum, random_problem
from tests.problems import bisection
from tests.proof.building import graph_of


def bound_and_chunks(kind, problem, turns, allowance):
    """Two jobs are out at a time, as with two threads."""
    graph, chunks = capped(problem), []
    flow = kind(graph)
    for turn in range(turns):
        jobs = [flow.job(RootTask(allowance, 0, 0, 0, True, (0, 2 * turn + i))) for i in (0, 1)]
        for report in [job(graph) for job in jobs]:
            chunks += [chunk.data for chunk in report.chunks]
            bound = flow.bound
            flow.absorb(report)
            if flow.bound > bound:
                yield flow.bound, list(chunks)


@pytest.mark.parametrize("kind", [FlowBound, BallBound])
def test_every_bound_is_at_most_the_optimum_and_verifies(kind, tmp_path):
    checked = 0
    for seed in range(50):
        problem = random_problem(seed)
        graph, best = graph_of(*problem.graph.edges(), problem.graph.mass), optimum(problem)
        for bound, chunks in list(bound_and_chunks(kind, problem, 2, 1e-3))[-1:]:
            assert bound <= (math.inf if best is None else best), seed
            write_parts_proof(graph, problem, None, bound, chunks, tmp_path / "proof")
            assert verify(graph, tmp_path / "proof").lower_bound == bound
            checked += 1
    assert checked > 25


def test_balls_prove_that_a_ring_is_cut_once_for_each_part():
    ring = Partitioning(bisection([(v, (v + 1) % 600) for v in range(600)], 600), 12, 0, 50)
    *_, (bound, _) = bound_and_chunks(BallBound, ring, 3, 0.01)
    assert bound == 12
