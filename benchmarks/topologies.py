"""What a minute proves of some network topologies, which are symmetric but not easy."""

import argparse
from functools import partial
from itertools import product

import networkx as nx

import bnb
from benchmarks.measuring import timed, warm_up


def fat_tree(k: int) -> nx.Graph:
    """Three levels of switches with k ports. Only the hosts have weight."""
    graph, ports = nx.Graph(), range(k // 2)
    for pod, a, b in product(range(k), ports, ports):
        graph.add_edge(f"core {a}.{b}", f"aggregation {pod}.{a}")
        graph.add_edge(f"aggregation {pod}.{a}", f"edge {pod}.{b}")
        graph.add_edge(f"edge {pod}.{a}", f"host {pod}.{a}.{b}")
    nx.set_node_attributes(graph, {v: int(v.startswith("host")) for v in graph}, "weight")
    return graph


def slim_fly(q: int) -> nx.Graph:
    """The graph of McKay, Miller and Širáň, for a prime q = 1 (mod 4)."""
    graph, squares = nx.Graph(), {x * x % q for x in range(1, q)}
    for x, y, z in product(range(q), repeat=3):
        graph.add_edge((0, x, (z * x + y) % q), (1, z, y))
        if y != z:
            half = 0 if (y - z) % q in squares else 1
            graph.add_edge((half, x, y), (half, x, z))
    return graph


def butterfly(dimension: int) -> nx.Graph:
    rows, levels = range(2**dimension), range(dimension)
    return nx.Graph(
        ((row, level), (row ^ flip << level, level + 1))
        for row, level, flip in product(rows, levels, (0, 1))
    )


def torus(*sides: int) -> nx.Graph:
    return nx.grid_graph(sides, periodic=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=60)
    limit = parser.parse_args().time_limit
    graphs = {
        "Fat tree, k = 12": fat_tree(12),
        "Slim Fly, q = 13": slim_fly(13),
        "Torus, 7 x 7 x 7": torus(7, 7, 7),
        "Butterfly, dimension 6": butterfly(6),
    }
    warm_up("auto")
    for name, graph in graphs.items():
        masses = dict(graph.nodes(data="weight", default=1))
        solve = partial(bnb.solve, graph, node_weights=masses, threads=1, time_limit=limit)
        result, seconds = timed(solve)
        cells = (
            name,
            result.vertices,
            result.lower_bound,
            result.cut,
            f"{seconds:.1f}",
            result.method,
        )
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
