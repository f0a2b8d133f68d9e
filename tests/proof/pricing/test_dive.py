"""The check of one kind's pricing, against a list of all parts."""

import numpy as np
import pytest

from bnb.proof.checker.parts import PartsStatement
from bnb.proof.checker.pricing import dive
from bnb.proof.checker.pricing.claims import PricingClaim
from bnb.proof.checker.pricing.closure import Admissible
from bnb.proof.checker.pricing.cover import Cover, gap_in
from bnb.proof.checker.pricing.flow import CoarseNetwork
from bnb.proof.checker.pricing.steps import DiveShape
from bounds.pricing.dive.search import price_exactly
from bounds.pricing.scale import Scale
from tests.bounds.pricing.test_dive import ANY, ROOT, every_part, posed, values


def claim_of(problem, pricing, level):
    ends, weight = Scale.of(problem.graph, problem.ceiling).applied(problem.graph).edges()
    stated = PartsStatement(ends, weight, *problem[1:5], problem.links.ends, problem.links.home)
    return PricingClaim(stated, pricing.rule.apart, pricing.rule.kind, pricing.price, level)


def dives_for(pricing, level, most_nodes):
    dives, waiting = [], ROOT
    while waiting:
        done = price_exactly(pricing, waiting, level, 0, 1.0, most_nodes)
        dives += [[tree.path, tree.steps, tree.multipliers.ravel()] for tree in done.trees]
        waiting = done.open
    return dives


@pytest.mark.parametrize("seed", range(80))
def test_dives_prove_the_least_value_and_no_more(seed, monkeypatch):
    monkeypatch.setattr(dive, "AT_ONCE", 2 ** (seed % 9))
    problem, pricing = posed(seed)
    least = int(values(pricing, every_part(pricing)).min(initial=ANY))
    dives = dives_for(pricing, least, 1 + seed % 4 * 5)
    at, above = (dive.check_dives(claim_of(problem, pricing, least + x), dives) for x in (0, 1))
    assert gap_in(at) is None and gap_in(reversed(at)) is None
    assert least == ANY or "does not reach" in gap_in(above)
    assert "does not cover" in gap_in(at[:-1])


def test_a_closure_loses_no_part_and_any_flow_gives_a_bound():
    placed = 0
    for seed in range(150):
        (problem, pricing), rng = posed(seed), np.random.default_rng(seed)
        claim, parts = claim_of(problem, pricing, 0), every_part(pricing)
        network, n = CoarseNetwork.of(claim), problem.graph.n
        chosen, signs = rng.permutation(n)[:2], rng.choice([-1, 1], 2)
        parts = parts[(parts[:, chosen] == (signs > 0)).all(1)]
        shape = DiveShape.of(n, signs * (chosen + 1), np.zeros(1))
        may_hold, sides = Admissible.of(claim).sides_at(shape, shape.leaves)
        if len(parts):
            assert may_hold[0] and (sides * (2 * parts - 1) >= 0).all(), seed
            placed += np.count_nonzero(sides) > np.count_nonzero(claim.fixed) + 2
            multipliers = rng.integers(-(2**20), 2**20, (1, len(network.masses)))
            flows = rng.integers(-(2**45), 2**45, (1, len(network.capacity)))
            bound = network.bounds(sides, multipliers, flows)[0] + claim.problem.floor
            assert bound <= values(pricing, parts).min(), seed
    assert placed > 10


def test_evidence_that_rests_on_itself_proves_nothing():
    assert gap_in([Cover((), [()], 0)])
    assert gap_in([Cover((), [(1,)], 1), Cover((1,), [(1,)], 0)])


def test_surplus_evidence_does_no_harm():
    root, child = Cover((), [(1,)], 1), Cover((1,), [], 1)
    unfinished, wrong = Cover((1,), [(1, 2)], 1), Cover((1,), [], 1, "too low")
    assert gap_in([unfinished, root, wrong, child]) is None
    assert gap_in([unfinished, root, wrong]) == "too low"
