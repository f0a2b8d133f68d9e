"""The bounds that need no tree, as the search runs them: with threads, checkpoints and proofs."""

import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.search import owner
from bnb.search.parameters import SearchParameters
from bnb.search.roots import spectral
from tests.problems import optimum, random_instance
from tests.search.graphs import grid
from tests.search.harness import checked_claim, leave_out, run, use_only

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def without_trees(monkeypatch):
    leave_out(monkeypatch, "packing", "decomposed", "spectral")
    monkeypatch.setattr(owner, "OPENING_NODES", 0)


def expander(n):
    return nx.random_regular_graph(8, n, seed=1)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("kind", ["flow", "sparse-luz"])
def test_each_is_at_most_the_optimum_and_its_proof_verifies(
    kind, threads, without_trees, monkeypatch, tmp_path
):
    use_only(monkeypatch, kind)
    monkeypatch.setattr(owner, "ALONE", (0.0, 0))
    raised = 0
    for seed in range(50):
        instance = random_instance(seed + 50 * threads)
        parameters = SearchParameters(seed=seed, threads=threads, node_limit=7, proving=True)
        outcome = run(instance, parameters)
        assert outcome.bound <= optimum(instance), seed
        assert checked_claim(instance, outcome, tmp_path / "proof").lower_bound == outcome.bound
        raised += outcome.bound > instance.floor
    assert raised >= 15


def test_auto_feeds_the_flow_on_a_mesh_and_the_luz_bound_on_an_expander(tmp_path):
    for graph, method, ratio in (
        (nx.grid_graph([12, 13, 14]), "flow", 0.85),
        (expander(1200), "spectral", 0.65),
    ):
        result = bnb.solve(graph, gap=1 - ratio, threads=1, proof=tmp_path / "proof")
        assert result.method == method
        assert bnb.verify(graph, tmp_path / "proof").lower_bound == result.lower_bound


def test_negative_weights_get_a_bound_and_a_cut_beyond_the_dense_limit(tmp_path):
    signs = np.random.default_rng(0).choice([-1, 1], 2 * 46 * 45).tolist()
    glass = [(u, v, sign) for (u, v), sign in zip(grid(46, 46), signs, strict=True)]
    result = bnb.solve(glass, gap="25%", threads=1, proof=tmp_path / "proof")
    assert 1.25 * result.cut <= result.lower_bound < result.cut < 0
    assert bnb.verify(glass, tmp_path / "proof").lower_bound == result.lower_bound


def test_a_search_without_a_tree_or_a_limit_ends_once_its_bounds_stall():
    result = bnb.solve(expander(2002), method="spectral", threads=1)
    assert (result.status, result.stopped_by) == ("feasible", "stalled")
    assert "rise no further" in str(result)


def test_the_flow_survives_a_checkpoint(without_trees, tmp_path):
    graph, files = grid(40, 50), {"checkpoint": tmp_path / "saved", "proof": tmp_path / "proof"}
    options = {"memory": 1000, **files}  # with no room for the Luz bound
    bounds = [bnb.solve(graph, node_limit=1, **options).lower_bound for _ in range(5)]
    assert bounds == sorted(bounds) and bounds[-1] >= 1.2 * bounds[0] > 0
    assert bnb.verify(graph, files["proof"]).lower_bound == bounds[-1]


def test_a_factorisation_that_does_not_fit_proves_nothing_and_says_so(without_trees):
    memory = spectral.VERTEX_BYTES * 1200
    result = bnb.solve(expander(1200), method="spectral", memory=memory, node_limit=12, threads=1)
    assert result.lower_bound == 0
    assert "--memory" in result.notes[0]


def test_a_checkpoint_of_format_2_resumes(without_trees, tmp_path):
    for name in "flow-v2.checkpoint", "flow-v2.checkpoint.leaves":
        shutil.copy(SAMPLES / name, tmp_path)
    files = {"checkpoint": tmp_path / "flow-v2.checkpoint", "proof": tmp_path / "proof"}
    saved = bnb.solve(grid(30, 40), node_limit=0, **files).lower_bound
    later = bnb.solve(grid(30, 40), node_limit=20, **files).lower_bound
    assert 0 < saved < later == bnb.verify(grid(30, 40), files["proof"]).lower_bound
