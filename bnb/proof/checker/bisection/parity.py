"""Parity: in the degrees of V1, a cut edge counts once and an inner one twice."""

import math

from bnb.proof.checker.statement import Statement, totals


def lowered(problem: Statement, target: int) -> int:
    """The least bound which, with parity, shows that no cut is below `target`."""
    unit = math.gcd(*problem.weight.tolist()) or 1
    odd = totals(len(problem.mass), problem.ends.ravel(), (problem.weight // unit).repeat(2)) % 2
    in_one, is_free = problem.fixed > 0, problem.fixed == 0
    step, residue = 2 * unit, int(odd[in_one].sum()) * unit
    if odd[is_free].any():
        mass, held = problem.mass[is_free], int(problem.mass[in_one].sum())
        grain = math.gcd(*mass.tolist()) or 1
        least, most = -((held - problem.low) // grain), (problem.high - held) // grain
        if least >= most and (odd[is_free] == mass // grain % 2).all():
            residue += most * unit  # the free vertices in V1 have `most` grains, if any can
        else:
            step = unit
    return target - (target - 1 - residue) % step
