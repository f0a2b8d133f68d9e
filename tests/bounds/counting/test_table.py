import math

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.proof.checker.bisection import table
from bnb.search.bound import Task
from bnb.search.roots.structure import by_table
from bounds.counting import twins
from bounds.counting.restriction import Restriction
from bounds.instance import never
from tests.bounds.counting.test_parity import statement
from tests.problems import bisection, optimum, random_instance
from tests.structured import KINDS, twinned_instance


def look(instance, cutoff, allowance=math.inf, stop=never):
    return by_table(instance, cutoff, Task(allowance=allowance), stop)


@pytest.mark.parametrize("kind", [*KINDS, random_instance])
def test_the_solvers_table_and_the_checkers_give_the_optimum_up_to_the_cutoff(kind):
    tried = 0
    for seed in range(100):
        instance = kind(seed)
        best = optimum(instance)
        cutoff = best + [-2, 0, 1, 7, 2**50][seed % 5]
        found = look(instance, cutoff, allowance=0.05)
        if found.bound is not None:
            tried += 1
            assert found.bound == min(best, cutoff), seed
            assert table.bound(statement(instance), found.evidence.classes, cutoff) == found.bound
            if best < cutoff:
                assert instance.admits(found.cut) and instance.cut(found.cut) == best, seed
    assert tried >= 75


def test_twins_are_exactly_the_vertices_that_can_swap():
    for seed in range(60):
        restriction = Restriction.at(instance := twinned_instance(seed), instance.fixed)
        graph, label = restriction.graph, twins.twin_classes(restriction).label
        rows = np.zeros((graph.n, graph.n), np.int64)
        rows[graph.tail, graph.head] = graph.weight
        rows = np.column_stack([rows, graph.mass, restriction.bias])
        for u, v in zip(*np.triu_indices(graph.n, 1), strict=True):
            can_swap = np.array_equal(*np.delete(rows[[u, v]], [u, v], axis=1))
            assert can_swap == (label[u] == label[v]), seed


def test_a_wrong_suggestion_of_twins_is_not_believed(monkeypatch):
    monkeypatch.setattr(twins, "_suggested", lambda free: np.arange(free.graph.n) // 2)
    for seed in range(40):
        instance = twinned_instance(seed)
        assert look(instance, 2**50).bound == optimum(instance)


def test_a_table_waits_for_its_allowance_and_heeds_the_stop():
    instance = bisection(nx.balanced_tree(3, 4).edges, 121)
    waiting = look(instance, 99, allowance=0.0)
    assert waiting.bound is None and look(instance, 99, waiting.needs).bound == 4
    assert look(instance, 99, stop=lambda: True).bound is None


def test_a_wide_graph_gets_no_table():
    found = look(bisection(nx.random_regular_graph(8, 80, 0).edges, 80), 99)
    assert (found.bound, found.needs) == (None, math.inf)


@pytest.mark.parametrize(
    ("graph", "method", "cut"),
    [
        (nx.disjoint_union_all([nx.complete_graph(4)] * 41), "packing", 4),
        (nx.disjoint_union_all([nx.petersen_graph()] * 21), "auto", 5),
        (nx.balanced_tree(3, 6), "auto", 6),
    ],
)
def test_trees_and_equal_pieces_are_proved(graph, method, cut, tmp_path):
    result = bnb.solve(graph, method=method, threads=1, proof=tmp_path / "proof")
    assert (result.status, result.cut) == ("optimal", cut)
    assert bnb.verify(graph, tmp_path / "proof").optimal
