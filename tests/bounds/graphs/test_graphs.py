"""The plain graph algorithms, against NetworkX."""

import networkx as nx
import numpy as np
import pytest

from bounds.graphs.breadth_first import UNREACHED, breadth_first, forest
from bounds.graphs.components import components
from bounds.graphs.induced import induced
from tests.problems import bisection

N = 40


@pytest.fixture(params=range(8))
def graph(request):
    return nx.gnm_random_graph(N, 10 * request.param, seed=request.param)


def lists(graph):
    return bisection(graph.edges, N)[:2]


def distances(graph, sources):
    found = nx.multi_source_dijkstra_path_length(graph, set(sources))
    return [found.get(v, UNREACHED) for v in range(N)]


def test_depths_are_distances_and_fall_with_further_sources(graph):
    order, depth = breadth_first(*lists(graph), np.array([7, 3, 7]))
    assert depth.tolist() == distances(graph, [3, 7])
    assert depth[order].tolist() == sorted(depth[depth < UNREACHED])
    before = depth.copy()
    order, _ = breadth_first(*lists(graph), np.array([20, 3]), depth=depth)
    assert depth.tolist() == distances(graph, [3, 7, 20])
    assert sorted(order) == np.flatnonzero(depth < before).tolist()


def test_a_search_that_is_cut_short_is_the_start_of_the_whole():
    arcs, source = lists(nx.cycle_graph(N)), np.array([0])
    assert breadth_first(*arcs, source, 5)[0].tolist() == [0, 1, 39, 2, 38]
    assert breadth_first(*arcs, source, 0)[0].tolist() == [0]


def test_a_forest_has_every_vertex_and_a_root_in_each_component(graph):
    order, depth = forest(*lists(graph), 9)
    roots = [9, *sorted(min(piece) for piece in nx.connected_components(graph) if 9 not in piece)]
    assert sorted(order) == list(range(N)) and order[depth[order] == 0].tolist() == roots
    assert depth.tolist() == distances(graph, roots)


def test_components_are_numbered_by_their_least_vertices(graph):
    label = components(N, np.array(graph.edges, np.int64).reshape(-1, 2))
    pieces = [set(np.flatnonzero(label == number)) for number in range(label.max() + 1)]
    assert pieces == sorted(nx.connected_components(graph), key=min)


@pytest.mark.parametrize("count", [0, 15, N])
def test_an_induced_subgraph_has_the_edges_between_its_members(graph, count):
    members = np.random.default_rng(0).permutation(N)[:count]
    inner = induced(bisection(graph.edges, N)._replace(mass=np.arange(N)), members)
    assert np.array_equal(inner.mass, members)
    assert set(map(frozenset, members[inner.edges()[0]])) == set(
        map(frozenset, graph.subgraph(members).edges)
    )
