"""Exact weights of cuts and parts, from the graph as given and in the user's units."""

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


def all_node_weights(graph: Graph) -> tuple[Weights, ...]:
    return graph.node_weights, *graph.further_weights


def part_weights(graph: Graph, blocks: NDArray[np.integer], parts: int) -> list[list[Fraction]]:
    """For each part, its total of each node weight."""
    columns = (_totals(weights, blocks, parts) for weights in all_node_weights(graph))
    return [list(part) for part in zip(*columns, strict=True)]


def _totals(weights: Weights, blocks: NDArray[np.integer], parts: int) -> list[Fraction]:
    exact = weights.unrounded
    values = weights.units if exact is None else exact.numerators
    unit = weights.unit if exact is None else Fraction(1, exact.denominator)
    sums = np.zeros(parts, values.dtype)
    np.add.at(sums, blocks, values)
    return [units * unit for units in sums.tolist()]
