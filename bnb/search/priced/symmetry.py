"""Orbital branching: two vertices share a part, or else no image of them under a symmetry does.

A partition in which some image shares a part is mapped to one of equal cut in the first child.
"""

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bounds.counting.restriction import Restriction
from bounds.counting.symmetry import Symmetries
from bounds.evidence import PairOrbit
from bounds.instance import Instance, Ints, Stop

ALLOWANCE = 0.05
"""Nominal seconds for finding the images of one pair: about what its children's prices take."""
MOST_IMAGES = 500
"""Any of them may be left out. Each pair that is apart slows pricing down."""


class PairSymmetries:
    """The permutations that keep a node's edges, masses, fixed vertices and pairs apart."""

    def __init__(self, node: NodeProblem, rng: np.random.Generator, stop: Stop) -> None:
        self._marked, self._rng, self._stop = _marked(node), rng, stop
        self._may_exist = not node.whole.is_connected  # links are not among the marks
        self.work = 0.0

    def orbit(self, u: int, v: int) -> PairOrbit:
        permutations = np.zeros((0, self._marked.graph.n), np.int64)
        if self._may_exist:
            found = Symmetries(self._marked, ALLOWANCE, self._rng, self._stop)
            permutations = np.vstack([found.orbit(end).permutations for end in (u, v)])
            self._may_exist, self.work = found.cell_size.max() > 1, self.work + found.work
        return PairOrbit(_images(u, v, permutations), permutations)


def _marked(node: NodeProblem) -> Restriction:
    """An edge's weight stands for the true one and for being apart, and a bias for the rules."""
    problem = node.decisions.applied(node.whole)
    (ends, weight), apart = problem.graph.edges(), np.unique(np.sort(node.decisions.apart), axis=0)
    marks = np.append(2 + 2 * np.unique(weight, return_inverse=True)[1], np.ones(len(apart), int))
    mass, sides = np.zeros(node.n, np.int64), np.zeros(node.n, np.int8)
    graph = Instance.from_edges(np.vstack([ends, apart]), marks, mass, sides, 0, 0)
    rules = np.column_stack([problem.masses, problem.fixed])
    bias = np.unique(rules, axis=0, return_inverse=True)[1].ravel()
    return Restriction(np.arange(node.n), graph, bias, 0)


def _images(u: int, v: int, permutations: Ints) -> Ints:
    """The pair itself, and then rows that are each the image of an earlier one."""
    pairs, known = [(u, v)], {(u, v)}
    for pair in pairs:
        for a, b in np.sort(permutations[:, pair]).tolist():
            if (a, b) not in known and len(pairs) < MOST_IMAGES:
                pairs.append((a, b))
                known.add((a, b))
    return np.array(pairs)
