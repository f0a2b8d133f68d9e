"""Stored proofs with the records of dense graphs."""

from pathlib import Path

import pytest

import bnb
from bnb.proof import records

SAMPLES = Path(__file__).parents[2] / "samples"


@pytest.mark.parametrize(
    ("name", "n", "factor", "cut", "tag"),
    [
        ("spectral-pricing", 32, 5, 139, b"s"),
        ("dolls", 32, 5, 164, records.DOLLS),
        ("tiling", 42, 5, 287, records.TILING),
    ],
)
def test_a_sample_verifies(name, n, factor, cut, tag):
    edges = [(u, v) for u in range(n) for v in range(u) if (u * u + factor * v**3 + u * v) % 13 < 6]
    path = SAMPLES / f"{name}-v3.proof"
    claim = bnb.verify(edges, path)
    assert (claim.optimal, claim.cut) == (True, cut)
    with path.open("rb") as file:
        assert tag in {found for found, _ in records.read(file)}
