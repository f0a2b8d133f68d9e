from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from bounds.flows.knapsack import least_weight


@pytest.mark.parametrize("size", [1, 5, 50, 6000])
def test_the_knapsack_is_its_linear_programme(size):
    rng = np.random.default_rng(0)
    loads, weights = rng.integers(1, 1000, size), rng.integers(1, 20, size)
    value = int(0.95 * loads.sum())
    best = linprog(weights, -loads[None], [-value], bounds=(0, 1)).fun
    assert float(least_weight(loads, weights, value)) == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("size", [10, 200])
def test_congestions_that_doubles_cannot_tell_apart_never_raise_the_bound(size):
    rng = np.random.default_rng(0)
    for _ in range(20):
        loads, weights = 2**60 + rng.integers(50, size=size), 2**52 + rng.integers(2, size=size)
        left = value = size * 2**59
        best = Fraction(0)
        pairs = zip(loads.tolist(), weights.tolist(), strict=True)
        for load, weight in sorted(pairs, key=lambda pair: -Fraction(*pair)):
            best += Fraction(min(load, left) * weight, load)
            left -= min(load, left)
        found = least_weight(loads, weights, value)
        assert found == best if size == 10 else 0.999999 * best < found <= best
