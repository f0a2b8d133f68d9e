"""The root's priced bound, with the evidence that a proof file needs."""

from dataclasses import replace

import numpy as np

from bnb.parts.columns.bisection import bisect
from bnb.parts.columns.generation import Generation
from bnb.parts.columns.node import METHOD, Branch
from bnb.parts.standing import Standing
from bnb.proof.writer import encode
from bnb.search.parameters import SearchParameters
from bounds.evidence import PricedRoot

EFFORT = 3 * 10**7
"""The bisection solver gets this over n**2 nodes: about half a minute."""


def record_root(standing: Standing, generation: Generation, parameters: SearchParameters) -> None:
    """The vertices keep their order, so that the checker arrives at the same pricing problem."""
    scaled, n = generation.scaled, standing.problem.graph.n
    node = Branch.root(scaled, np.arange(n), standing.bound)
    nodes_left = EFFORT // n**2
    while nodes_left > 0:
        estimate = generation.confirm(node, standing.cutoff)
        node = estimate.node
        terms = replace(parameters, method="spectral", node_limit=nodes_left, proving=True)
        least, missed, nodes, certificate = bisect(
            scaled, node, estimate.promise, terms, standing.must_stop
        )
        assert certificate is not None
        bound = min(scaled.bound(scaled.total(node.prices, least)), standing.cutoff)
        root = PricedRoot(scaled.cap, scaled.shift, least, node.prices.amounts)
        standing.raise_bound(bound, METHOD, [encode([root]), *certificate.chunks])
        if bound >= estimate.promise or not len(missed):
            return
        node = node._replace(parts=np.vstack([node.parts, missed]))
        nodes_left -= max(nodes, 1)
