import pytest

import bnb
from bounds import subproblem
from tests.search.graphs import grid, write_random_graph


def test_auto_takes_packing_for_a_mesh_and_builds_no_dense_matrix(monkeypatch):
    monkeypatch.delattr(subproblem, "merged_laplacian")
    result = bnb.solve(grid(12, 100), threads=1)
    assert (result.cut, result.status, result.method) == (12, "optimal", "packing")


def test_auto_takes_the_spectral_bound_for_a_dense_graph(tmp_path):
    graph = write_random_graph(tmp_path / "graph.txt", 60, 0.5)
    assert bnb.solve(graph, threads=1).method == "spectral"


def test_a_packing_search_that_cannot_finish_still_raises_its_bound(tmp_path):
    graph, proof = write_random_graph(tmp_path / "graph.txt", 300, 0.02), tmp_path / "proof"
    result = bnb.solve(graph, method="packing", node_limit=6000, threads=1, proof=proof)
    assert result.cut / 4 < result.lower_bound < result.cut
    assert bnb.verify(graph, proof).lower_bound == result.lower_bound


def test_the_eigenvalue_bound_serves_where_packing_is_weak(tmp_path):
    graph = write_random_graph(tmp_path / "graph.txt", 200, 0.3)
    result = bnb.solve(graph, method="packing", node_limit=1000, threads=1)
    assert result.lower_bound >= bnb.luz_bound(graph) * 0.95


def test_a_method_that_cannot_run_says_what_to_do():
    with pytest.raises(bnb.InputError, match=r"edge weights >= 0.*auto or spectral"):
        bnb.solve([(1, 2, -1), (2, 3, 1)], method="packing")
    with pytest.raises(bnb.InputError, match=r"at most 2,000 vertices.*use auto"):
        bnb.solve(grid(2, 1001), method="spectral")
