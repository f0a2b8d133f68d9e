"""Two solvers for the convex QP of the Luz bound. Only their point is used, never their value."""

from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import helper, kernel
from bounds.instance import Floats, Stop, never

HIGHS_ITERATIONS = 20
"""Per variable. The active-set method can cycle on a singular Hessian, and ours always is."""
HIGHS_SECONDS = 10.0
"""Ends a QP of a thousand variables on a cluster's worker, which nobody can tell to stop."""
PROJECTION_STEPS = 30
"""Newton's method on a piecewise linear function needs a handful; bisection, its guard, more."""


class BoxQP(NamedTuple):
    """Minimise x'Ax + 2b'x over -1 <= x <= 1 and |w'x - k| <= d. It is convex on that set."""

    a: Floats
    b: Floats
    w: Floats
    k: float
    d: float
    curvature: float
    """At least the largest eigenvalue of A along the feasible directions."""


def solve_reduced(qp: BoxQP, stop: Stop = never) -> Floats:
    """Luz (2003), problem (17), by HiGHS: the heaviest variable is eliminated through the row.

    A window has no equation to eliminate by, so there the row stays as a range.
    """
    if qp.d > 0 or not qp.w.any():
        heaviest = max(qp.w.max(), 1.0)
        return _highs(qp.a, qp.b, qp.w / heaviest, qp.k / heaviest, qp.d / heaviest, stop)
    first = int(qp.w.argmax())
    offset = np.zeros(len(qp.w))  # the paper's a
    offset[first] = qp.k / qp.w[first]
    basis = np.delete(np.eye(len(qp.w)), first, axis=1)  # the paper's W
    basis[first] = -np.delete(qp.w, first) / qp.w[first]
    linear = basis.T @ (qp.a @ offset + qp.b)
    hessian = basis.T @ qp.a @ basis
    return offset + basis @ _highs(hessian, linear, -basis[first], offset[first], 1, stop)


def _highs(a: Floats, b: Floats, w: Floats, k: float, d: float, stop: Stop) -> Floats:
    """The same form with A positive semidefinite. On failure, any point will do."""
    import highspy

    def interrupt(_kind: Any, _message: str, _state: Any, reply: Any, _data: Any) -> None:
        reply.user_interrupt = stop()

    n = len(w)
    scale = max(np.abs(a).max(initial=0), np.abs(b).max(initial=0))
    if scale == 0 or stop():
        return np.zeros(n)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("qp_iteration_limit", HIGHS_ITERATIONS * (n + 10))
    highs.setOptionValue("time_limit", HIGHS_SECONDS)
    highs.setCallback(interrupt, None)
    highs.startCallback(highspy.cb.HighsCallbackType.__members__["kHighsCallbackQpInterrupt"])
    columns = np.arange(n, dtype=np.int32)
    highs.addVars(n, -np.ones(n), np.ones(n))
    highs.changeColsCost(n, columns, b / scale)
    highs.addRow(k - d, k + d, n, columns, w)
    column, row = np.triu_indices(n)
    start = np.searchsorted(column, columns).astype(np.int32)
    triangular = highspy.HessianFormat.kTriangular.value
    highs.passHessian(n, len(row), triangular, start, row.astype(np.int32), a[row, column] / scale)
    highs.run()
    point = np.array(highs.getSolution().col_value)
    return point if len(point) == n and np.isfinite(point).all() else np.zeros(n)


def solve_by_gradient(qp: BoxQP, steps: int, start: Floats | None = None) -> Floats:
    """Accelerated projected gradient steps, compiled. It ends early once the point is at rest."""
    x = np.zeros(len(qp.w)) if start is None else start.astype(np.float64)
    _accelerate(qp, x, np.zeros((3, len(x))), steps)
    return x


@kernel
def _accelerate(qp: BoxQP, x: Floats, scratch: Floats, steps: int) -> None:
    ahead, aim, moved = scratch[0], scratch[1], scratch[2]
    n = len(x)
    shift = _project(qp, x, 0.0, ahead)
    age = 0
    for _ in range(steps):
        for i in range(n):
            aim[i] = ahead[i] - qp.b[i] / qp.curvature
        for j in range(n):
            share = ahead[j] / qp.curvature
            for i in range(n):
                aim[i] -= qp.a[j, i] * share
        shift = _project(qp, aim, shift, moved)
        uphill = change = 0.0
        for i in range(n):
            uphill += (ahead[i] - moved[i]) * (moved[i] - x[i])
            change += abs(ahead[i] - moved[i])
        age = 0 if uphill > 0 else age + 1
        for i in range(n):
            ahead[i] = moved[i] + age / (age + 3) * (moved[i] - x[i])
            x[i] = moved[i]
        if change < 1e-12:
            break


@helper
def _project(qp: BoxQP, point: Floats, shift: float, out: Floats) -> float:
    """Write the nearest feasible point, clip(point - shift * w). `shift` is a guess at it."""
    below, above = -np.inf, np.inf
    shift = 0.0 if qp.d > 0 else shift
    for _ in range(PROJECTION_STEPS):
        excess, slope, squares = -qp.k, 0.0, 0.0
        for i in range(len(point)):
            value = point[i] - shift * qp.w[i]
            out[i] = min(max(value, -1.0), 1.0)
            excess += qp.w[i] * out[i]
            squares += qp.w[i] * qp.w[i]
            slope += qp.w[i] * qp.w[i] * (abs(value) < 1)
        if shift == 0 and abs(excess) <= qp.d:
            break
        excess -= qp.d if shift > 0 or (shift == 0 and excess > 0) else -qp.d
        if excess * excess <= 1e-26 * squares or squares == 0:
            break
        below, above = (shift, above) if excess > 0 else (below, shift)
        shift += excess / slope if slope > 0 else np.sign(excess) * (abs(shift) + squares**-0.5)
        if not below < shift < above:
            shift = (below + above) / 2
    return shift
