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
