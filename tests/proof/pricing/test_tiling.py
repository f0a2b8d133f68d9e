"""A tiling proves the least cut of its node whatever the prices, and the checker no more."""

import numpy as np
import pytest

from bnb.proof import records
from bnb.search.priced.exact import closing
from bnb.search.priced.exact.lister import Lister
from bounds.instance import never
from bounds.pricing.dolls import levels
from bounds.problem import Problem
from tests.bounds.pricing.test_dive import ANY
from tests.proof.pricing.test_dense import at_a_node, cuts_at, fault_of, plain, recorded


def alike(seed):
    """All parts have the same limits, which are tight or loose."""
    parts, rng = 3 + seed % 3 // 2, np.random.default_rng(seed)
    problem = plain(seed, n=11 - parts, parts=parts)
    room = rng.choice([0.1, 0.3, 1]) * np.array([-1, 1])
    least, most = np.rint((1 + room) * problem.masses.sum() / parts + [-0.5, 0.5]).clip(0)
    return Problem.of(problem.graph, problem.masses, [[least]] * parts, [[most]] * parts)


def closed(seed, most_nodes=10**9):
    """With the optimum, and the highest level that the values of its parts have as their mean."""
    node, pricing = at_a_node(alike(seed), seed)
    lister, problem = Lister(node, pricing, None, never), node.whole
    found = closing.Closing(node, lister, lister.least(ANY, 10**9)[0], never)
    cut = min(cuts_at(problem, node.decisions), default=None)
    found.close(problem.ceiling if cut is None else cut + seed % 3, most_nodes)
    total = None if cut is None else (cut << node.scale.shift + 1) - int(pricing.price.sum())
    return node, pricing, found, cut, total and total // problem.parts


@pytest.mark.parametrize("pools", [[(4, 1)], [(3, 1)], [(2, 1)]], ids=["whole", "most", "half"])
def test_it_finds_and_proves_the_least_cut(pools, monkeypatch):
    monkeypatch.setattr(closing, "POOLS", pools)
    monkeypatch.setattr(levels, "MOST_SIZES", 8)
    used = 0
    for seed in range(60):
        node, pricing, found, cut, mean = closed(seed)
        assert found.bound >= node.whole.ceiling if cut is None else found.bound == cut, seed
        assert found.blocks is None or node.whole.cut(found.blocks) == cut, seed
        evidence, parts = recorded([found.evidence]), node.whole.parts
        level = -((int(pricing.price.sum()) - node.scale.needed(found.bound)) // parts)
        assert fault_of(node, pricing, level, evidence) is None, seed
        assert cut is None or fault_of(node, pricing, mean + 1, evidence), seed
        used += evidence[0][0] == records.TILING
    assert used > 20


@pytest.mark.parametrize("most_nodes", [30, 300, 1000])
def test_a_search_that_is_cut_short_claims_no_more_than_is_true(most_nodes):
    for seed in range(30):
        _, _, found, cut, _ = closed(seed, most_nodes)
        assert cut is None or found.bound <= cut, seed


def test_no_least_value_or_limit_hides_a_partition():
    for seed in range(40):
        node, pricing, found, cut, mean = closed(seed)
        [(tag, fields)], rng = recorded([found.evidence]), np.random.default_rng(seed)
        if cut is None or tag != records.TILING:
            continue
        kind, least, _, *rest, dealing = fields
        gap = node.whole.parts * (mean + 1 - least)
        for rise, share in (0, 0.1), (0, 0.5), (0, 0.6), (0, 1.1), (0.1, 1), (1, 0), (-0.2, 0.9):
            levels = (least + int(part * gap) + (part > 0) for part in (rise, share))
            altered = [kind, *levels, *rest, rng.permutation(dealing)]
            fault = fault_of(node, pricing, mean + 1, [(tag, altered)])
            assert fault and (rise or share < 0.5 or "partition" in fault), seed
