import math
from collections import defaultdict
from types import SimpleNamespace

import numpy as np
import pytest

import bnb
from benchmarks.growth import delaunay
from bnb.model import options
from bnb.search import catalogue, owner, schedule
from bnb.search.bound import Forecast
from bnb.search.parameters import SearchParameters
from bnb.search.roots.trend import Trend
from bnb.search.trees import branching, decomposed, grouping, methods
from bounds.spectral import subproblem
from tests.problems import bisection
from tests.search.graphs import grid, write_random_graph
from tests.search.harness import as_problem, leave_out


def shares(forecasts, stalled=(), **limits):
    """How the schedule divides 100 seconds among bounds whose forecasts never change."""
    bounds = {
        name: SimpleNamespace(
            forecast=lambda _, own=own: own, floor=0, is_ready=True, has_stalled=name in stalled
        )
        for name, own in forecasts.items()
    }
    work_of = dict.fromkeys(bounds, 0.0)
    for step in range(1000):
        plan = schedule.Schedule(bounds, step / 10, work_of, schedule.Limits(**limits))
        work_of[plan.choose().name] += 0.1
    return {name: round(work) for name, work in work_of.items()}


def test_work_goes_to_a_proof_in_sight_and_else_to_the_highest_bound():
    flow, near, far = Forecast(90), Forecast(0, remaining=1), Forecast(0, remaining=1e6)
    assert shares({"flow": flow, "tree": near}) == {"flow": 4, "tree": 96}
    assert shares({"flow": flow, "tree": far}) == {"flow": 90, "tree": 10}
    assert shares({"flow": flow, "tree": near}, work_left=0.5, is_late=True)["flow"] == 90
    assert shares({"flow": flow, "tree": far}, stalled=["flow"])["tree"] == 90
    assert shares({"flow": flow, "tree": far}, stalled=["flow"], work_left=100)["tree"] == 10


def test_a_rival_gets_more_the_better_it_looks_and_never_less_than_its_least_share():
    rivals = {"close": Forecast(85), "poor": Forecast(30), "slow": Forecast(0, least_share=0.6)}
    assert shares({"best": Forecast(90), **rivals}) == {
        "best": 30,
        "close": 9,
        "poor": 1,
        "slow": 60,
    }


def test_a_trend_forecasts_a_value_that_levels_off():
    def value(work):
        return 100 * work / (work + 4)

    trend = Trend()
    for work in range(1, 9):
        trend.add(1, value(work))
    trend = Trend(trend.points)
    assert trend.value_after(24) == pytest.approx(value(32))
    assert trend.work_until(value(32)) == pytest.approx(24)
    assert trend.work_until(101) == math.inf


def test_auto_takes_packing_for_a_mesh_and_builds_no_dense_matrix(monkeypatch):
    bnb.solve(grid(2, 2))  # loading the kernels builds one
    monkeypatch.delattr(subproblem, "merged_laplacian")
    result = bnb.solve(grid(12, 100), threads=1)
    assert (result.cut, result.status, result.method) == (12, "optimal", "packing")


def test_auto_takes_the_spectral_bound_for_a_dense_graph(tmp_path):
    graph = write_random_graph(tmp_path / "graph.txt", 60, 0.5)
    assert bnb.solve(graph, threads=1).method == "spectral"


def test_a_packing_search_that_cannot_finish_still_raises_its_bound(tmp_path):
    graph, proof = write_random_graph(tmp_path / "graph.txt", 300, 0.02), tmp_path / "proof"
    result = bnb.solve(graph, method="packing", node_limit=300, threads=1, proof=proof)
    assert result.cut / 4 < result.lower_bound < result.cut
    assert bnb.verify(graph, proof).lower_bound == result.lower_bound


@pytest.mark.parametrize("n", [150, 1000])
def test_a_small_node_limit_gives_a_fair_bound_and_a_larger_one_never_less(n):
    results = [bnb.solve(delaunay(n, 0), node_limit=limit, threads=1) for limit in (1, 4, 10, 40)]
    bounds = [result.lower_bound for result in results]
    assert results[-1].cut / 3 < bounds[0] and bounds == sorted(bounds)


@pytest.mark.parametrize(("cutoff", "favourite"), [(210, "flow"), (300, "decomposed")])
def test_on_a_large_grid_the_flow_leads_under_a_wide_gap_and_only_then(cutoff, favourite):
    n, parameters = 300 * 300, SearchParameters()
    bounds = catalogue.bounds_for(as_problem(bisection(grid(300, 300), n)), parameters)
    del bounds["packing"]  # its first node would show that it has no chance
    for bound in bounds.values():
        bound.aim_at(cutoff, np.arange(n) // (n // 2))
    plan = schedule.Schedule(bounds, 2.0, defaultdict(float), schedule.Limits())
    assert plan.has_proof_in_sight and plan.favourite == favourite


def test_the_luz_bound_serves_where_packing_is_weak(tmp_path):
    graph = write_random_graph(tmp_path / "graph.txt", 200, 0.3)
    result = bnb.solve(graph, method="packing", gap="15%", threads=1)
    assert result.lower_bound >= bnb.luz_bound(graph) * 0.95


def test_a_method_that_cannot_run_says_what_to_do():
    with pytest.raises(bnb.InputError, match=r"edge weights >= 0.*auto or spectral"):
        bnb.solve([(1, 2, -1), (2, 3, 1)], method="packing")
    with pytest.raises(bnb.InputError, match=r"at most 2,000 vertices.*use auto"):
        bnb.solve(grid(2, 1001), method="paper")


def test_a_node_that_outlasts_its_allowance_is_branched_in_the_end(monkeypatch, tmp_path):
    monkeypatch.setattr(methods, "LEAST_NODE_ALLOWANCE", 0.0)
    monkeypatch.setattr(schedule, "JOB_SHARE", 0.0)
    graph = write_random_graph(tmp_path / "graph.txt", 100, 0.5)
    result = bnb.solve(graph, method="spectral", node_limit=1, time_limit=60, threads=1)
    assert result.stopped_by == "node_limit"


def test_isolated_vertices_are_not_branched_on_while_others_are_free():
    rng = np.random.default_rng(0)
    matrix = np.triu(rng.integers(-(10**6), 10**6, (14, 14)), 1)
    result = bnb.solve(np.pad(matrix + matrix.T, (0, 30)), node_limit=500)
    assert result.status == "optimal"


def test_a_vertex_too_heavy_for_either_side_is_a_whole_proof(tmp_path):
    weights = [10**9, *np.random.default_rng(0).integers(10**5, 10**6, 99)]
    terms = {"node_weights": weights, "imbalance": "3%", "node_limit": 10}
    assert bnb.solve(grid(10, 10), proof=tmp_path / "proof", **terms).status == "infeasible"
    assert bnb.verify(grid(10, 10), tmp_path / "proof", node_weights=weights).lower_bound is None


def test_a_dominant_vertex_stands_alone():
    weights = [10**16, *np.random.default_rng(0).integers(10**11, 10**12, 59)]
    result = bnb.solve(grid(6, 10), node_weights=weights, time_limit=60)
    assert (result.status, result.v1) == ("optimal", [0])


def test_finished_groups_raise_the_bound_and_prove_it(monkeypatch, tmp_path):
    leave_out(monkeypatch, "packing", "flow", "sparse-luz", "all-pairs")
    monkeypatch.setattr(owner, "OPENING_NODES", 0)
    graph, proof = grid(24, 24), tmp_path / "proof"
    whole = bnb.solve(graph, method="packing", threads=1)
    half = bnb.solve(graph, method="packing", threads=1, node_limit=whole.nodes // 2, proof=proof)
    assert 24 / 4 <= half.lower_bound < 24
    assert bnb.verify(graph, proof).lower_bound == half.lower_bound


def test_the_options_name_every_method_and_rule():
    assert set(options.BRANCHINGS) == set(branching.RULES)
    assert set(options.METHODS) == {"auto", *methods.METHODS}


def test_hard_groups_begin_again_with_short_crossings(monkeypatch, tmp_path):
    planted, call = [], grouping.Group.__call__
    monkeypatch.setattr(
        grouping.Group, "__call__", lambda *a: planted.append(a[0].shape) or call(*a)
    )
    monkeypatch.setattr(decomposed, "TRIAL_GROUPS", 2)
    monkeypatch.setattr(decomposed, "HARD_NODES", 0)
    result = bnb.solve(grid(22, 24), method="packing", threads=1, proof=tmp_path / "proof")
    assert planted[-1].short_crossings
    assert result.cut == bnb.verify(grid(22, 24), tmp_path / "proof").lower_bound == 22


def test_a_time_limit_that_is_long_enough_changes_nothing():
    runs = [bnb.solve(grid(22, 24), threads=1, time_limit=limit) for limit in (None, 600)]
    assert runs[0].nodes == runs[1].nodes > 1
