"""Simulated annealing, for borders so long that choosing the best move each time is too slow.

Every sweep offers each vertex a change of sides. A spring stands in for the balance rule.

`multiway/annealing.py` can anneal two parts too. This one is here for speed: in equal time it cuts
1 to 6 % less on social networks and circuits, and about the same on meshes.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Floats, Instance, Ints, Sides
from heuristics.effort import Effort
from heuristics.local_search.repair import gains

HOTTEST = 0.08, 0.6  # of the mean degree: from smoothing a border to melting it
COLDEST = 0.15  # of the mean edge weight: hardly a move goes uphill
FEWEST_SWEEPS = 25  # a faster cooling is a greedy search
SPRING = 0.003  # edges for the squared miss in vertices: single moves barely feel it
FROZEN = 8  # a move that costs this many temperatures is not worth a random number
SLICE_ARCS = 10_000_000  # swept between two looks at `stop`


class _State(NamedTuple):
    sides: Sides
    gain: Ints
    spring: float
    seed: int


def anneal(instance: Instance, sides: Sides, sweeps: float, effort: Effort) -> Sides:
    """Heat `sides` and cool them. The result is nearly balanced, and may cut more."""
    arcs, weight = len(instance.head), float(np.abs(instance.weight).sum())
    if arcs == 0:
        return sides
    affordable = effort.work_left / (instance.n + arcs / 4)
    sweeps = int(max(min(sweeps, affordable), FEWEST_SWEEPS))
    hottest = effort.scale(*HOTTEST) * weight / instance.n
    temperatures = np.linspace(hottest, COLDEST * weight / arcs, sweeps)
    spring = SPRING * weight / arcs / (instance.mass.mean() or 1) ** 2
    sides = sides.copy()
    gain = gains(instance, sides)
    for stretch in np.array_split(temperatures, sweeps * arcs // SLICE_ARCS + 1):
        if effort.stop():
            break
        state = _State(sides, gain, spring, int(effort.rng.integers(2**62)))
        effort.spend(_sweep(instance, state, stretch))
    return sides


@kernel
def _sweep(instance: Instance, state: _State, temperatures: Floats) -> float:
    """One sweep of the heat bath at each temperature. Returns the work."""
    sides, gain, spring, random = state
    mass, work = 0, 0.0
    for v in range(len(sides)):
        mass += instance.mass[v] * (sides[v] > 0)
    for temperature in temperatures:
        work += len(sides) / 3
        miss = float(max(instance.low - mass, mass - instance.high, 0))
        for v in range(len(sides)):
            moved = mass - sides[v] * instance.mass[v]
            new_miss = float(max(instance.low - moved, moved - instance.high, 0))
            rise = spring * (new_miss * new_miss - miss * miss) - gain[v]
            if rise > FROZEN * temperature or instance.fixed[v]:
                continue
            random = random * 6364136223846793005 + 1442695040888963407
            work += 2
            if (random >> 32 & 0xFFFFFFFF) * (1 + np.exp(rise / temperature)) < 2.0**32:
                side = sides[v]
                mass, miss, sides[v], gain[v] = moved, new_miss, -side, -gain[v]
                for arc in range(np.uint64(instance.start[v]), np.uint64(instance.start[v + 1])):
                    u = np.uint64(instance.head[arc])
                    gain[u] += 2 * instance.weight[arc] * side * sides[u]
                work += (instance.start[v + 1] - instance.start[v]) / 6
    return work
