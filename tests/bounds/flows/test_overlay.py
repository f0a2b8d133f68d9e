import networkx as nx
import numpy as np
import pytest

from bounds.flows.many_source import spacing
from bounds.flows.many_source.overlay import NONE, Overlay
from bounds.flows.many_source.subgraph import Subgraph
from tests.bounds.flows.test_many_source import graph_instance


def laid(seed):
    """An overlay of a mesh under random lengths, its router, and the mesh with those lengths."""
    instance, rng = graph_instance(nx.triangular_lattice_graph(12, 20)), np.random.default_rng(seed)
    subgraph = Subgraph.of(instance, instance.most)
    overlay, loads = Overlay(subgraph), rng.integers(1000, size=len(subgraph.capacity))
    router = overlay.lay(loads, 1.0, 0.0, seed, 6, np.array([3, 77]))
    tail = np.repeat(np.arange(subgraph.n), np.diff(subgraph.start))
    return overlay, router, (tail, subgraph.head, overlay.length[subgraph.edge].astype(np.int64))


@pytest.mark.parametrize("seed", range(3))
def test_cells_are_trees_and_each_pair_that_touches_has_its_shortest_bridge(seed):
    overlay, router, (tail, head, length) = laid(seed)
    up, cell, distance, order = overlay.cells
    hubs, members = order[: overlay.hubs], order[overlay.hubs :]
    assert {3, 77} <= set(hubs.tolist()) and (up[hubs] == NONE).all() and not distance[hubs].any()
    assert (cell[members] == cell[head[up[members]]]).all()
    assert (distance[members] == distance[head[up[members]]] + length[up[members]]).all()
    assert router.subgraph.mass.tolist() == np.bincount(cell).tolist()

    shortest = {}
    for u, v, whole in zip(
        cell[tail], cell[head], distance[tail] + length + distance[head], strict=True
    ):
        if u < v:
            shortest[u, v] = min(shortest.get((u, v), whole), whole)
    pairs = map(tuple, overlay.bridges.cells)
    assert dict(zip(pairs, overlay.bridges.length, strict=True)) == shortest


@pytest.mark.parametrize("seed", range(3))
def test_a_lifted_flow_costs_what_it_did_in_the_overlay_and_the_way_to_the_hubs(seed):
    overlay, router, _ = laid(seed)
    router.begin(overlay.loads, 0.0, -1000.0, 0, 0, np.zeros(32, np.int64))
    for _ in range(8):
        router.sweep()
    router.choose_parents(np.array([2**16 - 1] + [0] * 31, np.uint16))
    assert router.tree(0, overlay.loads)[0] == overlay.subgraph.n
    overlay.count(router, np.zeros(1, np.int64))
    cost = overlay.loads @ overlay.bridges.length + overlay.cells.distance.sum()
    overlay.lift(loads := np.zeros(len(overlay.length), np.int64))
    assert loads @ overlay.length == cost


def test_a_mesh_suits_overlays_and_an_expander_does_not(monkeypatch):
    monkeypatch.setattr(spacing, "HUB_SCALE", 5)
    for graph, suits in (
        (nx.grid_graph([40, 40]), True),
        (nx.random_regular_graph(8, 800, 0), False),
    ):
        instance = graph_instance(graph)
        assert spacing.suits_overlays(Subgraph.of(instance, instance.most)) == suits
