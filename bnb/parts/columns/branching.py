"""Which two vertices a node branches on."""

import numpy as np

from bnb.parts.columns.generation import Estimate, Generation
from bnb.parts.columns.node import Branch


def children(estimate: Estimate, generation: Generation, cutoff: int) -> list[Branch]:
    node, (_, parts, shares, _) = estimate.node, estimate.solution
    together = (parts.T * shares) @ parts
    company = (np.abs(generation.scaled.weight) * together).sum(1) / generation.scaled.degree + 0.01
    score = np.minimum(together, 1 - together) * np.outer(company, company) + 1e-6 * together
    score = np.where(node.decisions.undecided(), score, -1)
    u, v = map(int, np.unravel_index(score.argmax(), score.shape))
    return [node.separating(u, v), node.joining(u, v)]
