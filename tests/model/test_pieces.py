import networkx as nx
import numpy as np

import bnb
from bnb.formats import as_graph
from bnb.model.pieces import pieces_of_sides


def test_pieces_are_those_that_networkx_finds():
    outcomes = set()
    for seed in range(100):
        graph = nx.gnm_random_graph(20, 32, seed=seed)
        sides = np.random.default_rng(seed).choice(np.array([1, -1], np.int8), 20)
        halves = (graph.subgraph(np.flatnonzero(sides == side)) for side in (1, -1))
        expected = tuple(map(nx.number_connected_components, halves))
        is_connected = nx.is_connected(graph)
        assert pieces_of_sides(as_graph(graph), sides) == (expected if is_connected else None)
        outcomes.add(is_connected)
    assert outcomes == {True, False}


def test_a_side_in_pieces_is_noted():
    (note,) = bnb.solve(nx.star_graph(5)).notes
    assert "falls into 3 pieces" in note
    assert bnb.solve(nx.path_graph(6)).notes == bnb.solve(nx.empty_graph(6)).notes == ()
