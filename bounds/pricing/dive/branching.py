"""Which vertex the dive branches on."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper
from bounds.instance import Floats
from bounds.pricing.dive.flow import UNREACHED
from bounds.pricing.dive.propagation import Assignment
from bounds.pricing.network import Arcs, Pricing, as_int

HEAVY = 10
"""A vertex of a tenth of a part's mass counts as much as one of 1.6 times the degree."""
CERTAIN = 1e-4
"""The doubt that is left of a vertex on whose side all sets agree."""
FAINT = 0.1
"""A vertex of which the mixture holds less does not connect the part."""
EASING = 1.5
"""A node gets easier by a factor of e**1.5 for each mean degree by which its bound rises."""
WIDEST = 3.0
"""A separator is worth closing if its children add up to less than this many of their parent."""


class Outlook(NamedTuple):
    merit: Floats
    """What fixing each vertex can move: through its edges, and by its mass."""
    degree: float
    """The mean."""
    held: Floats
    """How much of each vertex the planes' mixture holds."""

    @classmethod
    def of(cls, pricing: Pricing) -> "Outlook":
        (arcs, rule, price), n = pricing, len(pricing.price)
        degree = np.bincount(arcs.head, np.abs(arcs.weight), n) + 0.0
        mean = degree.mean() or 1.0
        share = (rule.masses / rule.limits[:, 1:].clip(1)).max(0)
        merit = ((degree / mean) ** 3 + CERTAIN) * (1 + HEAVY * share) ** 2
        return cls(merit, mean, np.zeros(len(price)))


@helper
def choose(pricing: Pricing, node: Assignment, outlook: Outlook) -> int:
    """A free vertex, or -1 if there is none."""
    planes, held = node.planes, outlook.held
    for v in range(len(held)):
        held[v] = 0.0
    for j in range(len(planes.sets)):
        for v in range(len(held) if planes.share[j] > 0 else 0):
            held[v] += planes.share[j] * planes.sets[j, v]
    for turn in range(pricing.rule.connected_sides):
        chosen = _in_separator(pricing.arcs, node, outlook, 1 - 2 * turn)
        if chosen >= 0:
            return chosen
        for v in range(len(held)):
            held[v] = 1 - held[v]
    return _most_doubted(pricing.arcs, node, outlook)


@helper
def _most_doubted(arcs: Arcs, node: Assignment, outlook: Outlook) -> int:
    """By its merit, by how evenly the mixture splits it, and by its distance from fixed ones."""
    sides, order, distance = node.flow.sides, node.flow.order, node.flow.rank
    one, count, done = np.uint64(1), np.uint64(0), np.uint64(0)
    for v in range(len(sides)):
        order[count], distance[v] = v, UNREACHED * (sides[v] == 0)
        count += np.uint64(sides[v] != 0)
    while done < count:
        near = np.uint64(order[done])
        done += one
        for arc in range(np.uint64(arcs.start[near]), np.uint64(arcs.start[near + one])):
            w = order[count] = arcs.head[arc]
            count += np.uint64(distance[w] == UNREACHED)
            distance[w] = min(distance[w], distance[near] + 1)
    best, chosen = -1.0, -1
    for v in range(len(sides)):
        doubt = max(CERTAIN, CERTAIN + outlook.held[v] * (1 - outlook.held[v]))
        score = outlook.merit[v] * doubt * (1 if distance[v] == UNREACHED else distance[v] + 0.5)
        if sides[v] == 0 and (score > best or chosen < 0):
            best, chosen = score, v
    node.flow.gauge.passes += 1.5
    return chosen


@helper
def _in_separator(arcs: Arcs, node: Assignment, outlook: Outlook, side: int) -> int:
    """If the mixture leaves a side in pieces, a vertex of the best ring around one; or else -1.

    The flow cannot see that. But the side must take a vertex of each ring, at a cost that it can.
    """
    sides, piece, queue, pieces = node.flow.sides, node.scratch[0], node.scratch[1], 0
    for v in range(len(sides)):
        piece[v] = 0
    for root in range(len(sides)):
        if sides[root] == side and not piece[root]:
            pieces += 1
            piece[root], queue[0], done, count = pieces, root, 0, 1
            while done < count:
                for w in arcs.head[arcs.start[queue[done]] : arcs.start[queue[done] + 1]]:
                    if not piece[w] and outlook.held[w] > FAINT:
                        piece[w], queue[count] = pieces, w
                        count += 1
                done += 1
    best, chosen = WIDEST, -1
    for number in range(1, pieces + 1 if pieces > 1 else 0):
        width, v = _best_ring(arcs, node, outlook, side, number)
        if width < best:
            best, chosen = width, v
    node.flow.gauge.passes += pieces
    return chosen


@helper
def _best_ring(
    arcs: Arcs, node: Assignment, outlook: Outlook, side: int, number: int
) -> tuple[float, int]:
    """Of the layers between this piece and the next: the least width, and its dearest vertex."""
    piece, queue, is_seen = node.scratch[0], node.scratch[1], node.flow.rank
    count = done = 0
    for v in range(len(is_seen)):
        is_seen[v], queue[count] = (piece[v] == number) | (node.flow.sides[v] == -side), v
        count += piece[v] == number
    best, chosen = np.inf, -1
    while done < count:
        first, width, least, dearest = count, 0.0, np.inf, -1
        for near in queue[done:first]:
            for w in arcs.head[arcs.start[near] : arcs.start[near + 1]]:
                if piece[w] and not is_seen[w]:
                    return best, chosen
                if not is_seen[w]:
                    is_seen[w], queue[count] = 1, w
                    count += 1
                    ease = _ease(arcs, outlook, as_int(w))
                    width += ease
                    least, dearest = min(least, ease), as_int(w) if ease < least else dearest
        if dearest >= 0 and width < best:
            best, chosen = width, dearest
        done = first
    return best, chosen


@helper
def _ease(arcs: Arcs, outlook: Outlook, v: int) -> float:
    """The work below a child that takes this vertex, as a share of its parent's."""
    rise = 0.0
    for arc in range(arcs.start[v], arcs.start[v + 1]):
        rise += arcs.capacity[arc] * (1 - 2 * outlook.held[arcs.head[arc]])
    return np.exp(-EASING * max(rise, 0.0) / outlook.degree)
