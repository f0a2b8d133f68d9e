"""What the search calls to find cuts. Every cut returned is admissible."""

import numpy as np

from bounds.instance import Floats, Instance, Sides, Stop, never
from heuristics.repair import repair
from heuristics.tabu import tabu
from heuristics.theorem3 import quantile_cut

WORK_PER_SECOND = 5e7
POLISH_WORK = 5000


def first_cut(instance: Instance, seed: int, stop: Stop = never) -> Sides | None:
    """A good cut at little cost, or None if the balance rule was not met."""
    return improve(instance, None, 1e-3, seed, stop)


def polish(instance: Instance, point: Floats | Sides, seed: int) -> Sides | None:
    """Round a point at the weighted quantile, search briefly, and repair the balance."""
    rng = np.random.default_rng(seed)
    return repair(instance, tabu(instance, quantile_cut(instance, point), POLISH_WORK, rng))


def improve(
    instance: Instance, best: Sides | None, effort: float, seed: int, stop: Stop = never
) -> Sides | None:
    """The best of `best` and the cuts found in about `effort` seconds, counted by work."""
    rng = np.random.default_rng(seed)
    work = POLISH_WORK + min(10 * len(instance.head), 10**6)
    for _ in range(1 + int(effort * WORK_PER_SECOND / work)):
        start = quantile_cut(instance, rng.normal(size=instance.n))
        sides = repair(instance, tabu(instance, start, work, rng))
        if sides is not None and (best is None or instance.cut(sides) < instance.cut(best)):
            best = sides
        if stop():
            break
    return best
