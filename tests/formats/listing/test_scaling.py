import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from bnb.formats import as_graph
from bnb.model.graph import MAX_TOTAL_UNITS
from bnb.model.numbers import exact_number
from bnb.model.totals import total
from tests.formats.samples import refused, values


def path_weights(weights):
    return as_graph([(i, i + 1, weight) for i, weight in enumerate(weights)]).edge_weights


@pytest.mark.parametrize(
    "tenth", [0.1, " 0.1", "1e-1", "1D-1", Decimal("0.10"), Fraction(1, 10), np.float32(0.1)]
)
def test_a_number_means_what_it_prints(tenth):
    assert exact_number(tenth) == Fraction(1, 10)


@pytest.mark.parametrize(
    "bad", [math.nan, math.inf, Decimal("NaN"), "", "1_0", "1e999999999", "1e-999", None, 1j]
)
def test_what_is_no_usable_number_is_refused(bad):
    with refused("number|rescale"):
        exact_number(bad)


@pytest.mark.parametrize(
    ("weights", "units"),
    [
        ([0.1, -0.25, 0], [2, -5, 0]),
        ([0, 0], [0, 0]),
        ([2**59 + 1, 2**59 - 1], [2**59 + 1, 2**59 - 1]),
        ([10**30, 3 * 10**30], [1, 3]),
        ([1e-30, 3e-30], [1, 3]),
        (["12345678901234567.5", 1], [24691357802469135, 2]),
        ([Fraction(1, 3), 0.5], [2, 3]),
    ],
)
def test_weights_scale_exactly(weights, units):
    scaled = path_weights(weights)
    assert (scaled.units.tolist(), scaled.unrounded) == (units, None)
    assert values(scaled) == list(map(exact_number, weights))


def test_integers_past_the_limit_are_refused():
    with refused(r"limit of 2\*\*60"):
        path_weights([2**60, -1])


@pytest.mark.parametrize("seed", range(10))
def test_random_doubles_are_rounded_down_by_less_than_a_unit(seed):
    rng = np.random.default_rng(seed)
    doubles = [*rng.normal(size=50) * 10.0 ** rng.integers(-200, 200), -5e-324]
    scaled = path_weights(doubles)
    assert total(scaled) == sum(map(exact_number, doubles))
    assert MAX_TOTAL_UNITS // 5 < np.abs(scaled.units).sum() <= MAX_TOTAL_UNITS
    for rounded, double in zip(values(scaled), doubles, strict=True):
        assert rounded <= exact_number(double) < rounded + scaled.unit
