"""Rough cuts from the graph's slowest vibrations, which no coarsening has biased.

A random vector is averaged over neighbours again and again, with momentum, which leaves a mixture
of the lowest eigenvectors. Its amplitude is then raised against walls at -1 and 1. That turns it
towards the mixture most like a cut, where a single eigenvector may lie between two good cuts.
"""

import numpy as np

from bounds.instance import Instance, Sides
from heuristics.effort import Effort
from heuristics.spectral.theorem3 import quantile_cut

WAVES = 8  # at once they cost about as much as three alone
STEPS = 200  # with this momentum, enough to cross a graph whose cuts are thick
MOMENTUM = 0.9
AMPLITUDE = 0.3, 1.0  # root mean square: from hardly touching the walls to lying against them


def wave_work(instance: Instance) -> float:
    return STEPS * (len(instance.head) / 2 + 6 * instance.n)


def wave_cut(instance: Instance, effort: Effort) -> Sides:
    """The least quantile cut of a few waves."""
    from scipy import sparse  # slow to import

    shares = (instance.weight / instance.degree[instance.tail]).astype(np.float32)
    average = sparse.csr_matrix((shares, instance.head, instance.start), (instance.n, instance.n))
    even = np.full(instance.n, 1 / instance.n, np.float32)
    fixed = np.flatnonzero(instance.fixed)
    waves = previous = effort.rng.standard_normal((instance.n, WAVES), np.float32) / 100
    for amplitude in np.linspace(*AMPLITUDE, STEPS, dtype=np.float32):
        if effort.stop():
            break
        moved = average @ waves + MOMENTUM * (waves - previous)
        moved -= even @ moved
        moved *= amplitude / np.sqrt(even @ (moved * moved) + 1e-30)
        moved[fixed] = instance.fixed[fixed, None]
        previous, waves = waves, moved.clip(-1, 1)
    effort.spend(wave_work(instance))
    return min((quantile_cut(instance, wave) for wave in waves.T), key=instance.cut)
