"""What the flow bounds' steps take, in nominal seconds: fitted once, and never read off a clock."""

PASS = 5e-9
"""For each arc and each vertex."""
CACHED, MISSES = 1e6, 0.3
"""With more of those than fit the cache, a pass slows down by this power of their number."""
DIVE, SETUP_PASSES = 2e-4, 8
"""Python's share of a dive, and the passes that its network takes to build."""
NODE_PASSES = 30
BUILDING_PASSES = 8
"""What laying a group's paths takes."""
SEARCH_PASSES = 60
"""What a search for a cut that misses a group takes."""


def passes(n: int, arcs: int, count: float = 1) -> float:
    size = arcs + n + 40
    return float(count * PASS * size * max(size / CACHED, 1) ** MISSES)


def easy_tree(n: int, arcs: int) -> float:
    """About the least that a tree takes, or a group of a decomposition: one node."""
    return passes(n, arcs, SETUP_PASSES + NODE_PASSES) + 3 * DIVE


def balls(n: int, arcs: int, sources: int, visited: int) -> float:
    """One round of the many-source flow in balls, which held so many vertices in all."""
    return 5e-5 + 1e-9 * (arcs + 200 * sources + visited * (30 + 4 * arcs / n))


def routing(n: int, arcs: int, sweeps: int, trees: int) -> float:
    """One round of the many-source flow."""
    return 6e-4 + 1.5e-9 * (sweeps * (12 * n + 2 * arcs) + 50 * n + 5 * arcs + 6 * trees * n)


def overlay(n: int, arcs: int) -> float:
    """Laying an overlay, and lifting its flows."""
    return 1e-3 + 1e-9 * (80 * n + 16 * arcs)
