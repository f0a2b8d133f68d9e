"""What the flow bounds' steps take, in nominal seconds: fitted once, and never read off a clock."""

from bounds.instance import Instance

PASS = 5e-9
"""For each arc and each vertex."""
GROUP_PASSES = 80
"""About the least that a group of a decomposition takes: laying its paths, and a few nodes."""


def passes(instance: Instance, count: float) -> float:
    return count * (PASS * (len(instance.head) + instance.n + 40))


def dive(instance: Instance, count: float) -> float:
    """That many passes, and setting up the network."""
    return passes(instance, count + 10) + 2e-4


def contraction(instance: Instance) -> float:
    return 4e-4 + 8e-8 * len(instance.head)


def easy_group(instance: Instance) -> float:
    return GROUP_PASSES * PASS * (len(instance.head) + instance.n) + contraction(instance)


def routing(n: int, arcs: int, sweeps: int, trees: int) -> float:
    """One round of the many-source flow."""
    return 4e-4 + 1e-9 * (sweeps * (12 * n + 2 * arcs) + 50 * n + 5 * arcs + 6 * trees * n)
