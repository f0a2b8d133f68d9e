"""Problems on grids and maps, with a share of each node weight for each part."""

import numpy as np

from bounds.problem import NO_LINKS, Links, Problem
from tests.problems import bisection


def within(graph, parts, least, most):
    limits = np.full((parts, 1), least), np.full((parts, 1), most)
    return Problem.of(graph, graph.mass[:, None], *limits)


def districts(ends, weights, shares, deviation, connected=True, fixed=None):
    masses = np.column_stack(weights)
    target = np.outer(shares, masses.sum(0)) / sum(shares)
    limits = np.ceil((1 - deviation) * target), np.floor((1 + deviation) * target)
    links = Links.of(ends, np.arange(len(masses))) if connected else NO_LINKS
    return Problem.of(bisection(ends, len(masses)), masses, *limits, fixed, links)
