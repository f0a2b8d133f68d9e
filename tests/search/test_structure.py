"""Parity, orbits, tables and the all-pairs flow in whole searches, and in forged proofs."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb import ProofError
from bnb.proof.writer import encode
from bnb.search import catalogue
from bnb.search.bound import Forecast, Task
from bnb.search.parameters import Outcome, SearchParameters
from bnb.search.roots import structure
from bnb.search.trees import orbital
from bnb.search.trees.node import Node
from bounds.evidence import AllPairsRoot, Certificate, EnumeratedLeaf, OrbitLeaves, TableRoot
from bounds.instance import never
from bounds.problem import sides_of
from tests.bounds.counting.test_symmetry import symmetries_of
from tests.problems import bisection, optimum
from tests.search.harness import ENTRIES, as_problem, checked_claim, run
from tests.search.test_agreement import branching_forced  # noqa: F401
from tests.structured import KINDS, symmetric_instance, twinned_instance

RING = bisection(nx.cycle_graph(8).edges, 8)
TURN = np.roll(np.arange(8), 1)[None]


def claim(instance, bound, evidence, path):
    certificate = Certificate(False, None, [encode(evidence)])
    return checked_claim(instance, Outcome(None, bound, 0, "", None, certificate), path / "proof")


def literals(*values):
    return np.array(values, np.int32)


def test_orbital_branching_keeps_the_optimum_of_a_node():
    saved = 0
    for seed in range(120):
        instance = (symmetric_instance, twinned_instance)[seed % 2](seed)
        orbit = symmetries_of(instance, instance.fixed).orbit(seed % 4)
        children, _ = orbital.branch(Node.root(0, 1), instance.fixed, orbit, seed % 3 - 1)
        below = [optimum(instance, instance.sides_at(child.path)) for child in children]
        assert min(best for best in below if best is not None) == optimum(instance), seed
        saved += len(orbit.vertices) > 1
    assert saved >= 60


@pytest.mark.usefixtures("branching_forced")
@pytest.mark.parametrize("limit", [None, 6])
def test_a_deep_tree_over_orbits_gives_the_optimum_and_a_proof(limit, monkeypatch, tmp_path):
    branch, sizes = orbital.branch, []

    def watched(node, sides, orbit, leaning):
        sizes.append(len(orbit.vertices))
        return branch(node, sides, orbit, leaning)

    monkeypatch.setattr(orbital, "branch", watched)
    for seed in range(90):
        instance = KINDS[seed % 3](seed)
        outcome = run(instance, SearchParameters("spectral", node_limit=limit, proving=True))
        assert outcome.bound <= optimum(instance) <= instance.cut(sides_of(outcome.blocks)), seed
        assert limit or outcome.bound == instance.cut(sides_of(outcome.blocks))
        assert checked_claim(instance, outcome, tmp_path / "proof").lower_bound == outcome.bound
    assert sum(size > 1 for size in sizes) >= 40


@pytest.mark.usefixtures("branching_forced")
@pytest.mark.parametrize("name", ["table", "all-pairs"])
def test_structure_ends_a_search_with_the_optimum_and_a_proof(name, monkeypatch, tmp_path):
    def at_once(self, work):
        return Forecast(self.floor, remaining=0.0)

    monkeypatch.setitem(catalogue.CATALOGUE, name, ENTRIES[name])
    monkeypatch.setattr(structure, "PATIENCE", 100)
    monkeypatch.setattr(structure.StructureBound, "forecast", at_once)
    ended = 0
    for seed in range(90):
        instance = KINDS[seed % 3](seed)
        outcome = run(instance, SearchParameters(proving=True))
        assert outcome.bound == instance.cut(sides_of(outcome.blocks)) == optimum(instance), seed
        assert checked_claim(instance, outcome, tmp_path / "proof").optimal, seed
        ended += outcome.method == ENTRIES[name].build.method
    assert ended >= 5


@pytest.mark.parametrize("look", [structure.by_table, structure.by_all_pairs])
def test_no_root_record_proves_more_than_the_optimum(look, tmp_path):
    checked = 0
    for seed in range(90):
        instance = KINDS[seed % 3](seed, signed=False)
        if not len(instance.head):
            continue
        found = look(instance, 2**61, Task(allowance=1.0, seed=(seed, 0)), never)
        if found.evidence:
            checked += 1
            assert claim(instance, found.bound, [found.evidence], tmp_path).leaves <= 1
            with pytest.raises(ProofError, match="does not reach"):
                claim(instance, optimum(instance) + 1, [found.evidence], tmp_path)
    assert checked >= 30


def test_images_are_closed_only_with_their_premise(tmp_path):
    images = OrbitLeaves(literals(), literals(1, 2, 3), TURN)
    first, rest = EnumeratedLeaf(literals(1)), EnumeratedLeaf(literals(-1, -2, -3))
    assert claim(RING, 2, [first, images, rest], tmp_path).lower_bound == 2
    again = OrbitLeaves(literals(), literals(2, 1, 3), TURN)
    for evidence in [images, rest], [images, first], [images, again, rest]:
        with pytest.raises(ProofError, match="do not cover"):
            claim(RING, 2, evidence, tmp_path)


SWAP = np.array([[1, 0, *range(2, 8)]])
HEAVY = RING._replace(mass=np.array([2, 0, 1, 1, 1, 1, 1, 1]))
UNEVEN = bisection(nx.cycle_graph(8).edges, 8, [3, *[1] * 7])
AROUND = np.array([[0, 1, 7, 2, 6, 3, 5, 4]])


@pytest.mark.parametrize(
    ("instance", "evidence", "complaint"),
    [
        (RING, OrbitLeaves(literals(), literals(1, 2), SWAP), "does not have"),
        (RING, OrbitLeaves(literals(), literals(1, 2), 0 * TURN), "no permutation"),
        (RING, OrbitLeaves(literals(), literals(1, -2), TURN), "one orbit"),
        (RING, OrbitLeaves(literals(), literals(), TURN), "one orbit"),
        (RING, OrbitLeaves(literals(), literals(1, 2), (TURN - 1) % 8), "one orbit"),
        (RING, OrbitLeaves(literals(4), literals(1, 2), TURN), "not free"),
        (RING, OrbitLeaves(literals(3, -8, *range(4, 8)), literals(1, 2), SWAP), "a weight"),
        (HEAVY, OrbitLeaves(literals(), literals(1, 2), TURN), "a weight"),
        (UNEVEN, AllPairsRoot(TURN, AROUND), "a weight"),
        (RING, AllPairsRoot((TURN - 1) % 8, AROUND), "each orbit"),
        (RING, AllPairsRoot(TURN, np.vstack([AROUND, AROUND])), "each orbit"),
        (RING, AllPairsRoot(TURN, np.array([[0, 2, 1, 3, 4, 5, 6, 7]])), "no neighbour"),
        (RING, TableRoot(np.arange(8) // 2), "not twins"),
        (RING, TableRoot(np.arange(7)), "do not fit"),
        (RING, TableRoot(np.arange(8) + 1), "do not fit"),
        (bisection(nx.complete_graph(30).edges, 30), TableRoot(np.arange(30)), "too large"),
    ],
)
def test_the_checker_confirms_what_it_is_told(instance, evidence, complaint, tmp_path):
    with pytest.raises(ProofError, match=complaint):
        claim(instance, 2, [evidence], tmp_path)


@pytest.mark.parametrize(
    ("name", "graph", "cut"),
    [
        ("orbits", nx.hoffman_singleton_graph(), 65),
        ("table", nx.balanced_tree(3, 6), 6),
        ("all-pairs", nx.convert_node_labels_to_integers(nx.grid_2d_graph(24, 24, True)), 48),
    ],
)
def test_the_stored_proofs_of_format_2_verify(name, graph, cut):
    verified = bnb.verify(graph, Path(__file__).parents[1] / "samples" / f"{name}-v2.proof")
    assert (verified.optimal, verified.cut) == (True, cut)


@pytest.mark.parametrize("weight", [1, 2**55 - 5, 2**55 - 13, 2**55 - 21])
def test_the_all_pairs_record_is_checked_exactly(weight, tmp_path):
    torus = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4, periodic=True))
    weights = [weight + (u // 4 == v // 4) for u, v in torus.edges]
    instance = bisection(torus.edges, 16, weights)
    task = Task(allowance=1.0, proving=True)
    report = structure.Inspect(structure.by_all_pairs, 2**61, task)(as_problem(instance))
    bound, (chunk,) = report.found[0], report.chunks
    assert bound == 8 * weight
    outcome = Outcome(None, bound, 0, "", None, Certificate(False, None, [chunk.data]))
    assert checked_claim(instance, outcome, tmp_path / "proof").lower_bound == bound
