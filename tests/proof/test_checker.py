"""Sound proofs are accepted, with the claim that they make."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import bnb
from bnb.errors import ProofError
from bnb.formats import as_graph
from bnb.model.graph import Numbers, Weights
from bnb.proof import records
from bnb.proof.checker import verify
from bnb.proof.checker.bisection.packing import FlowCheck
from bnb.proof.writer import encode
from bounds.evidence import Decomposition, EnumeratedLeaf, UnbalancedLeaf
from tests.problems import completions, optimum, random_instance
from tests.proof.building import (
    RING,
    Proof,
    decomposed,
    decomposition,
    every_kind,
    graph_of,
    packing,
    path,
    scaled,
    spectral,
)
from tests.search.graphs import grid

ROOT = Path(__file__).parents[2]
WHOLE = [EnumeratedLeaf(path())]


def test_the_version_1_sample_still_verifies():
    claim = verify(RING, ROOT / "tests/samples/ring-v1.proof")
    assert (claim.lower_bound, claim.cut, claim.optimal, claim.leaves) == (2, 2, True, 5)
    assert str(claim).splitlines() == [
        "Verified: the cut 2 is optimal.",
        "Balance rule: w(V1) - w(V2) = 0.",
        "No vertex is fixed.",
        "Checked 5 leaves in exact arithmetic.",
    ]


@pytest.mark.parametrize(
    "proof",
    [
        Proof(WHOLE),
        Proof([spectral((1,), [0] * 6)], mirrored=True),
        Proof([packing(((1,), -0.4))], mirrored=True),
        Proof([packing(((1,), -0.4), ((-1,), 0.4))]),
        every_kind(),
        decomposed(),
    ],
)
def test_each_kind_of_leaf_proves_the_ring(proof, tmp_path):
    assert proof.verify(tmp_path).optimal


def test_leaves_may_be_shuffled_repeated_and_nested(tmp_path):
    leaves = [*every_kind().leaves * 2, EnumeratedLeaf(path(1, -2, 5)), EnumeratedLeaf(path(4, 2))]
    for seed in range(10):
        order = np.random.default_rng(seed).permutation(len(leaves))
        assert Proof([leaves[i] for i in order], mirrored=True).verify(tmp_path).optimal


def test_a_long_dive_is_split_over_records(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "MAX_ARRAY", 6)
    dive = packing(((1, -2), 0), ((1, 2, -3), 0), ((1, 2, 3, -4), 0), ((1, 2, 3, 4), np.nan))
    assert Proof([dive], mirrored=True).verify(tmp_path).leaves == 4


def test_a_range_is_claimed_in_the_users_units_and_labels(tmp_path):
    graph = replace(scaled(RING, "1/4", 10), labels="abcdef")
    claim = Proof(WHOLE, graph, 2, 3, fixed=(1, 0, 0, 0, -1, -1), bound=1).verify(tmp_path)
    assert (claim.lower_bound, claim.cut, claim.optimal) == (0.25, 0.5, False)
    assert (claim.k_min, claim.k_max, claim.fixed) == (-20, 0, {"a": 1, "e": 2, "f": 2})
    assert str(claim).splitlines()[:4] == [
        "Verified: the minimum cut lies between 0.25 and 0.5.",
        "Balance rule: -20 <= w(V1) - w(V2) <= 0.",
        "Fixed to V1: a.",
        "Fixed to V2: e, f.",
    ]


def test_a_gap_too_small_for_a_float_is_not_called_optimal(tmp_path):
    graph = scaled(graph_of([(0, 1)], [2**59 + 2], [1, 1]), "1/7", 1)
    claim = Proof(WHOLE, graph, 1, 1, sides=(1, -1), bound=2**59 + 1).verify(tmp_path)
    assert claim.lower_bound == claim.cut
    assert not claim.optimal


@pytest.mark.parametrize(("bits", "optimal"), [(40, True), (20, False)])
def test_rounded_weights_give_the_true_cut_and_say_so(bits, optimal, tmp_path):
    pi = Fraction(np.pi)
    numbers = Numbers(np.full(6, pi.numerator, object), pi.denominator)
    weights = Weights.rounded_down(numbers, Fraction(1, 2**bits))
    graph, units = replace(RING, edge_weights=weights, node_weights=weights), int(weights.units[0])
    claim = Proof(WHOLE, graph, 3 * units, 3 * units, bound=2 * units).verify(tmp_path)
    assert claim.lower_bound < claim.cut == 2 * np.pi
    assert claim.optimal == optimal
    assert "relative 1e-9" in str(claim)
    assert "node weights rounded down" in str(claim)


@pytest.mark.parametrize(("low", "high"), [(4, 3), (7, 7), (2**62 + 1, 2**62 + 1), (-5, -1)])
def test_infeasibility_is_a_claim(low, high, tmp_path):
    claim = Proof([UnbalancedLeaf(path())], RING, low, high, sides=None, bound=None).verify(
        tmp_path
    )
    assert (claim.lower_bound, claim.cut, claim.optimal) == (None, None, False)
    assert "no partition meets" in str(claim)


def test_the_sum_of_the_negative_weights_needs_no_leaf(tmp_path):
    proof = Proof([], graph_of(RING.ends, [-3, 1, 1, -2, 1, 1], [1] * 6), sides=None, bound=-5)
    assert "no cut is below -5" in str(proof.verify(tmp_path))
    with pytest.raises(ProofError, match="do not cover"):
        replace(proof, bound=-4).verify(tmp_path)


def test_a_group_that_joins_opposite_fixed_vertices_needs_no_leaf(tmp_path):
    assert replace(decomposed(), chunks=[], fixed=(1, 0, 0, -1, 0, 0)).verify(tmp_path).optimal


def test_groups_may_share_an_edge_up_to_its_weight(tmp_path):
    graph = graph_of([(0, 1)], [7], [1, 1])
    groups = decomposition((0, 1), (1, 0), value=3)
    proof = Proof([], graph, 1, 1, (1, -1), (1, -1), bound=6, decomposition=groups)
    assert proof.verify(tmp_path).lower_bound == 6


def proof_for(instance, **rest):
    graph = graph_of(*instance.edges(), instance.mass)
    return Proof([], graph, instance.low, instance.high, tuple(instance.fixed), None, **rest)


def random_paths(rng, free, prefix=()):
    if not len(free) or rng.random() < len(prefix) / 4:
        return [prefix]
    vertex, *rest = rng.permutation(free)
    children = [(*prefix, sign * (vertex + 1)) for sign in (1, -1)]
    return [leaf for child in children for leaf in random_paths(rng, rest, child)]


@pytest.mark.parametrize("seed", range(60))
def test_a_whole_tree_proves_the_optimum_and_no_more(seed, tmp_path):
    instance, rng = random_instance(seed), np.random.default_rng(seed)
    paths = random_paths(rng, np.flatnonzero(instance.fixed == 0))
    leaves = [EnumeratedLeaf(path(*paths[i])) for i in rng.permutation(len(paths))]
    proof = replace(proof_for(instance, bound=optimum(instance)), leaves=leaves)
    assert proof.verify(tmp_path).lower_bound == proof.bound
    with pytest.raises(ProofError, match="does not reach"):
        replace(proof, bound=proof.bound + 1).verify(tmp_path)
    if proof.bound > instance.floor:
        with pytest.raises(ProofError, match="do not cover"):
            replace(proof, leaves=leaves[1:]).verify(tmp_path)


def test_a_decomposition_proves_what_its_groups_allow_and_no_more(tmp_path):
    """With complete paths a group's leaves are exact, so the verdict can be foretold."""
    verdicts = []
    for seed in range(80):
        instance, rng = random_instance(seed, n=6, signed=False), np.random.default_rng(seed)
        ends, weight = instance.edges()
        if len(ends) < 2:
            continue
        groups = tuple(np.array_split(rng.permutation(ends)[:4], 2))
        rows, cuts = completions(instance)
        kept = [(rows[:, group[:, 0]] == rows[:, group[:, 1]]).all(axis=1) for group in groups]
        value = int(weight.min())
        best = int(cuts[kept[0] | kept[1]].min(initial=2 * value))
        chunks = [encode([complete_paths(instance, g)], i) for i, g in enumerate(groups)]
        proof = proof_for(instance, bound=best, decomposition=Decomposition(groups, value))
        assert replace(proof, chunks=chunks).verify(tmp_path).lower_bound <= optimum(instance)
        with pytest.raises(ProofError, match="not reach") as refusal:
            replace(proof, chunks=chunks, bound=best + 1).verify(tmp_path)
        verdicts.append(str(refusal.value).startswith("leaf"))
    assert 10 < sum(verdicts) < len(verdicts) - 10


def complete_paths(instance, group):
    name = np.arange(instance.n)
    for u, v in group:
        name[name == name[u]] = name[v]
    fixed = np.zeros(instance.n, int)
    fixed[name[instance.fixed != 0]] = instance.fixed[instance.fixed != 0]
    free = np.unique(name[fixed[name] == 0])
    leaves = []
    for bits in range(2 ** len(free)):
        fixed[free] = 2 * (bits >> np.arange(len(free)) & 1) - 1
        balanced = instance.low <= instance.mass[fixed[name] > 0].sum() <= instance.high
        leaves.append((fixed[free] * (free + 1), 0 if balanced else np.nan))
    return packing(*leaves)


def test_the_checker_imports_none_of_the_solver():
    code = "import sys, bnb.proof.checker; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    modules = run.stdout.decode().split()
    assert not {name.split(".")[0] for name in modules} & {"bounds", "heuristics", "numba"}
    ours = {name.split(".")[1] for name in modules if name.startswith("bnb.")}
    assert ours == {"errors", "model", "proof", "system", "version"}


def test_hints_alone_check_a_mesh_and_the_progress_ends_at_all_of_it(monkeypatch, tmp_path):
    graph, heard = as_graph(grid(18, 20)), []
    bnb.solve(graph, method="packing", proof=tmp_path / "proof")
    monkeypatch.delattr(FlowCheck, "_suggest")
    assert verify(graph, tmp_path / "proof", heard.append).optimal
    assert heard == sorted(heard) and heard[-1] == pytest.approx(1, abs=0.01)
