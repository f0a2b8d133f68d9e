"""The bisection's bounds and the flows, on problems with more parts or further rules."""

import math

import numpy as np
import pytest

import bnb
from bnb.search import catalogue, improving, owner, start
from bnb.search.parameters import SearchParameters
from bounds.problem import Links, Problem
from tests.problems import bisection, least_cut, optimum, random_problem
from tests.search.graphs import grid
from tests.search.harness import ENTRIES, checked_claim, leave_out, run, use_only
from tests.search.test_agreement import branching_forced  # noqa: F401

RELAXING = "spectral", "packing", "decomposed", "table", "all-pairs"


def provable(seed, parts):
    """Its links are its own edges, as a proof has them."""
    problem = random_problem(seed, parts=parts)
    if not problem.is_connected:
        return problem
    return problem._replace(links=Links.of(problem.graph.edges()[0], np.arange(problem.graph.n)))


@pytest.mark.parametrize("is_forced", [False, True])
def test_trees_prove_the_relaxation_and_take_no_cut_that_breaks_a_rule(
    is_forced, request, monkeypatch, tmp_path
):
    leave_out(monkeypatch, *set(ENTRIES) - set(RELAXING))
    if is_forced:
        request.getfixturevalue("branching_forced")
        monkeypatch.setattr(start, "_find_a_partition", lambda *_: None)
    short = 0
    for seed in range(100):
        problem = provable(seed, 2)
        outcome, best = run(problem, SearchParameters(seed=seed, proving=True)), least_cut(problem)
        assert outcome.bound == optimum(problem.graph), seed
        assert outcome.blocks is None or problem.admits(outcome.blocks)
        if outcome.stopped_by is None:
            assert outcome.bound == best, seed
        assert checked_claim(problem, outcome, tmp_path / "proof").lower_bound == outcome.bound
        short += outcome.bound != best
    assert short >= 10


def test_a_mesh_whose_best_bisection_is_connected_is_proved_by_packing(tmp_path):
    result = bnb.solve(grid(20, 24), connected=True, threads=1, proof=tmp_path / "proof")
    assert (result.status, result.cut) == ("optimal", 20)
    assert bnb.verify(grid(20, 24), tmp_path / "proof").optimal


@pytest.mark.parametrize("name", ["flow", "balls"])
def test_a_flow_is_at_most_the_optimum_and_its_proof_verifies(name, monkeypatch, tmp_path):
    use_only(monkeypatch, name)
    monkeypatch.setattr(owner, "ALONE", (0.0, 0))
    monkeypatch.setattr(owner, "OPENING_NODES", 0)
    monkeypatch.setattr(improving.Improver, "job", lambda *_: None)
    monkeypatch.setattr(improving.Improver, "has_stalled", True)
    raised = 0
    for seed in range(50):
        problem = provable(seed, 3 + seed % 2)
        outcome = run(problem, SearchParameters(node_limit=6, threads=2, proving=True))
        bound, best = (math.inf if x is None else x for x in (outcome.bound, least_cut(problem)))
        assert bound <= best, seed
        assert checked_claim(problem, outcome, tmp_path / "proof").lower_bound == outcome.bound
        raised += bound > problem.graph.floor
    assert raised > 20


def test_balls_prove_that_a_ring_is_cut_once_for_each_part(monkeypatch):
    use_only(monkeypatch, "balls")
    ring = bisection([(v, (v + 1) % 600) for v in range(600)], 600)
    problem = Problem.of(ring, np.ones((600, 1)), [[0]] * 12, [[50]] * 12)
    assert run(problem, SearchParameters()).bound == 12


def test_a_small_graph_in_more_parts_needs_no_flow():
    served = catalogue.bounds_for(random_problem(0, parts=3), SearchParameters())
    assert not {"flow", "balls"} & served.keys()
