import math

import networkx as nx
import numpy as np
import pytest

from bounds.counting import symmetry
from bounds.counting.restriction import Restriction
from bounds.counting.symmetry import Symmetries, orbits
from bounds.flows.all_pairs import all_pairs_bound
from bounds.instance import never
from tests.problems import bisection, completions, optimum
from tests.structured import symmetric_instance, twinned_instance


def symmetries_of(instance, sides, allowance=0.05):
    return Symmetries(Restriction.at(instance, sides), allowance, np.random.default_rng(0), never)


def of_graph(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return bisection(np.random.default_rng(0).permutation(len(graph))[graph.edges], len(graph))


def flow_bound(instance):
    permutations, arc_orbit = symmetries_of(instance, 0 * instance.fixed, 1.0).generators()
    found = all_pairs_bound(instance, orbits(permutations), arc_orbit)
    return found and found[0]


@pytest.mark.parametrize("is_hash_broken", [False, True])
def test_every_permutation_keeps_every_cut_and_the_balance(is_hash_broken, monkeypatch):
    if is_hash_broken:
        monkeypatch.setattr(symmetry, "own_colours", lambda r: np.zeros(r.graph.n, np.uint64))
    moved = 0
    for seed in range(60):
        instance = (symmetric_instance, twinned_instance)[seed % 2](seed)
        free, (rows, cuts) = np.flatnonzero(instance.fixed == 0), completions(instance)
        cut_of = dict(zip(map(bytes, rows[:, free]), cuts, strict=True))
        orbit = symmetries_of(instance, instance.fixed, 0.02).orbit(seed % len(free))
        for permutation in orbit.permutations:
            assert [cut_of[bytes(row)] for row in rows[:, free[permutation]]] == cuts.tolist()
        label = orbits(orbit.permutations)
        assert (label[orbit.vertices] == label[seed % len(free)]).all()
        moved += len(orbit.vertices) > 1
    assert moved >= 30


@pytest.mark.parametrize(
    "graph",
    [
        nx.hoffman_singleton_graph(),
        nx.complete_graph(40),
        nx.disjoint_union_all([nx.cycle_graph(5)] * 8),
    ],
)
def test_the_orbit_of_a_transitive_graph_is_found_whole(graph):
    instance = of_graph(graph)
    assert len(symmetries_of(instance, instance.fixed, 1.0).orbit(3).vertices) == len(graph)


def test_vertices_that_only_look_alike_are_told_apart():
    instance = of_graph(nx.frucht_graph())
    symmetries = symmetries_of(instance, instance.fixed)
    assert (symmetries.cell_size == 12).all()
    assert symmetries.orbit(0).vertices.tolist() == [0]


def test_the_all_pairs_flow_is_at_most_the_optimum():
    tight = 0
    for seed in range(200):
        instance = (symmetric_instance, twinned_instance)[seed % 2](seed, signed=seed % 5 == 0)
        if len(instance.head) and (bound := flow_bound(instance)):
            assert bound <= optimum(instance), seed
            tight += math.ceil(bound) == optimum(instance)
    assert tight >= 5


@pytest.mark.parametrize(
    ("graph", "width"),
    [
        (nx.hypercube_graph(7), 64),
        (nx.grid_graph([6, 6, 6], periodic=True), 72),
        (nx.grid_graph([7, 12], periodic=True), 14),
    ],
)
def test_the_all_pairs_flow_meets_the_width_of_cubes_and_tori(graph, width):
    assert flow_bound(of_graph(graph)) == width
