"""Rising targets, and groups that follow the best cut."""

import numpy as np
import pytest

import bnb
from bnb.search import owner
from bnb.search.bound import Task
from bnb.search.parameters import SearchParameters
from bnb.search.trees import ladder
from bnb.search.trees.decomposed import DecomposedTree
from bnb.search.trees.ladder import Ladder
from bounds.flows.decomposition import plan
from bounds.problem import sides_of
from tests.problems import bisection, optimum
from tests.search.graphs import grid
from tests.search.harness import as_problem, checked_claim, leave_out, run
from tests.search.test_agreement import branching_forced, prepare  # noqa: F401


@pytest.fixture
def closed_rungs(monkeypatch):
    """Every rung goes first. Gives the targets below the cutoff that were proved."""
    closed, hear_of = [], Ladder.hear_of

    def watched(self, proved):
        if self._rung and self._rung.value == self._rung.cutoff <= proved:
            closed.append(self._rung.cutoff)
        hear_of(self, proved)

    def has_a_rung(self):
        return self._rung is not None or self._target < self.cutoff

    monkeypatch.setattr(Ladder, "hear_of", watched)
    monkeypatch.setattr(Ladder, "_is_climbing", property(has_a_rung))
    return closed


@pytest.mark.parametrize(("method", "threads"), [("grouped", 1), ("split", 1), ("grouped", 2)])
def test_stopped_on_any_rung_the_bound_is_right_and_proved(
    method,
    threads,
    closed_rungs,
    branching_forced,  # noqa: F811
    monkeypatch,
    tmp_path,
):
    for seed in range(25):
        name, instance = prepare(method, seed, monkeypatch, 13)
        for limit in 3 + seed % 9, 15 + seed, None:
            terms = {"seed": seed, "threads": threads, "node_limit": limit, "proving": True}
            outcome = run(instance, SearchParameters(name, **terms))
            assert outcome.bound <= optimum(instance), seed
            claim = checked_claim(instance, outcome, tmp_path / "proof")
            assert claim.lower_bound == outcome.bound, seed
        assert outcome.bound == instance.cut(sides_of(outcome.blocks)), seed
    assert len(closed_rungs) > 15


def test_a_checkpoint_and_its_proof_keep_the_highest_rung(closed_rungs, monkeypatch, tmp_path):
    leave_out(monkeypatch, "packing", "flow", "sparse-luz", "spectral", "all-pairs", "table")
    monkeypatch.setattr(owner, "OPENING_NODES", 0)
    graph, bounds = grid(24, 24), []
    files = {"checkpoint": tmp_path / "checkpoint", "proof": tmp_path / "proof"}
    for limit in 50, 1, None:
        bounds.append(bnb.solve(graph, threads=1, node_limit=limit, **files).lower_bound)
        assert bnb.verify(graph, files["proof"]).lower_bound == bounds[-1]
    assert 20 <= closed_rungs[0] <= bounds[0] <= bounds[1] < bounds[2] == 24


def work_on(bound, problem, jobs):
    for number in range(1, jobs + 1):
        job = bound.job(Task(number, 1e-3, 1e-3, 1, 0, np.inf, 1, False, (0, number)))
        bound.absorb(job, job(problem))


def test_a_rung_that_is_too_hard_gives_way_to_a_lower_one(closed_rungs, monkeypatch):
    monkeypatch.setattr(ladder, "PATIENCE", 0)
    problem = as_problem(bisection(grid(24, 24), 576))
    bound = Ladder(problem, SearchParameters())
    bound.aim_at(24, np.arange(576) // 288)
    first = bound._target
    work_on(bound, problem, 2)
    assert bound._target < first < 24


def test_a_target_too_low_for_a_plan_of_its_own_takes_that_of_the_cutoff():
    rng, pairs = np.random.default_rng(0), np.column_stack(np.triu_indices(120, 1))
    blocks = np.arange(120) // 60
    is_cut = np.diff(blocks[pairs]).ravel() != 0
    ends = np.vstack([rng.permutation(pairs[~is_cut])[:250], rng.permutation(pairs[is_cut])[:64]])
    problem = as_problem(bisection(ends, 120, [10_000] * 8 + [3] * 306))
    top = DecomposedTree(problem, SearchParameters())
    top.aim_at(192, blocks)
    assert plan(problem.graph, 154) is None
    work_on(rung := top.for_target(154), problem, 2)
    assert rung.groups.value * len(rung.groups.groups) >= 154


def test_groups_are_made_again_for_a_cut_that_lies_elsewhere_and_only_then():
    problem, vertex = as_problem(bisection(grid(16, 80), 1280)), np.arange(1280)
    across, along = vertex % 80 // 40, vertex // 640
    tree = DecomposedTree(problem, SearchParameters())
    tree.aim_at(16, across)
    work_on(tree, problem, 1)
    tree.aim_at(16, 1 - across)
    assert tree.groups is not None
    tree.groups = tree.groups._replace(
        groups=tuple(edges[along[edges].all(axis=1)] for edges in tree.groups.groups)
    )
    tree.aim_at(16, across.copy())
    assert tree.groups is None
