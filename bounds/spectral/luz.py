"""The Luz bound at a node, evaluated safely, and the point of his Theorem 3.

C. J. Luz, "The graph bisection minimization problem", Investigação Operacional 23 (2003) 85-101.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.evidence import Multipliers
from bounds.instance import Floats, Instance
from bounds.spectral.qp import BoxQP, solve_by_gradient
from bounds.spectral.subproblem import Subproblem, restrict

TOUCHING = 1 - 1e-7
"""A component this near to +-1 is on the box: HiGHS's feasibility tolerance."""
OUTSIDE = 1e-10
"""A point that misses the box or the row by no more than this share counts as feasible."""
HEURISTIC_STEPS = 100
"""The heuristic only sorts the point, so a rough one serves."""
LARGEST_SIZE = 1e150
"""Of the terms of a bound. Their squares must not overflow."""


class Relaxation(NamedTuple):
    bound: float
    """Valid, rounding errors included. Minus infinity after numerical trouble."""
    point: Floats
    """The free vertices' values; after Theorem 3's move, if that was asked for."""
    freed: int
    """The component of `point` that Theorem 3 puts at +-1."""
    multipliers: Multipliers
    """The given ones with the QP's own folded in, so that an eigenvalue alone shows `bound`."""
    slack: float = np.inf
    """How far `bound` may lie below the QP's minimum, by a poor point and by the margins."""


def relax(
    node: Subproblem,
    multipliers: Multipliers,
    solve: Callable[[BoxQP], Floats],
    move: bool = False,
) -> Relaxation:
    """Luz (2003), Theorem 2, for the objective that the multipliers perturb.

    With f that objective and lam its least curvature along the balance row, f(x) + lam (m - x'x)
    is convex on the row and equals f on signs. Its tangent at any point of the row lies below it,
    so the bound holds however poor a point `solve` returns.
    """
    perturbed = node.perturbed(multipliers)
    matrix, w, k, d = perturbed.matrix, node.u[1:], -node.u[0], node.d
    m = len(w)
    if not perturbed.size < LARGEST_SIZE:
        return Relaxation(-np.inf, np.zeros(m), 0, multipliers)
    on_row = d == 0 and bool(w.any())

    least, largest, direction = _curvatures(matrix[1:, 1:], w if on_row else None, move)
    lam = least - perturbed.margin() / m
    qp = BoxQP(matrix[1:, 1:] - lam * np.eye(m), matrix[0, 1:], w, k, d, largest - lam + 1e-100)
    x = np.clip(np.nan_to_num(solve(qp)), -1, 1)
    if on_row:
        x += (k - w @ x) / (w @ w) * w

    bent = qp.a @ x
    slope = 2 * (bent + qp.b)
    price = _row_price(slope, w, k, d)
    reduced = np.abs(slope - price * w)
    value = perturbed.constant + matrix[0, 0] + lam * m - x @ bent
    at_x = value + slope @ x
    value += price * k - abs(price) * d - reduced.sum()
    rho = abs(price) / (2 * d) if d else 0.0
    size = abs(lam) * m + reduced.sum() + abs(price) * (abs(k) + d + w.sum())
    bound = value - perturbed.margin(size + rho * (node.u @ node.u))

    # On signs 1 +- x_i = (1 +- x_i)^2 / 2, which turns the box multipliers into diagonal ones.
    diagonal = multipliers.diagonal + np.append(0.0, lam - reduced / 2)
    diagonal[0] += value - (perturbed.constant + lam * m - reduced.sum() / 2 - rho * d**2)
    folded = multipliers._replace(diagonal=diagonal, rho=multipliers.rho + rho)
    inside = np.abs(x).max() <= 1 + OUTSIDE and abs(w @ x - k) <= d + OUTSIDE * w.sum()
    slack = float(at_x - bound + perturbed.margin()) if inside else np.inf
    x, freed = _free_a_component(x, direction, reduced) if move else (x, 0)
    return Relaxation(float(bound) if np.isfinite(bound) else -np.inf, x, freed, folded, slack)


def _curvatures(block: Floats, w: Floats | None, vector: bool) -> tuple[float, float, Floats]:
    """The extreme eigenvalues on w'x = 0 or everywhere, and if asked the least one's vector."""
    block = block.copy()
    if w is not None:
        restrict(block, w, 2 * float(np.linalg.norm(block)) + 1e-100)
    values, vectors = np.linalg.eigh(block) if vector else (_eigenvalues(block), block)
    return values[0], values[-2 if w is not None and len(w) > 1 else -1], vectors[:, 0]


@kernel
def _eigenvalues(matrix: Floats) -> np.ndarray:
    """LAPACK's, as in NumPy, whose own call would hold the GIL."""
    return np.linalg.eigvalsh(matrix)


def _row_price(slope: Floats, w: Floats, k: float, d: float) -> float:
    """The row's multiplier when slope'x is minimised over box and row. Any value is valid."""
    heavy = w > 0
    if not heavy.any():
        return 0.0
    ratio, w = slope[heavy] / w[heavy], w[heavy]
    order = ratio.argsort()
    raised = 2 * w[order].cumsum() - w.sum()  # w'x once the cheapest components are at +1
    at_low, at_high = ratio[order[np.minimum(raised.searchsorted([k - d, k + d]), len(w) - 1)]]
    return float(max(at_low, min(at_high, 0.0)))


def _free_a_component(x: Floats, direction: Floats, reduced: Floats) -> tuple[Floats, int]:
    """Luz (2003), Theorem 3: slide along the flat direction until a component reaches +-1."""
    touching = np.abs(x) >= TOUCHING
    if touching.any():
        return x, int(np.where(touching, reduced, -1).argmax())
    with np.errstate(divide="ignore"):
        room = (1 - x * np.sign(direction)) / np.abs(direction)
    freed = int(room.argmin())
    return x + room[freed] * direction, freed


def _shifted(node: Subproblem, shift: Floats | None) -> Multipliers:
    """Those that add diag(shift), the paper's diag(l), to the Laplacian."""
    multipliers = node.unperturbed()
    if shift is not None:
        multipliers.diagonal[1:] = -shift[node.free] / 4
    return multipliers


class Enclosure(NamedTuple):
    """Phi(l) lies between these. Only the first is a bound on the cut."""

    below: float
    above: float


def luz_bound(instance: Instance, shift: Floats | None = None, unit: float = 1.0) -> Enclosure:
    """Phi(l) for l = `shift`, where an edge weighs its integer times `unit`.

    Any multipliers bound the QP's minimum from below, and any feasible point from above.
    """
    from bounds.spectral.interior import solve_by_interior_point  # SciPy is slow to import

    node = Subproblem.at(instance, instance.fixed)
    if not len(node.free):
        return Enclosure(*[instance.cut(instance.fixed) * unit] * 2)
    node = node._replace(matrix=node.matrix * unit)
    relaxation = relax(node, _shifted(node, shift), solve_by_interior_point)
    return Enclosure(relaxation.bound, relaxation.bound + relaxation.slack)


def theorem3_point(instance: Instance, shift: Floats | None = None) -> Floats:
    """An optimum of the QP at l = `shift` that has a free component at +-1."""
    node, point = Subproblem.at(instance, instance.fixed), instance.fixed.astype(np.float64)
    if len(node.free):
        solve = partial(solve_by_gradient, steps=HEURISTIC_STEPS)
        point[node.free] = relax(node, _shifted(node, shift), solve, move=True).point
    return point
