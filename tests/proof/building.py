"""Proofs that are made or altered without the search."""

import gzip
import io
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from bnb.model.graph import Graph, Weights
from bnb.proof import records
from bnb.proof.checker import verify
from bnb.proof.checker.statement import Statement
from bnb.proof.writer import encode, write_proof
from bounds.evidence import (
    Certificate,
    Decomposition,
    EnumeratedLeaf,
    Multipliers,
    PackingLeaves,
    SpectralLeaf,
    UnbalancedLeaf,
)
from bounds.instance import Instance
from bounds.problem import Problem


def graph_of(ends, weight, mass):
    ends = np.array(ends, np.int64).reshape(-1, 2)
    weights = (Weights(np.array(units, np.int64)) for units in (weight, mass))
    return Graph(range(1, len(mass) + 1), ends, *weights)


def problem_of(instance):
    mass, fixed, low, high = instance[3:]
    return Statement(*instance.edges(), mass, fixed, low, high, np.arange(instance.n))


def path(*literals):
    return np.array(literals, np.int32)


def packing(*leaves):
    """Each leaf is (literals, price)."""
    paths, prices = zip(*leaves, strict=True)
    start = np.cumsum([0, *map(len, paths)])
    return PackingLeaves(np.concatenate([path(*p) for p in paths]), start, np.array(prices, float))


def spectral(literals, diagonal, cliques=((1, 2, 3),), gamma=(0,), rho=0.0, cap=2**60):
    arrays = np.array(diagonal, float), np.array(cliques, np.int16), np.array(gamma, np.float32)
    return SpectralLeaf(path(*literals), Multipliers(*arrays, rho, cap))


def decomposition(*groups, value=1):
    return Decomposition(tuple(np.array(group).reshape(-1, 2) for group in groups), value)


RING = graph_of([(0, 1), (0, 5), (1, 2), (2, 3), (3, 4), (4, 5)], [1] * 6, [1] * 6)
"""The cycle 1-2-3-4-5-6. Every bisection cuts at least 2 edges."""


@dataclass
class Proof:
    """By default a claim that the ring's bisection 123|456 is optimal."""

    leaves: list = field(default_factory=list)
    graph: Graph = RING
    low: int = 3
    high: int = 3
    fixed: tuple = ()
    sides: tuple | None = (1, 1, 1, -1, -1, -1)
    bound: int | None = 2
    mirrored: bool = False
    decomposition: Decomposition | None = None
    chunks: list = field(default_factory=list)

    def write(self, file):
        chunks = [*(encode([leaf]) for leaf in self.leaves), *self.chunks]
        edges, mass = (
            (self.graph.ends, self.graph.edge_weights.units),
            self.graph.node_weights.units,
        )
        instance = Instance.from_edges(*edges, mass, self.fixed or 0 * mass, self.low, self.high)
        blocks = None if self.sides is None else (1 - np.array(self.sides)) / 2  # a side may be 0
        certificate = Certificate(self.mirrored, self.decomposition, iter(chunks))
        problem = Problem.of_bisection(instance)
        write_proof(file, self.graph, problem, blocks, self.bound, certificate)
        return file

    def verify(self, folder):
        return verify(self.graph, self.write(folder / "proof"))


def every_kind():
    """A proof for the ring with a leaf of every kind, which tests/samples keeps in version 1."""
    leaves = [
        packing(((1, -2), 0.0), ((1, 2, 3, 4), np.nan)),
        UnbalancedLeaf(path(1, 2, 3, -4, 5)),
        EnumeratedLeaf(path(1, 2, 3, -4, -5)),
        spectral((1, 2, -3), [1, 0, 0, 0], gamma=[1 / 64]),
    ]
    return Proof(leaves, mirrored=True)


def decomposed():
    """The ring again. Contracting either half leaves a vertex too heavy for its side."""
    halves = decomposition([(0, 1), (1, 2), (2, 3)], [(3, 4), (4, 5), (5, 0)])
    chunks = [
        encode([packing(((1,), np.nan), ((-3,), np.nan))], 0),
        encode([packing(((4,), np.nan), ((-1,), np.nan))], 1),
    ]
    return Proof(decomposition=halves, chunks=chunks)


def scaled(graph, edge_unit, node_unit):
    edges = replace(graph.edge_weights, unit=Fraction(edge_unit))
    nodes = replace(graph.node_weights, unit=Fraction(node_unit))
    return replace(graph, edge_weights=edges, node_weights=nodes)


def tampered(sample, change, folder):
    """A copy of a proof's file, after `change` has altered the list of its records."""
    found = list(records.read(io.BytesIO(sample.read_bytes())))
    change(found)
    body = b""
    for tag, fields in [*found, (records.END, [])]:
        scalars = len(fields) - len(records.LAYOUTS[tag][1])
        body += records.pack(tag, fields[:scalars], fields[scalars:])
    (folder / "proof").write_bytes(records.FIRST_LINE + gzip.compress(body))
    return folder / "proof"
