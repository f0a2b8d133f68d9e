"""Exact pricing against a list of all parts."""

import numpy as np
import pytest

from bounds.pricing.dive.search import price_exactly
from bounds.pricing.network import Arcs, Pricing, Rule, boundaries
from bounds.pricing.scale import Scale
from tests.problems import partitions, random_problem

ROOT = [np.zeros(0, np.int32)]
ANY = 2**52


def posed(seed):
    rng = np.random.default_rng(seed)
    problem = random_problem(seed, n=int(rng.integers(5, 10)))
    n, scale = problem.graph.n, Scale.of(problem.graph, problem.ceiling)
    arcs = Arcs.of(problem._replace(graph=scale.applied(problem.graph)))
    apart = np.array([rng.permutation(n)[:2] for _ in range(3)])[: rng.integers(3)]
    rule = Rule.of(problem, int(rng.integers(problem.parts)), apart)
    return problem, Pricing(arcs, rule, rng.integers(-(2**41), 2**42, n))


def values(pricing, parts):
    return boundaries(pricing.arcs, parts) - parts @ pricing.price


def every_part(pricing):
    n = len(pricing.price)
    parts = np.arange(2**n)[:, None] >> np.arange(n) & 1 == 1
    return parts[pricing.rule.admits(parts)]


@pytest.mark.parametrize("seed", range(60))
def test_every_part_of_a_partition_keeps_its_rule_and_the_coarse_limits(seed):
    problem, pricing = posed(seed)
    rule = pricing.rule._replace(apart=pricing.rule.apart[:0])
    parts = partitions(problem)[0] == rule.kind
    assert rule.admits(parts).all()
    masses, limits = rule.coarse()
    assert ((limits[:, 0] <= parts @ masses.T) & (parts @ masses.T <= limits[:, 1])).all()
    if problem.parts == 2:
        assert len(every_part(pricing._replace(rule=rule))) == len(parts)


@pytest.mark.parametrize("seed", range(300))
def test_it_finds_the_least_value_however_often_it_pauses(seed):
    _, pricing = posed(seed)
    least = int(values(pricing, every_part(pricing)).min(initial=ANY))
    level, waiting = ANY, ROOT
    while waiting:
        found = price_exactly(pricing, waiting, level, 0, 1.0, most_nodes=1 + seed % 7 * 5)
        assert pricing.rule.admits(found.parts).all()
        assert values(pricing, found.parts).min(initial=level) == found.level
        level, waiting = found.level, found.open
    assert level == least


@pytest.mark.parametrize("seed", range(100))
def test_a_level_just_above_the_least_value_is_refuted_and_one_at_it_is_not(seed):
    _, pricing = posed(seed)
    least = int(values(pricing, every_part(pricing)).min(initial=ANY))
    at, above = (price_exactly(pricing, ROOT, least + more, 0, 1.0) for more in (0, 1))
    assert not at.open and not len(at.parts)
    assert len(above.parts) == (least < ANY)
