"""Which two vertices a node branches on, and which other pairs are as good as the same."""

import numpy as np

from bnb.parts.columns.decisions import Decisions
from bnb.parts.columns.master import Solution
from bnb.parts.columns.node import Branch
from bounds.counting.remainder import Remainder
from bounds.counting.symmetry import Symmetries, orbits
from bounds.instance import Instance, Ints, never
from bounds.pricing.problem import as_matrix

SYMMETRY_SECONDS = 0.05
"""Of nominal work at a node: about as much as its LP takes."""
TIE_BREAK = 1e-6
"""If the LP splits no pair, one that it keeps together is taken."""
APART = 2**61
"""In the search for symmetry, the weight that marks a pair as set apart. No edge has it."""


def children(
    graph: Instance, node: Branch, solution: Solution, rng: np.random.Generator
) -> list[Branch]:
    """Two vertices share a part, or else no image of them under a symmetry does.

    A partition in which some image shares a part has a twin of the same cut in the first child.
    """
    u, v = _most_split(graph, node.decisions, solution)
    return [node.separating(images(graph, node.decisions, u, v, rng)), node.joining(u, v)]


def _most_split(graph: Instance, decisions: Decisions, solution: Solution) -> tuple[int, int]:
    """A pair that the LP is unsure of. Vertices that bring their neighbours along count more."""
    together = solution.together
    kept = np.abs(graph.weight) * together[graph.tail, graph.head]
    company = np.bincount(graph.tail, kept, graph.n) + 1.0
    doubt = np.minimum(together, 1 - together) + TIE_BREAK * together
    score = np.where(decisions.undecided(), doubt * np.outer(company, company), -np.inf)
    return divmod(int(score.argmax()), graph.n)


def images(graph: Instance, decisions: Decisions, u: int, v: int, rng: np.random.Generator) -> Ints:
    """Pairs that symmetries of the graph and the decisions take (u, v) to. It is one of them."""
    bundled, ends = _bundled(graph, decisions), decisions.bundle[[u, v]]
    n = bundled.n
    symmetries = Symmetries(Remainder.at(bundled, bundled.fixed), SYMMETRY_SECONDS, rng, never)
    moves = np.vstack([symmetries.orbit(end).permutations for end in ends])
    if not len(moves):
        return np.array([[u, v]])
    orbit = orbits((n * moves[:, :, None] + moves[:, None]).reshape(len(moves), -1)).reshape(n, n)
    return decisions.leaders[np.argwhere(orbit == orbit[*ends])]


def _bundled(graph: Instance, decisions: Decisions) -> Instance:
    """The edges between bundles that are set apart are always cut, so a mark can replace them."""
    weight = decisions.between(as_matrix(graph))
    weight[decisions.are_apart] = APART
    ends, mass = np.argwhere(np.triu(weight)), decisions.summed(graph.mass)
    return Instance.from_edges(ends, weight[*ends.T], mass, np.zeros(len(mass), np.int8), 0, 0)
