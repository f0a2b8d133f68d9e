"""The QP of the Luz bound to full accuracy, by a primal-dual interior-point method.

It takes a few dozen factorisations whatever the condition, where the solvers of `qp` may stall.
"""

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from bounds.instance import Floats
from bounds.spectral.qp import BoxQP

MOST_STEPS = 60
SMALLEST_GAP = 1e-13
"""For each variable, as a share of the largest coefficient. Rounding allows little less."""
TO_THE_BOUNDARY = 0.995
SIGNS = np.array([[1.0], [-1.0]])
"""The box is 1 + x >= 0 and 1 - x >= 0."""


def solve_by_interior_point(qp: BoxQP) -> Floats:
    """Mehrotra's predictor and corrector. One more variable s makes the row w'x + ds = k."""
    scale = max(np.abs(qp.a).max(), np.abs(qp.b).max()) or 1.0
    a, b = np.pad(qp.a / scale, (0, 1)), np.append(qp.b / scale, 0.0)
    heaviest = max(qp.w.max(), qp.d, 1.0)
    w, k = np.append(qp.w, qp.d) / heaviest, qp.k / heaviest
    x, price = np.zeros(len(w)), 0.0
    slack, dual = np.ones((2, len(w))), np.ones((2, len(w)))

    for _ in range(MOST_STEPS):
        if (gap := (slack * dual).mean()) < SMALLEST_GAP:
            break
        newton = _Newton(a, w, slack, dual, np.append(-a @ x - b - price * w, k - w @ x))
        _, _, d_slack, d_dual = newton.step(np.zeros_like(slack))
        predicted = ((slack + d_slack) * (dual + d_dual)).mean()
        d_x, d_price, d_slack, d_dual = newton.step(predicted**3 / gap**2 - d_slack * d_dual)
        x, price, slack, dual = x + d_x, price + d_price, slack + d_slack, dual + d_dual
    return x[:-1]


class _Newton:
    """The optimality conditions, linearised at one point and factorised."""

    def __init__(self, a: Floats, w: Floats, slack: Floats, dual: Floats, residual: Floats) -> None:
        self._slack, self._dual, self._residual = slack, dual, residual
        system = np.pad(a + np.diag((dual / slack).sum(0)), (0, 1))
        system[-1, :-1] = system[:-1, -1] = w
        system[-1, -1] = not w.any()  # no row, no price
        self._factors = lu_factor(system, overwrite_a=True, check_finite=False)

    def step(self, aim: Floats) -> tuple[Floats, float, Floats, Floats]:
        """Towards slack * dual = aim, as far as both stay positive."""
        slack, dual = self._slack, self._dual
        pull = np.append((SIGNS * aim / slack).sum(0), 0.0)
        solution = lu_solve(self._factors, self._residual + pull, check_finite=False)
        d_slack = SIGNS * solution[:-1]
        d_dual = (aim - dual * d_slack) / slack - dual
        steepest = max((-d_slack / slack).max(), (-d_dual / dual).max())
        length = TO_THE_BOUNDARY / max(steepest, TO_THE_BOUNDARY)
        return length * solution[:-1], length * solution[-1], length * d_slack, length * d_dual
