"""Root prices in a proof of version 2: they verify, and do not bear tampering."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.errors import ProofError
from tests.proof.building import tampered
from tests.proof.test_parts import BOUND, LEAST, MOST, field

SAMPLE = Path(__file__).parents[1] / "samples" / "priced-v2.proof"
KARATE = list(nx.karate_club_graph().edges)
CAP, SHIFT, LEAST_VALUE, PRICES = range(4)
"""Places among the fields of the record of prices."""


def test_the_sample_verifies():
    claim = bnb.verify(KARATE, SAMPLE)
    assert claim.optimal and claim.part_count == 3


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
