"""The doll search lists exactly the parts that enumeration does."""

import numpy as np
import pytest

from bounds.pricing import descent, dolls, levels
from bounds.pricing.dolls.order import narrow_order
from bounds.pricing.dolls.problem import UNREACHABLE, Pricing
from bounds.pricing.dolls.search import DollSearch, OutOfNodes
from heuristics.pricing import cheap_parts
from tests.problems import bisection, completions


def go_on():
    pass


def random_pricing(seed, n=12):
    """Banded weights make the memo matter, and repeated vertices the counting of twins."""
    rng = np.random.default_rng(seed)
    weight = rng.integers(*[(1, 2), (0, 9), (-4, 9), (1, 2**28)][seed % 4], (n, n))
    weight *= np.triu(np.tri(n, k=rng.choice([2, 4, n]), dtype=int)) * (rng.random((n, n)) < 0.7)
    copies = np.sort(rng.integers(n, size=n)) if rng.random() < 0.4 else np.arange(n)
    weight = np.triu(weight[np.ix_(copies, copies)], 1)
    mass = rng.integers(*[(1, 2), (0, 3), (1, 10), (1, 10**6)][rng.integers(4)], n)
    most = int(mass.sum() * rng.uniform(0.1, 0.6))
    price = rng.integers(-2 * weight.max() - 1, 3 * weight.max() + 2, n)
    return Pricing(weight + weight.T, price, mass, int(most * rng.choice([0, 0.8, 1])), most)


def every_part(pricing):
    n = len(pricing.mass)
    parts = np.arange(2**n)[:, None] >> np.arange(n) & 1 > 0
    parts = parts[(pricing.least <= parts @ pricing.mass) & (parts @ pricing.mass <= pricing.most)]
    return parts, values_of(pricing, parts)


def values_of(pricing, parts):
    return ((parts @ pricing.weight) * ~parts).sum(1) - parts @ pricing.price


def names(batches):
    return sorted(part.tobytes() for batch in batches for part in batch)


@pytest.mark.parametrize(
    "changes",
    [
        [],
        [(descent, "MEMO_BITS", 2), (dolls, "SLICE", 50), (dolls, "BATCH", 3)],
        [(levels, "MOST_STATES", 8), (levels, "MOST_SIZES", 1)],
    ],
    ids=["as it is", "cramped", "coarse"],
)
def test_each_part_below_a_limit_is_listed_once(changes, monkeypatch):
    for change in changes:
        monkeypatch.setattr(*change)
    for seed in range(32):
        pricing = random_pricing(seed)
        parts, values = every_part(pricing)
        search = DollSearch(pricing, 10**9, go_on)
        lowest = np.sort(values)[:40:13].tolist()
        for limit in [*lowest, *(value + 1 for value in lowest)] or [UNREACHABLE]:
            assert names(search.below(limit)) == names([parts[values < limit]]), seed


def test_lowering_the_limit_to_each_find_ends_at_the_minimum(monkeypatch):
    monkeypatch.setattr(dolls, "BATCH", 1)
    for seed in range(30):
        pricing, least = random_pricing(seed), UNREACHABLE
        search = DollSearch(pricing, 10**9, go_on)
        for batch in search.below(least):
            search.lower_limit(least := values_of(pricing, batch).min(initial=least))
        assert least == every_part(pricing)[1].min(initial=UNREACHABLE), seed


def test_a_search_that_runs_out_of_nodes_says_so():
    with pytest.raises(OutOfNodes):
        DollSearch(random_pricing(0), 5, go_on)


def test_the_bisection_has_the_values_of_the_parts():
    for seed in range(12):
        pricing = random_pricing(seed, 9)
        instance, offset = pricing.as_bisection()
        sides, cuts = completions(instance)
        parts, values = every_part(pricing)
        assert np.array_equal(sides[:, :-2] > 0, parts) and np.array_equal(cuts - offset, values)


def test_tabu_search_finds_admissible_parts_and_mostly_the_best():
    hits = []
    for seed in range(30):
        pricing = random_pricing(seed)
        parts, values = every_part(pricing)
        found = cheap_parts(pricing, np.eye(12, dtype=bool), 100, np.random.default_rng(seed))
        assert set(names([found])) <= set(names([parts]))
        hits += [values.min() in values_of(pricing, found)] if len(values) else []
    assert np.mean(hits) > 0.8


def test_the_tabu_search_is_not_misled_by_prices_that_grow_with_mass():
    hits = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        weight, mass = np.triu(rng.integers(6, size=(14, 14)), 1), rng.choice([1, 2, 3, 9], 14)
        most = int(mass.sum()) // 3
        pricing = Pricing(weight + weight.T, 100 * mass, mass, most - 1, most)
        found = cheap_parts(pricing, np.eye(14, dtype=bool), 100, rng)
        hits.append(every_part(pricing)[1].min() in values_of(pricing, found))
    assert np.mean(hits) > 0.8


def test_a_shuffled_path_is_put_in_order():
    path = np.random.default_rng(0).permutation(30)
    graph = bisection(np.column_stack([path[:-1], path[1:]]), 30)
    order = narrow_order(graph, np.random.default_rng(0), go_on).tolist()
    assert order in (path.tolist(), path[::-1].tolist())
