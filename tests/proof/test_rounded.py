import shutil

import pytest

import bnb
from tests.proof.rounded import FALSE, SAMPLES, TRUE, path

CASES = FALSE | TRUE


def solve(case, **files):
    return bnb.solve(case.edges, node_weights=case.node_weights, **case.options, **files)


@pytest.mark.parametrize("name", CASES)
def test_rounding_loses_no_partition(name, tmp_path):
    case = CASES[name]
    result = solve(case, proof=tmp_path / "proof")
    assert (result.status, result.cut) == ("optimal", pytest.approx(case.optimum))
    assert bnb.verify(case.edges, tmp_path / "proof", node_weights=case.node_weights).optimal


def test_a_cut_is_totalled_from_the_weights_as_written(tmp_path):
    edges, fixed = path(0.1, 0.2, -0.3, 1 / 30), {0: 1, 1: 2, 2: 1, 3: 2, 4: 2}
    assert bnb.solve(edges, fixed=fixed, proof=tmp_path / "proof").cut == 0
    assert bnb.verify(edges, tmp_path / "proof").cut == 0


@pytest.mark.parametrize("name", TRUE)
def test_a_true_proof_of_1_0_0_verifies_for_its_own_weights_only(name):
    edges, node_weights, _, optimum = TRUE[name]
    claim = bnb.verify(edges, SAMPLES / f"{name}.proof", node_weights=node_weights)
    assert claim.optimal and claim.notes and claim.cut == pytest.approx(optimum)
    with pytest.raises(bnb.ProofError, match="other weights"):
        bnb.verify([*edges, (0, 1, 1e-9)], SAMPLES / f"{name}.proof", node_weights=node_weights)


@pytest.mark.parametrize("name", FALSE)
def test_a_false_proof_of_1_0_0_is_rejected(name):
    case = FALSE[name]
    with pytest.raises(bnb.ProofError, match="does not reach"):
        bnb.verify(case.edges, SAMPLES / f"{name}.proof", node_weights=case.node_weights)


@pytest.mark.parametrize("name", ["cap", "edges"])
def test_a_checkpoint_of_1_0_0_opens_and_its_bounds_are_not_believed(name, tmp_path):
    case, saved = CASES[name], shutil.copy(SAMPLES / f"{name}.checkpoint", tmp_path)
    result = solve(case, checkpoint=saved)
    assert (result.status, result.cut) == ("optimal", pytest.approx(case.optimum))
    assert "began again" in result.notes[0]
    assert "began again" not in str(solve(case, checkpoint=saved))
