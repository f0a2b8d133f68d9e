"""A stored proof, and what the checker says of each change to it."""

import numpy as np
import pytest

from bnb.errors import ProofError
from bnb.proof.checker import verify
from bnb.proof.hints import PricingFlows
from bnb.proof.records import DECIDED, PAIR, PRICED_LEAF, PRICED_TREE, PRICING
from bnb.proof.writer import encode, write_proof
from bounds.evidence import (
    Certificate,
    DecidedLeaf,
    PairBranching,
    PricedLeaf,
    PricedTree,
    PricingTree,
)
from bounds.problem import FREE, Problem
from tests.problems import bisection
from tests.proof.building import tampered
from tests.proof.pricing.runs import Stated
from tests.proof.pricing.sample import GRID, SAMPLE

CONNECTED, LEAST, MOST, FIXED, BLOCKS, BOUND = 2, 5, 6, 7, 9, 10
"""Places among the header's fields."""
KIND, PATH, STEPS, MULTIPLIERS = range(4)
OFFSETS, PRICES = range(2)
SHORT, UNCOVERED, MISFIT = "does not reach the level", "does not cover", "do not fit"


def first(found, tag):
    return [own for own, _ in found].index(tag)


def altered(tag, place, change):
    def apply(found):
        fields = found[first(found, tag)][1]
        fields[place] = change(fields[place])

    return apply


def restated(place, change):
    """The partition goes, so that it does not give the change away."""

    def apply(found):
        header = found[0][1]
        header[BLOCKS], header[place] = [], change(header[place])

    return apply


def without(is_dropped):
    def apply(found):
        found[:] = [record for record in found if not is_dropped(*record)]

    return apply


def without_the_last_leaf(found):
    del found[-1 - first(found[::-1], PRICED_LEAF) :]


def test_the_sample_verifies_and_reports_progress():
    shares = []
    claim = verify(GRID.graph, SAMPLE, shares.append)
    assert claim.optimal and claim.connected and claim.part_count == 3
    assert shares == sorted(shares) and shares[-1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (restated(BOUND, lambda bound: bound + 1), SHORT),
        (restated(BOUND, lambda bound: bound[:0]), SHORT),
        (restated(BOUND, lambda bound: [2**63 - 1]), SHORT),
        (restated(LEAST, lambda least: least - 9), SHORT),
        (restated(MOST, lambda most: most + 9), SHORT),
        (restated(CONNECTED, lambda _: False), SHORT),
        (restated(FIXED, lambda fixed: np.where(np.arange(20), FREE, fixed)), SHORT),
        (restated(FIXED, lambda fixed: fixed * 0 + FREE), MISFIT),
        (altered(PRICED_TREE, 0, lambda cap: 1), SHORT),
        (altered(PRICED_TREE, 0, lambda cap: -(2**63)), "does not fit"),
        (altered(PRICED_TREE, 1, lambda shift: 127), "does not fit"),
        (altered(PRICED_TREE, 1, lambda shift: -128), SHORT),
        (altered(PAIR, 0, lambda u: 2**32 - 1), "not open"),
        (altered(PAIR, 1, lambda v: 20), "not open"),
        (
            altered(PRICED_LEAF, PRICES, lambda prices: prices + 2**44 * (prices == max(prices))),
            SHORT,
        ),
        (altered(PRICED_LEAF, PRICES, lambda prices: prices[1:]), MISFIT),
        (altered(PRICED_LEAF, PRICES, lambda prices: prices * 0 + -(2**63)), MISFIT),
        (altered(PRICED_LEAF, OFFSETS, lambda offsets: [2**63 - 1, -(2**63)]), SHORT),
        (altered(PRICED_LEAF, OFFSETS, lambda offsets: offsets[1:]), MISFIT),
        (altered(PRICING, MULTIPLIERS, lambda rows: rows + 2**44), SHORT),
        (altered(PRICING, MULTIPLIERS, lambda rows: rows * 0 + -(2**63)), "too large"),
        (altered(PRICING, MULTIPLIERS, lambda rows: rows[1:]), "differ in number"),
        (altered(PRICING, KIND, lambda kind: 1), "has no kind"),
        (altered(PRICING, PATH, lambda path: [1]), UNCOVERED),
        (altered(PRICING, PATH, lambda path: [0]), "names a vertex"),
        (altered(PRICING, PATH, lambda path: [-(2**31)]), "names a vertex"),
        (altered(PRICING, STEPS, lambda steps: np.where(steps > 0, 21, steps)), "names a vertex"),
        (altered(PRICING, STEPS, lambda steps: steps[:-1]), "not a tree"),
        (altered(PRICING, STEPS, lambda steps: [*steps, -1]), "not a tree"),
        (altered(PRICING, STEPS, lambda steps: []), "not a tree"),
        (altered(PRICING, STEPS, lambda steps: [1] * 21 + [0] * 22), "not a tree"),
        (altered(PRICING, STEPS, lambda steps: [2, *([1, -1] * 11 + [-1]) * 2]), "too many"),
        (without(lambda tag, fields: tag == PRICING and fields[KIND] == 0), UNCOVERED),
        (without(lambda tag, fields: tag == PRICING and len(fields[PATH])), UNCOVERED),
        (without(lambda tag, fields: tag == PRICING), UNCOVERED),
        (without(lambda tag, fields: tag == PRICED_LEAF), "out of place"),
        (without(lambda tag, fields: tag == PRICED_TREE), "one kind of reason"),
        (without_the_last_leaf, "do not cover"),
        (lambda found: found.append((DECIDED, [])), "out of place"),
        (lambda found: found.insert(2, found[1]), "out of place"),
        (lambda found: found.insert(2, (DECIDED, [])), "may share a part"),
    ],
)
def test_a_changed_proof_is_rejected(change, cause, tmp_path):
    with pytest.raises(ProofError, match=cause):
        verify(GRID.graph, tampered(SAMPLE, change, tmp_path))


@pytest.mark.parametrize(
    ("lie", "cause"),
    [
        (lambda flows: flows * 0, SHORT),
        (lambda flows: flows[:, 1:], MISFIT),
        (lambda flows: flows + 0.5, MISFIT),
    ],
)
def test_a_false_hint_is_not_believed(lie, cause, monkeypatch):
    honest = PricingFlows.__call__
    monkeypatch.setattr(PricingFlows, "__call__", lambda *terms: lie(honest(*terms)))
    with pytest.raises(ProofError, match=cause):
        verify(GRID.graph, SAMPLE)


def by_hand(n, most, bound, evidence, path, fixed=None):
    """On a path of n vertices, with these caps on the sizes of the parts."""
    graph, most = bisection([(v, v + 1) for v in range(n - 1)], n), np.c_[most]
    stated = Stated.of(Problem.of(graph, np.ones((n, 1)), 0 * most, most, fixed))
    certificate = Certificate(False, None, [encode([PricedTree(1, 0), *evidence])])
    write_proof(path, stated.graph, stated.whole, None, bound, certificate)
    return verify(stated.graph, path)


def priced(prices, *steps):
    multipliers = np.zeros(steps.count(0), np.int64)
    return PricedLeaf([0], prices), PricingTree(0, [], steps, multipliers)


def test_two_parts_take_no_prices(tmp_path):
    """These would show a cut of 2, were the value of the second part that of the first."""
    terms = tmp_path / "proof", [0, 1]
    assert by_hand(2, [1, 1], 1, priced([0, 0], 0), *terms).lower_bound == 1
    with pytest.raises(ProofError, match="two parts do not allow"):
        by_hand(2, [1, 1], 2, priced([0, 2], 0), *terms)


def test_a_decided_leaf_is_its_own_cut_or_has_too_many_vertices(tmp_path):
    proof, evidence = tmp_path / "proof", [DecidedLeaf()]
    assert by_hand(3, [3] * 3, 2, evidence, proof, [0, 1, 2]).lower_bound == 2
    with pytest.raises(ProofError, match="does not reach"):
        by_hand(3, [3] * 3, 3, evidence, proof, [0, 1, 2])
    # The last vertex joins the first, or the second, or neither of the two parts.
    evidence = [PairBranching(0, 2), DecidedLeaf(), PairBranching(1, 2), *evidence * 2]
    assert by_hand(3, [3, 3], 1, evidence, proof, [0, 1, FREE]).lower_bound == 1
    with pytest.raises(ProofError, match="leaf 2: its bound does not reach"):
        by_hand(3, [3, 3], 2, evidence, proof, [0, 1, FREE])


def test_vertices_that_are_fixed_apart_are_not_branched_on(tmp_path):
    with pytest.raises(ProofError, match="not open"):
        by_hand(2, [1, 1], 1, [PairBranching(0, 1)], tmp_path / "proof", [0, 1])


def test_a_tree_may_be_deeper_than_python_recurses(tmp_path):
    n = 1200
    evidence = [PairBranching(0, 1)] * (n - 1) + [DecidedLeaf()]
    with pytest.raises(ProofError, match="leaf 1: its bound does not reach"):
        by_hand(n, [n] * 3, 1, evidence, tmp_path / "proof")
