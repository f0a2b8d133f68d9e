"""Small problems as a proof states them, and runs of branch and price on them."""

from typing import NamedTuple

import numpy as np

from bnb.model.graph import Graph, Weights
from bnb.proof.checker import verify
from bnb.proof.writer import write_proof
from bnb.search import catalogue
from bnb.search.priced.exact import pricer
from bnb.search.priced.tree import PricedBound
from bounds.pricing.dive.search import price_exactly
from bounds.problem import Links, Problem
from tests.problems import random_problem


class Stated(NamedTuple):
    graph: Graph
    whole: Problem
    together: np.ndarray | None

    @classmethod
    def of(cls, whole, together=None):
        """Links that are no edges become edges of weight 0."""
        (ends, weight), n = whole.graph.edges(), whole.graph.n
        linked = np.sort(whole.links.home[whole.links.ends], axis=1)
        pairs = np.unique(np.vstack([ends, linked]), axis=0)
        units = np.zeros(len(pairs), np.int64)
        units[(pairs @ [n, 1]).searchsorted(ends @ [n, 1])] = weight
        if whole.is_connected:
            whole = whole._replace(links=Links.of(pairs, np.arange(n)))
        first, *further = map(Weights, whole.masses.T)
        graph = Graph(range(n), pairs, Weights(units), first, further_weights=tuple(further))
        return cls(graph, whole, together)

    @classmethod
    def random(cls, seed, **terms):
        """In one of four, the first and the last vertex share a part."""
        whole = random_problem(seed, **terms)
        together = np.arange(whole.graph.n) % (whole.graph.n - 1)
        return cls.of(whole, together if seed % 4 == 0 and whole.contracted(together) else None)

    @property
    def problem(self):
        return self.whole if self.together is None else self.whole.contracted(self.together)

    def write(self, outcome, path):
        blocks, together = outcome.blocks, self.together
        if blocks is not None and together is not None:
            blocks = blocks[together]
        terms = blocks, outcome.bound, outcome.certificate, together
        write_proof(path, self.graph, self.whole, *terms)
        return path

    def checked(self, outcome, path):
        return verify(self.graph, self.write(outcome, path))


def only_prices(monkeypatch):
    monkeypatch.setattr(
        catalogue, "CATALOGUE", {"priced": catalogue.Entry(lambda *_: True, PricedBound)}
    )


def force_branching(monkeypatch, decisions):
    """No node is priced until it has so many, or none is left to make."""
    aim = PricedBound._aim

    def reluctant(self, node):
        label, apart = node.decisions
        made = len(label) - 1 - label.max() + len(apart)
        return node.bound if made < decisions and node.settled.pair else aim(self, node)

    monkeypatch.setattr(PricedBound, "_aim", reluctant)


def force_pauses(monkeypatch, nodes):
    def brief(pricing, paths, level, margin, allowance, most_nodes, stop):
        return price_exactly(pricing, paths, level, margin, allowance, min(most_nodes, nodes), stop)

    monkeypatch.setattr(pricer, "price_exactly", brief)
