"""A ring of 8 has a minimum bisection of 2. No choice of groups and splits may prove 3."""

import contextlib
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

import bnb
from bnb import ProofError
from bnb.proof import records
from bnb.proof.checker.bisection.coverage import Lineage
from bnb.proof.writer import encode
from bnb.search.parameters import Outcome, SearchParameters
from bnb.search.trees import decomposed, splitting
from bounds.evidence import Certificate, Decomposition, Split
from tests.problems import bisection, completions, random_instance
from tests.search.harness import checked_claim, leave_out, run

SAMPLES = Path(__file__).parents[1] / "samples"
RING = bisection(nx.cycle_graph(8).edges, 8)
GROUPS = [[(0, 1), (1, 2)], [(2, 3), (3, 4), (4, 5)], [(5, 6), (5, 6)]]


def test_whatever_the_splits_the_closed_groups_are_at_most_the_lightest_cut():
    gained = 0
    for seed in range(400):
        rng, instance = np.random.default_rng(seed), random_instance(seed, 7, signed=False)
        ends, rows = rng.permutation(instance.edges()[0]), completions(instance)[0]
        sides = rows[rng.integers(len(rows), size=1 + seed % 2)]
        splits = Lineage(groups := np.array_split(ends, 4))
        for _ in range(6):
            with contextlib.suppress(ProofError):
                splits.add(int(rng.integers(splits.count)), int(rng.integers(4)))
        trees = map(splits.edges, range(splits.count))
        is_closed = [bool(np.diff(sides[:, edges]).any(axis=(1, 2)).all()) for edges in trees]
        closed = len(groups) - len(splits.unclosed(is_closed))
        assert closed <= np.count_nonzero(np.diff(sides[:, ends]), axis=(1, 2)).min(), seed
        gained += closed > sum(is_closed[:4])
    assert gained >= 10


@pytest.mark.parametrize(
    ("splits", "complaint"),
    [
        ([Split(0, 1), Split(2, 1)], "donor of two groups"),
        ([Split(0, 1), Split(2, 0), Split(3, 0)], "donor of two groups"),
        ([Split(0, 2)], "repeats an edge"),
        ([Split(3, 1)], "does not have"),
        ([Split(0, 1), Split(0, 3)], "does not have"),
        ([Split(0, 0), Split(3, 0)], "do not cover"),
    ],
)
def test_a_forged_split_is_refused(splits, complaint, tmp_path):
    groups = Decomposition(tuple(map(np.array, GROUPS)), 1)
    outcome = Outcome(None, 3, 0, "", None, Certificate(False, groups, [encode(splits)]))
    with pytest.raises(ProofError, match=complaint):
        checked_claim(RING, outcome, tmp_path / "proof")


def test_splits_survive_checkpoints_and_end_in_a_proof(monkeypatch, tmp_path):
    leave_out(monkeypatch, "packing", "flow", "sparse-luz")
    monkeypatch.setattr(decomposed, "EASY_TREES", 1)
    monkeypatch.setattr(splitting, "PATIENCE", 0.5)
    corners = Delaunay(np.random.default_rng(1).random((500, 2))).simplices
    mesh = nx.from_edgelist(np.vstack([corners[:, :2], corners[:, 1:], corners[:, ::2]]).tolist())
    instance, path = bisection(mesh.edges, 500), tmp_path / "checkpoint"
    parameters = SearchParameters("packing", node_limit=150, proving=True, checkpoint=path)
    for _ in range(100):
        outcome = run(instance, parameters)
        assert checked_claim(instance, outcome, tmp_path / "proof").lower_bound == outcome.bound
        if outcome.stopped_by is None:
            break
    assert outcome.bound == bnb.solve(mesh, threads=1).cut
    with (tmp_path / "proof").open("rb") as file:
        assert records.SPLIT in {tag for tag, _ in records.read(file)}


def triangles(rows=28, columns=32):
    """A grid with a diagonal in some of its squares, chosen without a generator."""
    grid = nx.grid_2d_graph(rows, columns)
    for i, j in nx.grid_2d_graph(rows - 1, columns - 1):
        if (choice := (7 * i * i + 3 * j * j + i * j) % 11) < 8:
            grid.add_edge((i, j + choice % 2), (i + 1, j + 1 - choice % 2))
    return sorted((i * columns + j, k * columns + m) for (i, j), (k, m) in grid.edges)


def test_the_stored_proof_with_splits_verifies():
    with (SAMPLES / "splits-v2.proof").open("rb") as file:
        assert records.SPLIT in {tag for tag, _ in records.read(file)}
    claim = bnb.verify(triangles(), SAMPLES / "splits-v2.proof")
    assert (claim.optimal, claim.cut) == (True, 45)


def test_the_stored_checkpoint_with_a_split_resumes_and_ends_in_a_proof(tmp_path):
    for name in "splits-v2.checkpoint", "splits-v2.checkpoint.leaves":
        shutil.copy(SAMPLES / name, tmp_path)
    files = {"checkpoint": tmp_path / "splits-v2.checkpoint", "proof": tmp_path / "proof"}
    assert bnb.solve(triangles(), node_limit=0, **files).nodes == 50
    assert bnb.solve(triangles(), threads=1, **files).status == "optimal"
    claim = bnb.verify(triangles(), files["proof"])
    assert (claim.optimal, claim.cut) == (True, 45)
