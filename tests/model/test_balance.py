from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from bnb import InputError
from bnb.model.obstacles import obstacle
from bnb.model.totals import total
from tests.model.test_obstacles import posed


def path_problem(weights, **rules):
    return posed(nx.path_graph(len(weights)), weights, **rules)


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
    assert (problem.balance.k, obstacle(problem)) == (k, None)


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
    ("weights", "rules", "limits"),
    [
        ([10] * 7, {"deviation": "10%"}, [[(32, 38)]] * 2),
        ([0.5] * 8, {"deviation": "10%"}, [[(1.8, 2.2)]] * 2),
        ([1] * 6, {"deviation": "150%", "parts": 3}, [[(0, 5)]] * 3),
        ([10] * 10, {"deviation": 0.1, "shares": "5,3,2"}, [[(45, 55)], [(27, 33)], [(18, 22)]]),
        ([1] * 10, {"imbalance": "50%", "shares": [2, 1]}, [[(0, 10)], [(0, 6)]]),
        ([1] * 10, {"imbalance": "50%", "min_side": 4}, [[(4, 7)]] * 2),
        ([2] * 10, {"shares": [2, 1]}, [[(12, 14)], [(6, 8)]]),
        ([1] * 7, {"parts": 3}, [[(2, 3)]] * 3),
        ([1] * 6, {"min_side": 2}, [[(2, 6)]] * 2),
        ([1] * 6, {"min_side": 1, "max_side": "4, 2,3"}, [[(1, 4)], [(1, 2)], [(1, 3)]]),
        ([1] * 6, {"max_side": np.array([4, 2])}, [[(0, 4)], [(0, 2)]]),
        ([(1, 10), (3, 30)], {"deviation": "50%"}, [[(1, 3), (10, 30)]] * 2),
        ([(1, 10), (3, 30)], {"max_side": "3:30"}, [[(0, 3), (0, 30)]] * 2),
        ([(1, 1), (3, 2)], {"max_side": [3, (1, 2)]}, [[(0, 3), (0, 3)], [(0, 1), (0, 2)]]),
    ],
)
def test_the_limits_are_those_of_the_manual(weights, rules, limits):
    assert path_problem(weights, **rules).balance.plain_limits == limits


@pytest.mark.parametrize(
    ("weights", "rules", "words"),
    [
        ([1] * 6, {"max_side": 4}, "each side weighs at most 4"),
        ([1] * 6, {"deviation": "40%"}, "each side weighs 2 to 4 (deviation 40%)"),
        ([1] * 6, {"parts": 3}, "3 parts, each weighing 2 (the most even split)"),
        ([1] * 6, {"shares": "2,1"}, "2 parts, weighing 4, 2 (the nearest to the shares)"),
        ([(1, 2)] * 6, {"max_side": "4:7"}, "each side weighs at most 4 and at most 7"),
    ],
)
def test_the_rule_is_stated(weights, rules, words):
    assert str(path_problem(weights, **rules).balance) == words


def test_the_default_k_allows_for_the_groups():
    assert path_problem([1] * 6, together=[[0, 1, 2], [2, 3]]).balance.k == 2


@pytest.mark.parametrize(
    ("weights", "rules", "cause"),
    [
        ([1, 2, 3], {"parts": 3}, "more than two parts"),
        ([1, 2, 3], {"shares": [2, 1]}, "shares"),
        ([1, 2, 3], {"connected": True}, "connected parts"),
        ([(1, 1), (1, 2)], {}, "several weights"),
    ],
)
def test_a_rule_that_needs_a_tolerance_says_so(weights, rules, cause):
    with pytest.raises(InputError, match=f"so {cause} need a tolerance: give deviation"):
        path_problem(weights, **rules)


def test_rounded_weights_lose_no_partition_that_just_meets_its_limits():
    weights = np.random.default_rng(0).lognormal(0, 3, 12).tolist()
    for blocks in np.random.default_rng(1).integers(3, size=(20, 12)):
        own = [
            sum(Fraction(str(weights[v])) for v in np.flatnonzero(blocks == p)) for p in range(3)
        ]
        problem = path_problem(weights, min_side=own, max_side=own)
        assert problem.graph.node_weights.are_rounded
        assert problem.admits(blocks) and obstacle(problem) is None


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"imbalance": 3}, "ambiguous"),
        ({"imbalance": "-1%"}, "negative"),
        ({"imbalance": float("nan")}, "finite number"),
        ({"k": "two"}, "finite number"),
        ({"max_side": -1}, "negative"),
        ({"k": 0, "imbalance": "3%"}, "give one"),
        ({"deviation": "3%", "min_side": 1}, "min-side and deviation are two ways"),
        ({"shares": [1, 2], "max_side": 2}, "max-side and shares are two ways"),
        ({"min_side": 2, "max_side": 1}, "min-side 2 is above max-side 1$"),
        ({"min_side": [0, 2], "max_side": 1}, "above max-side 1 for part 2"),
        ({"min_side": [0, 1], "max_side": [1, 1, 1]}, "one for each part, must be"),
        ({"parts": 2, "max_side": [1, 1, 1]}, "lists 3 limits for 2 parts"),
        ({"max_side": []}, "one for each part, must be"),
        ({"max_side": "1:2"}, "2 limits, but a vertex has 1 weight"),
        ({"max_side": "1,000"}, "a comma begins the next"),
        ({"max_side": "1,"}, "finite number"),
        ({"max_side": {1: 2}}, "finite number"),
        ({"shares": [1, 0]}, "positive"),
        ({"shares": [1, 1, 1]}, "number of shares"),
        ({"connected": "no"}, "True or False"),
        ({"together": [[0, 7]]}, "no vertex 7"),
        ({"fixed": {0: 3}}, "3 is not a side"),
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
