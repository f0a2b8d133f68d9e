import signal

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.results.timeline import Listener

RING = nx.cycle_graph(9)
MESH = nx.convert_node_labels_to_integers(nx.grid_2d_graph(24, 24))
STRIPES = [v // 72 for v in range(576)]


def test_two_parts_are_listed_too():
    result = bnb.solve(RING, parts=2)
    assert result.parts == [result.v1, result.v2] == result.to_dict()["parts"]


def test_sizes_differ_by_at_most_one_unless_there_is_a_cap():
    assert sorted(map(len, bnb.solve(RING, parts=4).parts)) == [2, 2, 2, 3]
    capped = bnb.solve(RING, parts=4, imbalance="70%")
    assert (capped.max_side, capped.cut, len(capped.parts), capped.v1) == (5, 2, 4, [])


def test_unequal_node_weights_need_a_rule():
    with pytest.raises(bnb.InputError, match="imbalance"):
        bnb.solve(RING, parts=3, node_weights={0: 2})
    assert bnb.solve(RING, parts=3, node_weights=[2.5] * 9).max_side == 7.5
    result = bnb.solve(RING, parts=3, node_weights={0: 8}, imbalance=0)
    assert result.status == "infeasible" and "vertex 0 weighs 8" in result.reason


def test_weights_with_no_exact_scale_are_solved_to_a_tolerance():
    rng = np.random.default_rng(0)
    edges = [(u, v, rng.random()) for u, v in RING.edges]
    result = bnb.solve(edges, parts=3, node_weights=1 + rng.random(9) / 100, imbalance="5%")
    assert (result.status, result.tolerance) == ("optimal", 1e-9)
    assert result.cut == pytest.approx(min(sum(w for _, _, w in cut) for cut in thirds(edges)))


def thirds(edges):
    return [[e for e in edges if (e[0] + t) % 9 // 3 != (e[1] + t) % 9 // 3] for t in range(3)]


@pytest.mark.parametrize("option", [{"k": 1}, {"method": "spectral"}, {"branching": "decided"}])
def test_an_option_for_two_parts_is_refused_by_name(option):
    with pytest.raises(bnb.InputError, match=f"^{next(iter(option))} .*two parts only"):
        bnb.solve(RING, parts=3, **option)


def test_one_group_may_hold_every_vertex(tmp_path):
    for parts in 2, 3:
        rules = {"parts": parts, "max_side": 9, "together": [RING], "proof": tmp_path / "proof"}
        result = bnb.solve(RING, **rules)
        assert (result.status, result.cut, max(result.part_weights)) == ("optimal", 0, [9])
        assert bnb.verify(RING, tmp_path / "proof").together == [list(RING)]


def test_a_lower_limit_on_rounded_weights_is_noted():
    weights = 1 + np.random.default_rng(0).random(9) / 100
    result = bnb.solve(RING, node_weights=weights, deviation="15%")
    assert result.cut == 2 and result.notes[-1].endswith("this partition meets its limits")


def test_certify_compares_with_partitions_that_are_as_even_and_keeps_their_numbers():
    result = bnb.certify(RING, given := [2, 2, 2, 0, 0, 1, 0, 1, 1])
    assert (result.given_cut, result.cut, result.status) == (5, 3, "optimal")
    assert sum(given[v] == block for block, part in enumerate(result.parts) for v in part) >= 6
    assert result.balance.startswith("3 parts, each weighing 3 ")
    uneven = bnb.certify(RING, [0, 0, 0, 0, 0, 1, 1, 2, 2], imbalance=0)
    assert "part 1 weighs 5" in uneven.given_fault and uneven.cut == 3


def test_a_gap_is_that_of_the_given_cut():
    result = bnb.certify(MESH, STRIPES, gap="150%", threads=1)
    assert result.stopped_by == "gap" and result.given_cut <= 2.5 * result.lower_bound
    result = bnb.solve(MESH, parts=8, gap=0.4, threads=2)
    assert result.stopped_by == "gap" and result.gap <= 0.4


def test_limits_leave_a_range_and_a_seed_repeats_it():
    first, second = (bnb.solve(MESH, parts=9, node_limit=3, threads=1) for _ in range(2))
    assert (first.status, first.stopped_by, first.nodes) == ("feasible", "node_limit", 3)
    assert (first.parts, first.lower_bound) == (second.parts, second.lower_bound)
    assert 0 < first.lower_bound <= 96 <= first.cut
    assert bnb.solve(MESH, parts=9, time_limit=0).stopped_by == "time_limit"


def test_ctrl_c_leaves_a_range(monkeypatch):
    monkeypatch.setattr(Listener, "on_progress", lambda *_: signal.raise_signal(signal.SIGINT))
    result = bnb.solve(MESH, parts=5)
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
