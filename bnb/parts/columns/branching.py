"""Which two vertices a node branches on, and which other pairs are as good as the same."""

import math
from collections.abc import Iterator

import numpy as np

from bnb.parts.columns.decisions import Decisions
from bnb.parts.columns.generation import Estimate, Generation
from bnb.parts.columns.master import Solution
from bnb.parts.columns.node import Branch
from bounds.counting.restriction import Restriction
from bounds.counting.symmetry import Symmetries, orbits
from bounds.instance import Instance, Ints, never
from bounds.pricing.dolls.problem import as_matrix

CANDIDATES = 5
"""Pairs whose children's LPs are solved."""
LEAST_RISE, ENOUGH = 0.002, 0.3
"""A child's rise is a share of the gap. Once the product of the two is enough, the trials end."""
SYMMETRY_SECONDS = 0.05
"""Of nominal work at a node: about as much as its LP takes."""
TIE_BREAK = 1e-6
"""If the LP splits no pair, one that it keeps together is taken."""
APART = 2**61
"""In the search for symmetry, the weight that marks a pair as set apart. No edge has it."""


def children(estimate: Estimate, generation: Generation, cutoff: int) -> list[Branch]:
    """Two vertices share a part, or else no image of them under a symmetry does.

    A partition in which some image shares a part has a twin of the same cut in the first child.
    Of a few pairs, that one is taken whose children's LPs rise most.
    """
    node, graph = estimate.node, generation.scaled.problem.graph
    goal, trials = generation.scaled.needed(cutoff), []
    shortfall = max(goal - estimate.total, 1)
    for u, v in _candidates(graph, node.decisions, estimate.solution):
        pairs = images(graph, node.decisions, u, v, generation.rng)
        halves = node.separating(pairs), node.joining(u, v)
        both = [generation.estimate(half, cutoff, tries=0) for half in halves]
        rises = [max(1 - max(goal - each.total, 0) / shortfall, LEAST_RISE) for each in both]
        trials.append((math.prod(rises), [each.node for each in both]))
        if math.prod(rises) > ENOUGH:
            break
    return max(trials, key=lambda trial: trial[0])[1]


def _candidates(graph: Instance, decisions: Decisions, solution: Solution) -> Iterator[Ints]:
    """Pairs that the LP is unsure of, and that are unlike those before them.

    Vertices that bring their neighbours along count more.
    """
    together = solution.together
    kept = np.abs(graph.weight) * together[graph.tail, graph.head]
    company = np.sqrt(np.bincount(graph.tail, kept, graph.n) + 1.0)
    doubt = np.minimum(together, 1 - together).clip(0) + TIE_BREAK * (1 + together)
    score = decisions.undecided() * doubt * np.outer(company, company)
    for _ in range(CANDIDATES):
        if not score.max() > 0:
            return
        yield (pair := np.array(divmod(score.argmax(), graph.n)))
        likeness = np.outer(*together[pair]).clip(0, 1)
        score *= (1 - likeness) * (1 - likeness.T)


def images(graph: Instance, decisions: Decisions, u: int, v: int, rng: np.random.Generator) -> Ints:
    """Pairs that symmetries of the graph and the decisions take (u, v) to. It is one of them."""
    bundled, ends = _bundled(graph, decisions), decisions.bundle[[u, v]]
    n = bundled.n
    symmetries = Symmetries(Restriction.at(bundled, bundled.fixed), SYMMETRY_SECONDS, rng, never)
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
