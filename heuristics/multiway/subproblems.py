"""The problems that a search derives: coarser ones, and those of some of the parts.

In all of them, `graph` gives only the edges, and one mass that stands for all the node weights.
"""

import numpy as np

from bounds.graphs.induced import induced
from bounds.instance import Floats, Instance, Ints
from bounds.problem import FREE, Links, Problem
from heuristics.effort import Effort
from heuristics.multilevel.coarsening import contract
from heuristics.multilevel.hierarchy import Level
from heuristics.multiway.pieces import label_pieces

BLEND = 2**30  # the total of each node weight in a blend of several: rounding hardly shows
SLACK = 0.5  # mean masses by which a coarse part may miss its ranges


def prepared(problem: Problem) -> Problem:
    """The same problem, in the form that the search works on.

    Its ranges also say what the other parts leave to each, so a part that is in range can stay.
    """
    mass, total = _blend(problem, problem.masses), problem.masses.sum(0)
    graph = problem.graph._replace(mass=mass, fixed=np.zeros(len(mass), np.int8))
    least, most = problem.least.astype(object), problem.most.astype(object)  # sums may overflow
    low = np.maximum(least, total - (most.sum(0) - most)).astype(np.int64)
    high = np.minimum(most, np.maximum(total - (least.sum(0) - least), -1)).astype(np.int64)
    if (low > high).any():  # there is no partition, and a miss of the given ranges means more
        return problem._replace(graph=graph)
    return problem._replace(graph=graph, least=low, most=high)


def targets(problem: Problem) -> Floats:
    """The mass of each part, if all lie equally far into their ranges."""
    least, most = (_blend(problem, rows).astype(float) for rows in (problem.least, problem.most))
    rest, width = problem.graph.mass.sum() - least.sum(), most - least
    return least + width * np.clip(rest / max(width.sum(), 1), 0, 1)


def renumbered(problem: Problem, graph: Instance, place: Ints) -> Problem:
    """`graph` is the problem's, with the vertex v at place[v]."""
    order, links = np.argsort(place, kind="stable"), problem.links
    links = links._replace(home=place[links.home])
    return Problem(
        graph, problem.masses[order], problem.least, problem.most, problem.fixed[order], links
    )


def contracted(problem: Problem, level: Level, effort: Effort) -> Problem:
    """The problem on a coarser graph, whose clusters are all free or fixed alike."""
    (graph, cluster_of, member), links = level, problem.links
    masses = np.zeros((graph.n, problem.masses.shape[1]), np.int64)
    for coarse, fine in zip(masses.T, problem.masses.T, strict=True):
        np.add.at(coarse, cluster_of, fine)
    if problem.is_connected:
        home = cluster_of[links.home]
        piece = label_pieces(links.start, links.head, home)
        joined = contract(_as_graph(links), piece, effort)
        links = Links(joined.start, joined.head, np.empty(joined.n, np.int64))
        links.home[piece] = home
        effort.spend(len(problem.links.head))
    return Problem(graph, masses, problem.least, problem.most, problem.fixed[member], links)


def loosened(problem: Problem) -> Problem:
    slack = (SLACK * problem.masses.mean(0)).astype(np.int64)
    return problem._replace(least=np.maximum(problem.least - slack, 0), most=problem.most + slack)


def restricted(problem: Problem, group: Ints, inside: Ints) -> Problem:
    """The problem of dividing some vertices among a group of the parts, numbered in that order."""
    number = np.full(problem.parts, FREE)
    number[group] = np.arange(len(group))
    fixed, links = problem.fixed[inside], problem.links
    if problem.is_connected:
        place = np.full(problem.graph.n, -1)
        place[inside] = np.arange(len(inside))
        spots = np.flatnonzero(place[links.home] >= 0)
        kept = induced(_as_graph(links), spots)
        links = Links(kept.start, kept.head, place[links.home[spots]])
    rules = problem.least[group], problem.most[group], np.where(fixed == FREE, FREE, number[fixed])
    return prepared(Problem(induced(problem.graph, inside), problem.masses[inside], *rules, links))


def _blend(problem: Problem, rows: Ints) -> Ints:
    if rows.shape[1] == 1:
        return np.ascontiguousarray(rows[:, 0])
    total = problem.masses.sum(0)
    return (np.minimum(rows, total) @ (BLEND / np.maximum(total, 1))).astype(np.int64)


def _as_graph(links: Links) -> Instance:
    ones, free = np.ones(len(links.head), np.int64), np.zeros(len(links.home), np.int8)
    return Instance(links.start, links.head, ones, np.zeros_like(links.home), free, 0, 0)
