"""The priced bound in a proof: it verifies, it is true, and it does not bear tampering."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.errors import ProofError
from bnb.proof import records
from tests.parts.columns.small import optimum, random_problem
from tests.proof.building import tampered
from tests.proof.test_parts import BOUND, LEAST, MOST, field

SAMPLE = Path(__file__).parents[1] / "samples" / "priced-v2.proof"
KARATE = list(nx.karate_club_graph().edges)
CAP, SHIFT, LEAST_VALUE, PRICES = range(4)
"""Places among the fields of the record of prices."""


def test_the_sample_verifies():
    claim = bnb.verify(KARATE, SAMPLE)
    assert claim.optimal and claim.part_count == 3


def test_what_a_run_records_verifies_and_is_true(tmp_path):
    priced = 0
    for seed in range(14):
        problem = random_problem(seed)._replace(least=0)
        graph = nx.Graph()
        graph.add_nodes_from((v, {"weight": int(m)}) for v, m in enumerate(problem.graph.mass))
        ends, weights = problem.graph.edges()
        graph.add_weighted_edges_from(np.column_stack([ends, weights]).tolist())
        terms = {"parts": problem.parts, "max_side": problem.most, "threads": 1}
        result = bnb.solve(graph, **terms, proof=tmp_path / "proof")
        claim, best = bnb.verify(graph, tmp_path / "proof"), optimum(problem)
        assert result.cut == best and (best is None or claim.lower_bound <= best), seed
        with (tmp_path / "proof").open("rb") as file:
            priced += records.PRICES in [tag for tag, _ in records.read(file)]
    assert priced > 7


def bump(prices):
    return prices + np.arange(len(prices)) % 2 * 2**28


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (field(0, BOUND, lambda bound: bound + 1), "own partition refutes"),
        (field(0, MOST, lambda most: most + 5), "leaf"),
        (field(0, LEAST, lambda least: 0), "leaf"),
        (field(1, CAP, lambda cap: 0), "leaf"),
        (field(1, SHIFT, lambda shift: shift - 1), "leaf"),
        (field(1, SHIFT, lambda shift: shift + 1), "does not reach"),
        (field(1, SHIFT, lambda shift: 127), "do not fit"),
        (field(1, LEAST_VALUE, lambda least: least - 1), "does not reach"),
        (field(1, LEAST_VALUE, lambda least: least + 2**28), "leaf"),
        (field(1, LEAST_VALUE, lambda least: 2**63 - 1), "leaf"),
        (field(1, PRICES, bump), "leaf"),
        (field(1, PRICES, lambda prices: prices[1:]), "do not fit"),
        (field(1, PRICES, lambda prices: prices * 0 + -(2**63)), "do not fit"),
        (lambda found: found.__delitem__(slice(2, None)), "do not cover"),
        (lambda found: found.pop(1), "one kind of reason"),
        (lambda found: found.insert(2, found[1]), "out of place"),
    ],
)
def test_a_changed_proof_is_rejected(change, cause, tmp_path):
    with pytest.raises(ProofError, match=cause):
        bnb.verify(KARATE, tampered(SAMPLE, change, tmp_path))
