import networkx as nx
import pytest

import bnb
from bounds.counting import components
from bounds.counting.components import component_bound
from tests.problems import optimum, random_instance


@pytest.mark.parametrize("seed", range(100))
def test_it_is_exact_on_small_pieces_and_a_bound_on_larger_ones(seed, monkeypatch):
    instance = random_instance(seed, 10)
    if instance.mass.sum() < 1000:
        assert component_bound(instance) == optimum(instance)
    monkeypatch.setattr(components, "SMALL", 3)
    assert component_bound(instance) <= optimum(instance)


@pytest.mark.parametrize("method", ["auto", "spectral", "packing"])
@pytest.mark.parametrize(("size", "cut"), [(2, 1), (3, 2), (4, 4)])
def test_an_odd_number_of_equal_cliques_is_proved(method, size, cut):
    graph = nx.disjoint_union_all([nx.complete_graph(size)] * 41)
    result = bnb.solve(graph, method=method, node_limit=100)
    assert (result.status, result.cut) == ("optimal", cut)
