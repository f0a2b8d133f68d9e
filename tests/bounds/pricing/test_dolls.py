"""The doll search lists exactly the parts that enumeration does."""

import numpy as np
import pytest

from bounds.instance import never
from bounds.pricing.dolls import levels, search
from bounds.pricing.dolls.descent import UNREACHABLE
from bounds.pricing.dolls.order import narrow_order
from bounds.pricing.dolls.search import DollSearch
from bounds.pricing.penalised import Penalised
from tests.problems import bisection, completions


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
    return Penalised(weight + weight.T, price, mass, int(most * rng.choice([0, 0.8, 1])), most, 0)


def every_part(pricing):
    n = len(pricing.mass)
    parts = np.arange(2**n)[:, None] >> np.arange(n) & 1 > 0
    parts = parts[(pricing.least <= parts @ pricing.mass) & (parts @ pricing.mass <= pricing.most)]
    return parts, values_of(pricing, parts)


def values_of(pricing, parts):
    return ((parts @ pricing.weight) * ~parts).sum(1) - parts @ pricing.price


def names(batches):
    return sorted(part.tobytes() for batch in batches for part in batch)


def fitting(pricing, sets):
    return sets[(pricing.least <= sets @ pricing.mass) & (sets @ pricing.mass <= pricing.most)]


@pytest.mark.parametrize(
    "changes",
    [
        [],
        [(search, "MEMO_BITS", 2), (search, "SLICE", 50)],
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
        run = DollSearch(pricing, None, never)
        lowest = np.sort(values)[:40:13].tolist()
        for limit in [*lowest, *(value + 1 for value in lowest)] or [UNREACHABLE]:
            listed = names(fitting(pricing, sets) for sets in run.below(limit, 7, 10**9))
            assert run.is_complete and listed == names([parts[values < limit]]), seed


def test_lowering_the_limit_to_each_find_ends_at_the_minimum_however_often_it_begins_again():
    for seed in range(30):
        pricing, least, nodes = random_pricing(seed), UNREACHABLE, 50
        run = DollSearch(pricing, None, never)
        while not run.is_complete:
            run, nodes = DollSearch(pricing, run.dolls, never), 2 * nodes
            for sets in run.below(least, 1, nodes):
                least = int(values_of(pricing, fitting(pricing, sets)).min(initial=least))
                run.lower_limit(least)
        assert least == every_part(pricing)[1].min(initial=UNREACHABLE), seed


def test_a_search_that_is_stopped_says_so():
    run = DollSearch(random_pricing(0), None, lambda: True)
    assert not list(run.below(UNREACHABLE, 1, 10**9)) and not run.is_complete


def test_the_bisection_has_the_values_of_the_parts():
    for seed in range(12):
        pricing = random_pricing(seed, 9)
        instance, offset = pricing.as_bisection(np.zeros(9, np.int8))
        sides, cuts = completions(instance)
        parts, values = every_part(pricing)
        assert np.array_equal(sides[:, :-2] > 0, parts) and np.array_equal(cuts - offset, values)


def test_a_shuffled_path_is_put_in_order():
    path = np.random.default_rng(0).permutation(30)
    order = narrow_order(bisection(np.column_stack([path[:-1], path[1:]]), 30)).tolist()
    assert order in (path.tolist(), path[::-1].tolist())
