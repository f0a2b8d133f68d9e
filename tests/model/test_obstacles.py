import networkx as nx
import pytest

import bnb
from bnb.api import load_graph
from bnb.model.obstacles import obstacle, plain_obstacle
from bnb.model.question import BalanceRequest, Question
from bnb.runs.posing import pose
from tests.api.test_rules import Case

TWO_PATHS = nx.disjoint_union(nx.path_graph(5), nx.path_graph(1))


def posed(graph, node_weights=None, **rules):
    balance = BalanceRequest(*(rules.pop(name, None) for name in BalanceRequest._fields))
    return pose(load_graph(graph, node_weights), Question(balance, **rules))


@pytest.mark.parametrize(
    ("weights", "rules", "reason"),
    [
        ([1] * 4, {"k": 1}, "k must be even"),
        ([1] * 5, {"k": 0}, "k must be odd"),
        ([1] * 4, {"k": -(10**30)}, "cannot differ by"),
        ([1] * 4, {"k": 10**30}, "cannot differ by"),
        ([2] * 4, {"k": 2}, "nearest candidates are 0 and 4"),
        ([1] * 4, {"max_side": 1}, "one side must weigh more than 1"),
        ([1, 8, 2], {"k": 0}, "vertex 1 weighs 8 and outweighs all the others"),
        ([1] * 4, {"k": 0, "fixed": {0: 2, 1: 2, 2: 2}}, "fixed to V2 weigh 3"),
        ([3, 3, 3, 1], {"k": 0}, "weigh exactly 5, and no set"),
        ([3, 3, 3, 1], {"min_side": 5}, "weigh exactly 5, and no set"),
        ([1] * 6, {"k": 0, "together": [[0, 1], [2, 3], [4, 5]]}, "no set of whole groups"),
        ([1] * 7, {"deviation": 0}, "weigh 7 in all, so one side must weigh less than 4"),
        ([1] * 6, {"parts": 3, "min_side": 10**30}, "one of 3 parts must weigh less than"),
        ([2] * 4, {"parts": 3, "max_side": 3}, "multiples of 2, so one of 3 parts must weigh more"),
        ([1] * 6, {"max_side": [1, 2, 2]}, "one of 3 parts must weigh more than its limit"),
        ([2] * 6, {"min_side": [0, 3, 0], "max_side": [9, 3, 9]}, "part 2 would have to weigh"),
        ([1, 8, 1, 1], {"parts": 3, "min_side": 2}, "no part may weigh more than 7"),
        ([(1, 1), (1, 5), (1, 1)], {"max_side": 4}, "vertex 1 weighs 5 by weight 2"),
        ([1] * 6, {"parts": 3, "together": [[1, 2], [2, 5]]}, "the group of vertex 1 weighs 3"),
        ([1] * 6, {"parts": 3, "fixed": dict.fromkeys(range(3), 3)}, "fixed to part 3 weigh 3"),
        ([1] * 6, {"fixed": {0: 1, 4: 2}, "together": [[0, 4]]}, "are fixed to V1 and V2"),
    ],
)
def test_impossible_limits_are_explained_and_proved(weights, rules, reason, tmp_path):
    graph, proof = nx.path_graph(len(weights)), tmp_path / "proof"
    assert reason in obstacle(posed(graph, weights, **rules))
    result = bnb.solve(graph, node_weights=weights, **rules, proof=proof)
    assert result.status == "infeasible" and reason in result.reason
    assert bnb.verify(graph, proof, node_weights=weights).lower_bound is None


@pytest.mark.parametrize(
    ("graph", "rules", "reason"),
    [
        (TWO_PATHS, {}, "vertex 5 lies in an island of 1 vertex that weighs 1"),
        (TWO_PATHS, {"max_side": 4}, "2 islands, which need at least 3 connected parts, not 2"),
        (TWO_PATHS, {"max_side": 6, "fixed": {0: 2, 5: 2}}, "fixed to V2, but no path joins"),
        (TWO_PATHS, {"max_side": 6, "together": [[0, 5]]}, "share a part, but no path joins"),
    ],
)
def test_islands_are_explained_and_proved(graph, rules, reason, tmp_path):
    result = bnb.solve(graph, **rules, connected=True, proof=tmp_path / "proof")
    assert str(result).startswith("No partition meets the rules") and reason in result.reason
    assert bnb.verify(graph, tmp_path / "proof").lower_bound is None


def test_an_edge_of_weight_0_connects():
    assert (
        obstacle(posed([(0, 1, 1), (1, 2, 0), (2, 3, 1)], min_side=[3, 1], connected=True)) is None
    )


def test_the_checker_confirms_every_plain_obstacle(tmp_path):
    found = 0
    for seed in range(300):
        case = Case(seed)
        if plain_obstacle(posed(case.graph, **case.weighing, **case.rules)):
            bnb.solve(case.graph, **case.weighing, **case.rules, proof=tmp_path / "proof")
            claim = bnb.verify(case.graph, tmp_path / "proof", **case.weighing)
            assert (claim.lower_bound, claim.leaves) == (None, 0), seed
            found += 1
    assert found > 50
