"""Exact weights of cuts and sides, from the graph as given and in the user's units."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bnb.model.graph import Graph, Weights


def total(weights: Weights, chosen: NDArray[np.bool_] | slice = slice(None)) -> Fraction:
    if weights.unrounded is None:
        return int(weights.units[chosen].sum()) * weights.unit
    return weights.unrounded[chosen].total()


def crossing(graph: Graph, sides: NDArray[np.integer]) -> NDArray[np.bool_]:
    """Which edges join different sides, or different parts?"""
    return sides[graph.ends[:, 0]] != sides[graph.ends[:, 1]]


def cut_weight(graph: Graph, sides: NDArray[np.integer]) -> Fraction:
    return total(graph.edge_weights, crossing(graph, sides))


def side_weights(graph: Graph, sides: NDArray[np.int8]) -> tuple[Fraction, Fraction]:
    return total(graph.node_weights, sides > 0), total(graph.node_weights, sides < 0)


def part_weights(graph: Graph, blocks: NDArray[np.integer], parts: int) -> list[Fraction]:
    weights = graph.node_weights
    exact = weights.unrounded
    sums = np.zeros(parts, object)
    np.add.at(sums, blocks, weights.units.astype(object) if exact is None else exact.numerators)
    return list(sums * (weights.unit if exact is None else Fraction(1, exact.denominator)))


def difference(graph: Graph, sides: NDArray[np.int8]) -> Fraction:
    """w(V1) - w(V2), the paper's k."""
    first, second = side_weights(graph, sides)
    return first - second
