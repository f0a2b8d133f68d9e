"""Write the example graphs of this folder: `python instances/generate.py`."""

import json
import random
from collections.abc import Iterator
from itertools import accumulate, combinations, product
from pathlib import Path

import networkx as nx


def instances() -> Iterator[tuple[str, str]]:
    """Each file's name and text."""
    grid = "A grid of r x c vertices, with r <= c and c even, has a minimum bisection of r."
    torus = "A torus of r x c vertices, with r <= c and c even, has a minimum bisection of 2r."
    cube = "The hypercube of dimension d has a minimum bisection of 2^(d-1)."
    yield "grid_8x8.txt", _text(nx.grid_2d_graph(8, 8), 8, grid)
    yield "grid_20x30.txt", _text(nx.grid_2d_graph(20, 30), 20, grid)
    yield "torus_6x10.txt", _text(nx.grid_2d_graph(6, 10, periodic=True), 12, torus)
    yield "hypercube_6.txt", _text(nx.hypercube_graph(6), 32, cube)

    graph, k = _weighted(16), 4
    reason = "Random edge and node weights. The optimum comes from listing every partition."
    yield "weighted_16.txt", _text(graph, _enumerated(graph, k), reason, k)

    counties = _counties(6, 5)
    yield "counties.json", _node_link(counties)
    yield "counties_plan.csv", _strips(counties, 3)


def _counties(columns: int, rows: int) -> nx.Graph:
    """Seats on a jittered grid. Two are neighbours if no third lies in the circle between them."""
    draw, graph = random.Random(2).random, nx.Graph()
    for column, row in product(range(columns), range(rows)):
        x, y = (100 * place + int(80 * draw()) for place in (column + row % 2 / 2, row))
        population = 2000 + int(40_000 * draw() * draw())
        graph.add_node(f"{'ABCDEFGH'[column]}{row + 1}", population=population, x=int(x), y=y)

    def square(u: str, v: str) -> int:
        return sum((graph.nodes[u][axis] - graph.nodes[v][axis]) ** 2 for axis in "xy")

    for u, v in combinations(graph, 2):
        if all(square(u, w) + square(w, v) >= square(u, v) for w in graph):
            graph.add_edge(u, v)
    return graph


def _node_link(graph: nx.Graph) -> str:
    nodes = [json.dumps({"id": v, **facts}) for v, facts in graph.nodes(data=True)]
    links = [json.dumps({"source": u, "target": v}) for u, v in graph.edges]
    return '{{"nodes": [\n{}\n], "links": [\n{}\n]}}\n'.format(*map(",\n".join, (nodes, links)))


def _strips(graph: nx.Graph, parts: int) -> str:
    """A plan that sweeps from south to north, and begins a new part when one has its share."""
    people = nx.get_node_attributes(graph, "population")
    order = sorted(graph, key=lambda v: graph.nodes[v]["y"])
    passed = zip(order, accumulate(people[v] for v in order), strict=True)
    part = {v: parts * (2 * count - people[v]) // (2 * sum(people.values())) for v, count in passed}
    return "county,part\n" + "".join(f"{v},{part[v] + 1}\n" for v in graph)


def _weighted(n: int) -> nx.Graph:
    draw = random.Random(1).random  # the one method whose sequence Python keeps between releases
    graph = nx.Graph()
    graph.add_nodes_from((v, {"weight": 1 + int(9 * draw())}) for v in range(n))
    pairs = (pair for pair in combinations(range(n), 2) if draw() < 0.3)
    graph.add_weighted_edges_from((u, v, 1 + int(9 * draw())) for u, v in pairs)
    return graph


def _enumerated(graph: nx.Graph, k: int) -> int:
    return min(
        sum(weight for u, v, weight in graph.edges(data="weight") if signs[u] != signs[v])
        for signs in product((1, -1), repeat=len(graph))
        if sum(signs[v] * weight for v, weight in graph.nodes(data="weight")) == k
    )


def _text(graph: nx.Graph, optimum: int, reason: str, k: int | None = None) -> str:
    graph = nx.convert_node_labels_to_integers(graph, first_label=1, ordering="sorted")
    edges = sorted((*sorted((u, v)), *data.values()) for u, v, data in graph.edges(data=True))
    lines = [f"# Minimum cut: {optimum}", f"# {reason}", f"{len(graph)} {len(edges)}"]
    lines += [" ".join(map(str, edge)) for edge in edges]
    lines += [f"v {v} {weight}" for v, weight in nx.get_node_attributes(graph, "weight").items()]
    lines += [] if k is None else [f"k {k}"]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for name, text in instances():
        Path(__file__).with_name(name).write_text(text)
