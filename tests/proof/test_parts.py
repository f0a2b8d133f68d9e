"""Tampering with the proof of more than two parts, and with the hints behind it."""

from pathlib import Path

import numpy as np
import pytest

import bnb
from bnb.errors import ProofError
from bnb.proof.replay import Ball, Replay
from tests.proof.building import tampered

SAMPLE = Path(__file__).parents[1] / "samples" / "parts-v2.proof"
TORUS = [(v, (v + step) % 480, 1 + v % 3) for v in range(480) for step in (1, 20)]
PARTS, LEAST, MOST, BLOCKS, BOUND = range(1, 6)
"""Places among the header's fields."""


def field(record, place, change):
    def apply(found):
        found[record][1][place] = change(found[record][1][place])

    return apply


def test_the_sample_verifies():
    claim = bnb.verify(TORUS, SAMPLE)
    assert (claim.part_count, claim.min_side, claim.max_side, claim.k_min) == (12, 40, 40, None)
    assert claim.cut / 2 < claim.lower_bound < claim.cut
    with pytest.raises(ProofError, match="another graph"):
        bnb.verify(TORUS[1:], SAMPLE)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (field(0, BOUND, lambda bound: bound + 1), "does not reach"),
        (field(0, BOUND, lambda bound: bound[:0]), "own partition refutes"),
        (field(0, MOST, lambda most: 2 * most), "does not reach"),
        (field(0, MOST, lambda most: most - 1), "breaks its balance rule"),
        (field(0, LEAST, lambda least: least + 1), "breaks its balance rule"),
        (field(0, PARTS, lambda parts: parts - 1), "has a block that"),
        (field(0, PARTS, lambda parts: 2**31), "out of range"),
        (field(0, BLOCKS, lambda blocks: blocks[1:]), "wrong length"),
        (field(1, 0, lambda seen: seen + 1), "later record|damaged"),
        (field(1, 1, lambda workers: 0), "later record|damaged"),
        (field(1, 2, lambda steps: steps * np.nan), "damaged"),
        (field(1, 4, lambda counts: counts + 1), "damaged"),
        (field(1, 5, lambda sources: sources + 480), "damaged"),
        (lambda found: found.pop(), "does not reach"),
        (lambda found: found.__delitem__(slice(1, None)), "one kind of reason"),
        (lambda found: found.append(found[0]), "out of place"),
    ],
)
def test_a_changed_proof_is_rejected(change, cause, tmp_path):
    with pytest.raises(ProofError, match=cause):
        bnb.verify(TORUS, tampered(SAMPLE, change, tmp_path))


@pytest.mark.parametrize(
    ("lie", "cause"),
    [
        (lambda arcs, amounts: (arcs, 2 * amounts), "more than its mass"),
        (lambda arcs, amounts: (arcs, -amounts), "negative amount"),
        (lambda arcs, amounts: (arcs[:-1], amounts[:-1]), "more than its mass"),
        (lambda arcs, amounts: (arcs - 10**6, amounts), "does not have"),
        (lambda arcs, amounts: (np.tile(arcs, 2), np.tile(amounts, 2)), "two arcs"),
    ],
)
def test_a_false_hint_is_not_believed(lie, cause, monkeypatch):
    honest = Replay.flows
    monkeypatch.setattr(
        Replay, "flows", lambda *a: (Ball(s, *lie(*flow)) for s, *flow in honest(*a))
    )
    with pytest.raises(ProofError, match=cause):
        bnb.verify(TORUS, SAMPLE)
