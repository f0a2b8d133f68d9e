from fractions import Fraction

import numpy as np
import pytest

from bnb import InputError
from bnb.api import load_graph
from bnb.model.question import BalanceRequest, Question
from bnb.model.totals import total
from bnb.runs.posing import pose


def path_problem(weights, fixed=None, **terms):
    edges = [(v, v + 1) for v in range(len(weights) - 1)]
    return pose(
        load_graph(edges, dict(enumerate(weights))), Question(BalanceRequest(**terms), fixed)
    )


@pytest.mark.parametrize(
    ("weights", "fixed", "k"),
    [
        ([1, 1, 1, 1], None, 0),
        ([1, 1, 1], None, 1),
        ([10, 1, 2], None, 7),
        ([4, 6, 6], None, 4),
        ([0.5, 0.25, 0.5], None, Fraction(1, 4)),
        ([0, 0], None, 0),
        ([1, 1, 1, 1], {0: 1, 1: 1, 2: 1}, 2),
        ([1, 1, 1, 1], {0: 2, 1: 2, 2: 2}, -2),
    ],
)
def test_the_default_k_is_the_most_even_that_can_be_met(weights, fixed, k):
    problem = path_problem(weights, fixed=fixed)
    assert (problem.balance.k, problem.obstacle) == (k, None)


@pytest.mark.parametrize(
    ("weights", "imbalance", "cap"),
    [
        ([1] * 200, "15%", 115),  # in doubles, 1.15 * 100 is just below 115
        ([1] * 200, 0.15, 115),
        ([1] * 7, 0, 4),
        ([10] * 7, "3%", 36),  # from the weights as given, not divided by their gcd
        ([0.5] * 7, "20%", Fraction(21, 10)),
        ([1] * 4, "150%", 5),
    ],
)
def test_an_imbalance_gives_the_cap_exactly(weights, imbalance, cap):
    assert path_problem(weights, imbalance=imbalance).balance.max_side == cap


@pytest.mark.parametrize(
    ("weights", "terms", "reason"),
    [
        ([1] * 4, {"k": 1}, "k must be even"),
        ([1] * 5, {"k": 0}, "k must be odd"),
        ([1] * 4, {"k": -(10**30)}, "cannot differ by"),
        ([2] * 4, {"k": 2}, "nearest candidates are 0 and 4"),
        ([1] * 4, {"max_side": 1}, "one side must weigh more than 1"),
        ([1, 8, 2], {"k": 0}, "vertex 1 weighs 8 and outweighs all the others"),
        ([1] * 4, {"k": 0, "fixed": {0: 2, 1: 2, 2: 2}}, "fixed to V2 weigh 3"),
        ([3, 3, 3, 1], {"k": 0}, "weigh exactly 5, and no set"),
    ],
)
def test_an_impossible_rule_is_explained(weights, terms, reason):
    assert reason in path_problem(weights, **terms).obstacle


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"imbalance": 3}, "ambiguous"),
        ({"imbalance": "-1%"}, "negative"),
        ({"imbalance": float("nan")}, "finite number"),
        ({"k": "two"}, "finite number"),
        ({"max_side": -1}, "negative"),
        ({"k": 0, "imbalance": "3%"}, "give one"),
    ],
)
def test_a_bad_rule_is_refused(terms, message):
    with pytest.raises(InputError, match=message):
        path_problem([1, 1], **terms)


def test_node_weights_with_no_exact_scale_need_an_imbalance():
    weights = np.random.default_rng(0).lognormal(0, 3, 12).tolist()
    for terms in {}, {"k": 0}:
        with pytest.raises(InputError, match="imbalance"):
            path_problem(weights, **terms)
    node_weights = path_problem(weights, imbalance="5%").graph.node_weights
    assert total(node_weights) == sum(Fraction(str(weight)) for weight in weights)


def test_a_default_k_is_called_the_most_even_only_if_it_is():
    uneven = path_problem([40, 9, 32], fixed={0: 1, 2: 2}).balance
    assert uneven.k == 17 and "smallest k >= 0" in str(uneven) and "even" not in str(uneven)
    assert "most even" in str(path_problem([40, 9, 60], fixed={0: 1, 2: 2}).balance)
