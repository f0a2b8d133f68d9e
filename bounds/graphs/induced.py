"""Induced subgraphs."""

import numpy as np

from bounds.instance import Instance, Ints


def induced(graph: Instance, members: Ints) -> Instance:
    """The subgraph whose vertex i is members[i], with no balance rule. Arcs keep their order."""
    place = np.full(graph.n, -1)
    place[members] = np.arange(len(members))
    counts = graph.start[members + 1] - graph.start[members]
    start = np.append(0, counts.cumsum())
    arcs = np.repeat(graph.start[members] - start[:-1], counts) + np.arange(start[-1])
    head = place[graph.head[arcs]]
    if len(members) < graph.n:
        inside = head >= 0
        start, head, arcs = np.append(0, inside.cumsum())[start], head[inside], arcs[inside]
    mass, fixed = graph.mass[members], graph.fixed[members]
    return Instance(start, head, graph.weight[arcs], mass, fixed, 0, int(mass.sum()))
