"""Orbital branching: one vertex of an orbit goes to one side, or else all of it to the other."""

import numpy as np

from bnb.search.trees.node import Node, Visit
from bounds.counting.restriction import Restriction
from bounds.counting.symmetry import Orbit, Symmetries
from bounds.evidence import OrbitLeaves
from bounds.instance import Floats, Instance, Sides

LEAST_ALIKE = 0.25
"""The share of the free vertices that must look like some other."""
EFFORT = 3.0, 0.02
"""The search for symmetry may take this many times the node's own work, plus these seconds."""
PREFERENCE = 0.5
"""A vertex's importance grows by this power of the number that look like it."""


def symmetries_at(instance: Instance, sides: Sides, work: float, visit: Visit) -> Symmetries | None:
    """None if there are too few to pay."""
    allowance = EFFORT[0] * work + EFFORT[1]
    symmetries = Symmetries(Restriction.at(instance, sides), allowance, visit.rng, visit.stop)
    is_linked = np.diff(instance.start)[sides == 0] > 0
    is_alike = symmetries.cell_size[is_linked] > 1
    return symmetries if is_alike.sum() > LEAST_ALIKE * len(is_alike) else None


def preference(symmetries: Symmetries | None) -> Floats | float:
    return symmetries.cell_size.astype(np.float64) ** PREFERENCE if symmetries else 1.0


def branch(
    node: Node, sides: Sides, orbit: Orbit, leaning: float
) -> tuple[list[Node], list[OrbitLeaves]]:
    """The orbit names free vertices by their places. All of it goes the way that it leans."""
    free, side = np.flatnonzero(sides == 0), 1 if leaning >= 0 else -1
    vertices, together = free[orbit.vertices], node
    for vertex in vertices.tolist():
        together = together.child(vertex, side)
    permutations = np.tile(np.arange(len(sides)), (len(orbit.permutations), 1))
    permutations[:, free] = free[orbit.permutations]
    leaves = OrbitLeaves(node.path, (-side * (vertices + 1)).astype(np.int32), permutations)
    return [node.child(vertices[0], -side), together], [leaves] * (len(vertices) > 1)
