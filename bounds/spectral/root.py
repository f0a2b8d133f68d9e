"""The Luz bound at the root, for three choices of multipliers."""

from functools import partial

import numpy as np

from bounds.instance import Floats, Instance, Stop, never
from bounds.spectral.assessment import STEPS, begin, settle
from bounds.spectral.luz import relax
from bounds.spectral.optimiser import Optimiser
from bounds.spectral.qp import solve_by_gradient
from bounds.spectral.subproblem import NO_CAP

SETTLING_STEPS = 25
MOST_ROUNDS = 200
TOLERANCE = 1e-6
"""The optimiser has converged when ten rounds move it by less than this of the total row scale."""
QP_STEPS = 2000
QP_CELLS = 5 * 10**8
"""Steps times n^2 that take about 0.2 s. The QP cannot be stopped."""


def root_bounds(instance: Instance, stop: Stop = never) -> tuple[float, float, float]:
    """At l = 0, at the best l, and with triangles as well. Each is valid even if stopped."""
    if instance.fixed.all():
        cut = float(instance.cut(instance.fixed))
        return cut, cut, cut
    optimiser = begin(instance, instance.fixed, NO_CAP, None, np.random.default_rng(0))
    solve = partial(solve_by_gradient, steps=min(QP_STEPS, QP_CELLS // instance.n**2))
    plain = best = relax(optimiser.node, optimiser.node.unperturbed(), solve).bound
    if not stop():
        _converge(optimiser, False, stop)
        best = max(plain, relax(optimiser.node, optimiser.multipliers(), solve).bound)
    if stop():
        return plain, best, best
    _converge(optimiser, True, stop)
    settle(optimiser, MOST_ROUNDS // 10, SETTLING_STEPS, stop)
    return plain, best, max(best, relax(optimiser.node, optimiser.multipliers(), solve).bound)


def best_diagonal(instance: Instance) -> Floats:
    """The l that maximises the Luz bound, to the optimiser's accuracy."""
    shift = np.zeros(instance.n)
    if not instance.fixed.all():
        optimiser = begin(instance, instance.fixed, NO_CAP, None, np.random.default_rng(0))
        _converge(optimiser, False, never)
        shift[optimiser.node.free] = -4 * optimiser.multipliers().diagonal[1:]
    return np.nan_to_num(shift - shift.mean())


def _converge(optimiser: Optimiser, triangles: bool, stop: Stop) -> None:
    estimates = [optimiser.descend(SETTLING_STEPS)]
    tolerance = TOLERANCE * optimiser.row_scale.sum()
    while len(estimates) < MOST_ROUNDS and not stop():
        if triangles:
            optimiser.separate(3)
            optimiser.descend(STEPS)
        estimates.append(optimiser.descend(SETTLING_STEPS))
        if len(estimates) > 10 and np.ptp(estimates[-10:]) < tolerance:
            break
