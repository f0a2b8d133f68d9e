import networkx as nx
import pytest

import bnb

PATH = [(v, v + 1) for v in range(5)]


@pytest.mark.parametrize(
    "partition",
    [[0, 0, 1, 1, 1, 0], ({0, 1, 5}, {2, 3, 4}), {0: 1, 1: 1, 2: 2, 3: 2, 4: 2, 5: 1}],
)
def test_a_poor_partition_is_told_its_excess_and_the_nearest_optimum(partition):
    result = bnb.certify(PATH, partition)
    assert (result.given_cut, result.given_k, result.cut, result.v1) == (2, 0, 1, [0, 1, 2])
    assert str(result).startswith("Your cut of 2 is exactly 1 (100%) above the optimum of 1.")


def test_an_optimal_partition_comes_back_as_it_is():
    ring = nx.cycle_graph(8)
    for first in range(8):
        v1 = {(first + step) % 8 for step in range(4)}
        result = bnb.certify(ring, (v1, set(ring) - v1))
        assert set(result.v1) == v1
        assert str(result).startswith("Your cut of 2 is optimal.")


def test_an_uneven_partition_is_compared_with_all_that_are_as_even():
    lollipop = nx.lollipop_graph(5, 3)
    result = bnb.certify(lollipop, [0] * 5 + [1] * 3)
    assert (result.status, result.cut, result.max_side) == ("optimal", 1, 5)
    assert "at least as even as your partition" in str(result)
    assert bnb.solve(lollipop).cut == 4


@pytest.mark.parametrize("name", ["output", "timelimit"])
def test_only_the_options_of_solve_are_taken(name):
    with pytest.raises(TypeError, match=f"certify.*{name}"):
        bnb.certify(PATH, [0, 0, 0, 1, 1, 1], **{name: None})


def test_a_broken_balance_is_said_first():
    result = bnb.certify(nx.lollipop_graph(5, 3), [0] * 5 + [1] * 3, k=0)
    assert (result.given_cut, result.given_k, result.cut) == (1, 2, 4)
    assert str(result).startswith("Your partition breaks the balance rule (its sides weigh 5 and 3")


def test_a_moved_fixed_vertex_is_said_first():
    result = bnb.certify(PATH, [0, 0, 0, 1, 1, 1], fixed={0: 1, 5: 1})
    assert (result.given_cut, result.cut) == (1, 2)
    assert str(result).startswith("Your partition has a fixed vertex on the wrong side")


def test_the_names_of_the_blocks_do_not_matter():
    result = bnb.certify(PATH, [0, 0, 1, 1, 1, 1], k=2)
    assert (result.given_fault, result.given_k, result.v1) == (None, 2, [2, 3, 4, 5])


def test_a_limit_gives_a_range():
    graph = nx.gnp_random_graph(150, 0.5, seed=1)
    result = bnb.certify(graph, [0, 1] * 75, method="spectral", node_limit=1, threads=1)
    least, most = result.given_cut - result.cut, result.given_cut - result.lower_bound
    assert 0 < least < most
    assert f"is at most {most} (" in str(result) and f"is at least {least} (" in str(result)


def test_the_gap_is_that_of_the_users_partition():
    graph = nx.gnp_random_graph(70, 0.5, seed=2)
    best = bnb.solve(graph, threads=1)
    swaps = (set(best.v1) ^ {u, v} for u in best.v1 for v in best.v2)
    v1 = next(v1 for v1 in swaps if 1.02 < nx.cut_size(graph, v1) / best.cut < 1.028)
    result = bnb.certify(graph, (v1, set(graph) - v1), gap="3%", threads=1)
    assert result.cut < result.given_cut <= 1.03 * result.lower_bound


def test_a_certified_range_has_a_proof(tmp_path):
    result = bnb.certify(PATH, [0, 1, 1, 1, 1, 0], proof=tmp_path / "proof")
    claim = bnb.verify(PATH, tmp_path / "proof")
    assert (claim.lower_bound, claim.cut, claim.k_min, claim.k_max) == (1, result.cut, -2, 2)


@pytest.mark.parametrize("partition", [[0, 1], [0, 0, 1, 1, 2, -1], ({0, 1, 2}, {3, 4, 9}), None])
def test_what_is_no_partition_of_the_graph_is_refused(partition):
    with pytest.raises(bnb.InputError):
        bnb.certify(PATH, partition)


NINE = nx.path_graph(9)
THIRDS = [0, 0, 0, 1, 1, 1, 2, 2, 2]


@pytest.mark.parametrize(
    ("blocks", "rules", "fault"),
    [
        (
            THIRDS,
            {"shares": [4, 3, 2], "deviation": "20%"},
            "part 1 weighs 3, but must weigh at least 4",
        ),
        (THIRDS, {"max_side": [4, 4, 2]}, "part 3 weighs 3, but may weigh at most 2"),
        (THIRDS, {"max_side": "4:4", "node_weights": [(1, 1)] * 8 + [(1, 3)]}, "5 by weight 2"),
        (THIRDS, {"fixed": {4: 3}}, "vertex 4 is fixed to part 3, but lies in part 2"),
        (THIRDS, {"together": [[2, 3]]}, "splits a group (vertices 2 and 3 must share a part)"),
        (
            [0, 0, 1, 1, 1, 2, 2, 2, 0],
            {"connected": True},
            "part 1 falls into 2 pieces, and vertex 8",
        ),
        ([0] * 3 + [1] * 6, {"shares": [2, 1], "imbalance": 0}, "V2 weighs 6, but may weigh at"),
    ],
)
def test_the_broken_rule_is_named(blocks, rules, fault):
    result = bnb.certify(NINE, blocks, **rules, time_limit=0)
    assert fault in result.given_fault and fault in str(result).splitlines()[0]


def test_only_interchangeable_parts_are_renumbered():
    path = [(v, v + 1, 1 if v in (1, 6) else 5) for v in range(8)]
    for first, last in (1, 2), (2, 1):
        result = bnb.certify(path, [first] * 2 + [0] * 4 + [last, 0, last], shares=[5, 2, 2])
        assert (result.given_fault, result.cut) == (None, 2)
        assert (result.parts[first], result.parts[last]) == ([0, 1], [7, 8])
    result = bnb.certify(path, [0, 0, 1, 1, 1, 1, 1, 2, 2], shares=[5, 2, 2], deviation=0)
    assert result.given_fault and result.parts[0] == [2, 3, 4, 5, 6]


def test_with_shares_alone_the_comparison_is_with_partitions_as_near_to_them():
    result = bnb.certify(NINE, [0] * 5 + [1] * 4, shares=[2, 1])
    assert (result.given_fault, result.limits) == (None, [[(5, 8)], [(3, 4)]])


def test_blocks_that_count_from_1_keep_their_numbers_beside_an_empty_one():
    result = bnb.certify(NINE, [1] * 5 + [3] * 4, max_side=[5, 1, 4], time_limit=0)
    assert (result.given_fault, result.part_weights) == (None, [[5], [0], [4]])
