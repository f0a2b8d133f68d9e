"""`bnb.solve` against enumeration in fractions, for every balance rule and kind of weight."""

import math
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import bnb

EDGE_WEIGHTS = {
    "unit": lambda rng: 1,
    "signed": lambda rng: int(rng.integers(-5, 10)),
    "decimal": lambda rng: int(rng.integers(0, 400)) / 100,
    "huge": lambda rng: int(rng.choice([0, 2**53])) + int(rng.integers(1, 5)),
    "double": lambda rng: float(rng.lognormal(0, 2)),
}
NODE_WEIGHTS = {
    "unit": lambda rng: 1,
    "even": lambda rng: 2 * int(rng.integers(0, 5)),
    "decimal": lambda rng: int(rng.integers(1, 20)) / 10,
    "double": lambda rng: float(rng.lognormal(0, 1)),
}
RULES = ("default", "k", "imbalance", "max_side")


def as_written(number):
    return Fraction(str(number))


def random_graph(rng, edge_kind, node_kind):
    graph = nx.Graph()
    for name in "abcdefgh"[: rng.integers(5, 9)]:
        graph.add_node(name, weight=NODE_WEIGHTS[node_kind](rng))
    for pair in combinations(graph, 2):
        if rng.random() < 0.6:
            graph.add_edge(*pair, weight=EDGE_WEIGHTS[edge_kind](rng))
    return graph


def partitions(graph, fixed):
    """Each V1 that respects `fixed`, with its weight and its cut."""
    nodes = {v: as_written(weight) for v, weight in graph.nodes(data="weight")}
    edges = [(u, v, as_written(weight)) for u, v, weight in graph.edges(data="weight")]
    for sides in product(*([fixed[v]] if v in fixed else [1, 2] for v in graph)):
        v1 = frozenset(v for v, side in zip(graph, sides, strict=True) if side == 1)
        cut = sum(weight for u, v, weight in edges if (u in v1) != (v in v1))
        yield v1, sum(nodes[v] for v in v1), cut


def draw_rule(rng, rule, weights, possible):
    """The arguments for `solve`, and the least and most that V1 may weigh."""
    whole = sum(weights)
    if rule == "default":
        target = min((mass for mass in possible if 2 * mass >= whole), default=max(possible))
        return {}, target, target
    if rule == "k":
        target = possible[rng.integers(len(possible))] + (rng.random() < 0.2)
        return {"k": 2 * target - whole}, target, target
    if rule == "max_side":
        cap = whole * Fraction(int(rng.integers(45, 75)), 100)
        return {"max_side": cap}, whole - cap, cap
    percent = int(rng.integers(0, 40))
    factor = 1 + Fraction(percent, 100)
    integral = all(weight.denominator == 1 for weight in weights)
    cap = math.floor(factor * math.ceil(whole / 2)) if integral else factor * whole / 2
    return {"imbalance": f"{percent}%"}, whole - cap, cap


CASES = [
    (edge_kind, node_kind, rule)
    for edge_kind, node_kind, rule in product(EDGE_WEIGHTS, NODE_WEIGHTS, RULES)
    if node_kind != "double" or rule in ("imbalance", "max_side")
]


@pytest.mark.parametrize("method", ["auto", "paper", "spectral", "packing"])
@pytest.mark.parametrize(("edge_kind", "node_kind", "rule"), CASES)
def test_solve_agrees_with_enumeration(edge_kind, node_kind, rule, method):
    rng = np.random.default_rng([*f"{edge_kind} {node_kind} {rule} {method}".encode()])
    graph = random_graph(rng, edge_kind, node_kind)
    if method == "packing":
        graph.remove_edges_from([(u, v) for u, v, w in graph.edges(data="weight") if w < 0])
    fixed = {v: int(rng.integers(1, 3)) for v in "ab"[: rng.integers(3)]}
    listed = list(partitions(graph, fixed))
    weights = [as_written(weight) for _, weight in graph.nodes(data="weight")]
    terms, low, high = draw_rule(rng, rule, weights, [mass for _, mass, _ in listed])
    cuts = {v1: cut for v1, mass, cut in listed if low <= mass <= high}

    result = bnb.solve(graph, fixed=fixed or None, method=method, threads=1, **terms)

    if not cuts:
        assert (result.status, result.cut, result.v1) == ("infeasible", None, [])
        assert result.reason
        return
    best, found = min(cuts.values()), cuts[frozenset(result.v1)]
    assert (result.status, result.stopped_by) == ("optimal", None)
    assert sorted(result.v1 + result.v2) == sorted(graph)
    if edge_kind == "double":
        assert result.lower_bound <= best * (1 + 1e-15) and found <= best * (1 + 1e-9)
        assert result.cut == pytest.approx(float(found), rel=1e-15)
    else:
        assert as_written(result.cut) == as_written(result.lower_bound) == found == best
