"""Whether to route in overlays, and how many vertices a hub should stand for.

A tree's main branches carry a large share of the mass, so a cut of c edges needs some 30 c trees
before their loads even out. Coarse overlays supply those cheaply, but each then loads fewer edges,
and more of them are needed. The two needs meet where the spacing grows like the cut of a mesh.
"""

import math

import numpy as np

from bounds.compiled.simd import LANES
from bounds.flows import costs
from bounds.flows.many_source.overlay import Overlay
from bounds.flows.many_source.subgraph import Subgraph

HUB_SCALE = 80
"""The spacing is the root of the number of arcs, over this."""
LEAST_SPACING = 12
"""A graph that would get less is better served by rounds of its own, whose paths need no detour."""
SPACING_A_ROUND = 3
"""An overlay's rounds then take about as long as laying it."""
MOST_EDGES = 1 / 4
"""The share of the edges that an overlay may keep. That of an expander keeps most."""
COARSE_OVERLAYS = 1000
"""After so many, the detours through the hubs cost more than uneven loads, and spacings shrink."""
USUAL_SWEEPS = 3


def is_large(arcs: int) -> bool:
    return spacing_after(0, arcs) >= LEAST_SPACING


def suits_overlays(subgraph: Subgraph) -> bool:
    if not is_large(arcs := len(subgraph.head)):
        return False
    overlay, loads = Overlay(subgraph), np.zeros(arcs // 2, np.int64)
    overlay.lay(loads, 0.0, 0.0, 0, spacing_after(0, arcs), np.zeros(1, np.int64))
    return len(overlay.loads) <= MOST_EDGES * len(loads)


def spacing_after(overlays: int, arcs: int) -> int:
    shrinking = min(COARSE_OVERLAYS / (overlays + 1), 1.0)
    return max(round(math.sqrt(arcs * shrinking) / HUB_SCALE), SPACING_A_ROUND)


def rounds_for(spacing: int) -> int:
    return max(spacing // SPACING_A_ROUND, 1)


def usual_work(n: int, arcs: int, in_overlays: bool) -> float:
    """Of a round in the graph itself, or of an overlay with all its rounds."""
    if not in_overlays:
        return costs.routing(n, arcs, USUAL_SWEEPS, LANES)
    spacing = spacing_after(0, arcs)
    each = costs.routing(n // spacing, arcs // spacing, USUAL_SWEEPS, LANES)
    return costs.overlay(n, arcs) + rounds_for(spacing) * each
