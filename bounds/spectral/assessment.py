"""The Luz bound with optimised multipliers: how long to work on a node, and what it then proves."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from bounds.evidence import Multipliers
from bounds.instance import Floats, Instance, Sides, Stop
from bounds.pruning import closes
from bounds.spectral import costs
from bounds.spectral.cliques import WIDTH
from bounds.spectral.luz import Relaxation, relax
from bounds.spectral.optimiser import Optimiser, WarmStart
from bounds.spectral.qp import solve_by_gradient
from bounds.spectral.subproblem import Subproblem, is_definite, restrict

# A round separates cliques and then updates the multipliers twice. Tuned on generated graphs.
UPDATES = 2
STEPS = 6
FIRST_STEPS = 12
TRIANGLE_ROUNDS = 3
"""From a cold start, larger cliques wait this long: triangles are cheaper while they last."""
MOST_ROUNDS = 40


class StallRule(NamedTuple):
    """After `rounds`, branch as soon as `lookahead` more at the present slope would not prune."""

    rounds: int
    lookahead: float


WARM = StallRule(3, 5.5)
COLD = StallRule(8, 11.0)

# The safe bound lags the estimate until the steps converge, so they are polished before a test.
LAG = 0.007
"""The lag that a brief polish leaves, as a share of the total row scale."""
LAG_GROWTH = 1.8
"""After a failed test, ask for this much more room before the next."""
SOFTENING = 0.33
POLISH_STEPS = 18
POLISHES = 10
DISTANT, DISTANT_POLISHES = 4.0, 3
"""A node this many row scales from closing is polished too: its bound may be the one reported."""
QP_STEPS = 20
"""The QP starts from the vectors' own point, which is near its optimum."""


class Assessment(NamedTuple):
    bound: float
    multipliers: Multipliers
    """Those that prove `bound`."""
    work: float
    branching: "Branching | None"
    """None if the node is closed."""


class Branching(NamedTuple):
    """What the search needs in order to go on below a node."""

    relaxation: Relaxation
    fractional: Floats
    """Each free vertex's side in the relaxation, from -1 for V2 to 1 for V1."""
    sample: Floats
    """A random projection of the vectors, to be rounded to a cut."""
    row_scale: Floats
    shortfall: float
    """How far the estimate is from closing the node."""
    warm: WarmStart
    exhausted: bool
    """False if the work was cut short, so that the node is better continued than branched."""


def begin(
    instance: Instance, sides: Sides, cap: int, warm: WarmStart | None, rng: np.random.Generator
) -> Optimiser:
    scale = float(np.abs(np.minimum(instance.weight, cap)).max(initial=1))
    start = None if warm is None else warm.at(sides)
    return Optimiser(Subproblem.at(instance, sides, cap), scale, start, rng)


def assess(
    optimiser: Optimiser, cutoff: int, patient: bool, allowance: float, stop: Stop, move: bool
) -> Assessment:
    """Raise the bound until it closes the node, stalls, or has used `allowance` seconds of work."""
    goal, rule = cutoff - 1, COLD if patient else WARM
    lag = LAG * optimiser.row_scale.sum()
    if optimiser.is_cold:
        optimiser.descend(FIRST_STEPS)
    estimates = [optimiser.descend(FIRST_STEPS)]
    while True:
        exhausted = _has_stalled(estimates, goal + lag, rule)
        surplus = estimates[-1] - goal
        # A node that holds an optimum never gets past the cutoff, so being near it is enough.
        if surplus > lag or (surplus > 0 and exhausted) or abs(surplus - 1) < 0.3:
            if proved := _confirm(optimiser, cutoff, stop):
                return proved
            lag = LAG_GROWTH * max(lag, surplus)
        # A first visit reports early. A later one goes on until it can tell that it has stalled.
        may_pause = optimiser.is_cold or len(estimates) > rule.rounds
        if exhausted or (may_pause and optimiser.work > allowance) or stop():
            break
        optimiser.separate(3 if optimiser.is_cold and len(estimates) <= TRIANGLE_ROUNDS else WIDTH)
        for _ in range(UPDATES):
            estimate = optimiser.descend(STEPS)
        estimates.append(estimate)
    return _conclude(optimiser, cutoff, goal - estimates[-1], exhausted, stop, move)


def _has_stalled(estimates: list[float], goal: float, rule: StallRule) -> bool:
    rounds = len(estimates) - 1
    if rounds < rule.rounds:
        return False
    back = min(rounds, max(2, rounds // 4))
    slope = (estimates[-1] - estimates[-1 - back]) / back
    return rounds >= MOST_ROUNDS or not estimates[-1] + rule.lookahead * slope >= goal


def settle(optimiser: Optimiser, polishes: int, steps: int, stop: Stop) -> None:
    """Let the steps converge after one last update, so that the safe bound catches up."""
    optimiser.soften(SOFTENING)
    for attempt in range(polishes):
        if not stop():
            optimiser.descend(steps, update=attempt == 0)


def _confirm(optimiser: Optimiser, cutoff: int, stop: Stop) -> Assessment | None:
    """Polish, and try to close the node by a Cholesky factorisation, which spares it the QP."""
    enough = math.nextafter(float(cutoff - 1), math.inf)
    order = len(optimiser.vectors)
    optimiser.soften(SOFTENING)
    for attempt in range(POLISHES):
        if stop() or not closes(optimiser.descend(POLISH_STEPS, update=attempt == 0), cutoff):
            break
        optimiser.work += costs.cholesky(order)
        proof = proves(optimiser.node, optimiser.multipliers(), optimiser.row_scale, enough)
        if proof is not None:
            return Assessment(enough, proof, optimiser.work + costs.NODE, None)
    return None


def proves(
    node: Subproblem, multipliers: Multipliers, shares: Floats, bound: float
) -> Multipliers | None:
    """Multipliers that prove this bound, if lowering the diagonal in these shares gives some.

    What the constant has to spare is spent on making S positive definite along the balance row.
    Then z'Sz >= 0. This never exceeds the Luz bound at the multipliers returned.
    """
    perturbed = node.perturbed(multipliers)
    spare = perturbed.constant - bound
    spare -= perturbed.margin(abs(spare) + abs(bound))
    if not spare > 0:
        return None
    matrix, lift = perturbed.matrix, spare / shares.sum() * shares
    matrix.ravel()[:: len(matrix) + 1] += lift
    if node.d == 0:
        restrict(matrix, node.u, perturbed.size / len(matrix) + spare)
    return (
        multipliers._replace(diagonal=multipliers.diagonal - lift) if is_definite(matrix) else None
    )


def _conclude(
    optimiser: Optimiser, cutoff: int, shortfall: float, exhausted: bool, stop: Stop, move: bool
) -> Assessment:
    """The Luz bound at the multipliers reached."""
    vectors, row_scale = optimiser.vectors, optimiser.row_scale[1:]
    if shortfall > DISTANT * row_scale.mean():
        settle(optimiser, DISTANT_POLISHES, POLISH_STEPS, stop)
    warm = optimiser.warm_start()
    fractional = np.nan_to_num(vectors[1:] @ vectors[0]).astype(np.float64)
    solve = partial(solve_by_gradient, steps=QP_STEPS, start=fractional)
    relaxation = relax(optimiser.node, optimiser.multipliers(), solve, move)
    work = optimiser.work + 2 * costs.NODE + costs.relaxation(len(vectors))
    branching = None
    if not closes(relaxation.bound, cutoff):
        normal = vectors[0] + optimiser.rng.normal(0, 0.5, vectors.shape[1])
        sample = np.nan_to_num(vectors[1:] @ normal)
        branching = Branching(relaxation, fractional, sample, row_scale, shortfall, warm, exhausted)
    return Assessment(relaxation.bound, relaxation.multipliers, work, branching)
