import itertools

import networkx as nx
import numpy as np
import pytest

from bounds.flows.many_source.course import Course
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.overlay import Overlay
from bounds.flows.many_source.routing import FAR, Router
from bounds.flows.many_source.steering import Run
from bounds.flows.many_source.subgraph import Subgraph
from bounds.flows.many_source.traffic import Traffic
from bounds.instance import never
from tests.problems import bisection, optimum, random_instance


def flow_bound(instance, most=None, runs=4, even=None, seed=0, spacing=None):
    """Of the positive edges. `even` forces the choice of sources, and `spacing` overlays."""
    subgraph = Subgraph.of(instance, instance.most if most is None else most)
    if not subgraph.n:
        return 0.0
    line, traffic, course = Line.of(subgraph), Traffic.none(subgraph), Course()
    rng = np.random.default_rng(seed)
    for run in range(runs):
        turn = 4 * run if (course.evenness_pays > 0 if even is None else even) else None
        done = Run(subgraph, line, traffic.loads, course, 1, turn, rng)
        if spacing:
            done.route_in_overlays(Overlay(subgraph), 4, spacing, never)
        else:
            done.route(4, never)
        traffic, course = traffic.joined(done.traffic), done.course
    return traffic.bound(subgraph, line)


def graph_instance(graph):
    return bisection(list(nx.convert_node_labels_to_integers(graph).edges), len(graph))


@pytest.mark.parametrize(("even", "spacing"), [(False, None), (True, None), (True, 4)])
def test_the_bound_is_at_most_the_enumerated_optimum(even, spacing):
    near = 0
    for seed in range(250):
        instance = random_instance(seed)
        bound = flow_bound(instance, even=even, seed=seed, spacing=spacing)
        best = optimum(instance) - instance.floor
        assert bound <= best, seed
        near += bound > 0.7 * best > 0
    assert near >= 25


@pytest.mark.parametrize("even", [False, True])
def test_it_holds_for_any_number_of_parts_under_any_cap(even):
    blocks, near = np.array(list(itertools.product(range(4), repeat=7))), 0
    for seed in range(60):
        instance = random_instance(seed, 7, signed=False)
        most = int(instance.mass.sum() * [0.3, 0.4, 0.6, 0.8][seed % 4])
        fits = np.all([(blocks == part) @ instance.mass <= most for part in range(4)], axis=0)
        ends, weight = instance.edges()
        if fits.any():
            best = ((blocks[:, ends[:, 0]] != blocks[:, ends[:, 1]]) @ weight)[fits].min()
            bound = flow_bound(instance, most, even=even)
            assert bound <= best, seed
            near += bound > 0.7 * best > 0
    assert near >= 10


def test_masses_beyond_half_a_word_are_scaled_safely():
    instance = graph_instance(nx.grid_2d_graph(4, 4))
    half = 8 * (2**50 + 1)
    heavy = instance._replace(mass=instance.mass * (2**50 + 1), low=half, high=half)
    assert 3.5 < flow_bound(heavy, runs=10) <= 4


@pytest.mark.parametrize(
    ("graph", "cut"),
    [(nx.grid_2d_graph(20, 40), 20), (nx.hypercube_graph(7), 64), (nx.path_graph(500), 1)],
)
def test_it_nears_the_optimum_where_flows_can(graph, cut):
    assert 0.93 * cut < flow_bound(graph_instance(graph), runs=30) <= cut


def test_overlays_lose_little_to_their_detours():
    assert 17.5 < flow_bound(graph_instance(nx.grid_2d_graph(20, 40)), runs=30, spacing=8) <= 20


def test_even_sources_see_past_the_slack_of_loose_components():
    """The joined cliques may be split 1 to 3, so the plain rule sees half of their link."""
    halves = nx.disjoint_union(nx.complete_graph(40), nx.complete_graph(40))
    halves.add_edges_from((v, v + 40) for v in range(10))
    instance = graph_instance(nx.disjoint_union(halves, nx.empty_graph(40)))
    assert flow_bound(instance, runs=30, even=False) <= 5
    assert 6.5 < flow_bound(instance, runs=30) <= 7.5


def test_settled_sweeps_give_shortest_path_trees_and_their_subtree_masses():
    instance = graph_instance(nx.connected_watts_strogatz_graph(150, 4, 0.2, seed=1))
    subgraph, rng = Subgraph.of(instance, 75), np.random.default_rng(0)
    router, sources = Router(subgraph), rng.integers(150, size=32)
    router.begin(rng.integers(1000, size=300), 1.0, 800.0, 0, 5, sources)
    for _ in range(30):
        router.sweep()
    router.choose_parents(np.full(32, FAR, np.uint16))
    tail = np.repeat(np.arange(150), np.diff(subgraph.start))
    lengths = router.length[subgraph.edge].tolist()
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(tail.tolist(), subgraph.head.tolist(), lengths, strict=True))
    for lane, source in enumerate(sources.tolist()):
        distance = nx.single_source_dijkstra_path_length(graph, source)
        assert router.distance[:, lane].tolist() == [distance[v] for v in range(150)]
        loads = np.zeros(300, np.int64)
        assert router.tree(lane, loads)[source] == 150
        assert loads @ router.length == sum(distance.values())
