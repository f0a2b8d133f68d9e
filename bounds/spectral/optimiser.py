"""One node's multipliers: taken from the parent, improved by steps, renewed by separation."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.compiled.simd import LANES, Singles, aligned
from bounds.evidence import Multipliers
from bounds.instance import Floats, Ints, Sides
from bounds.spectral import cliques, costs
from bounds.spectral.cliques import WIDTH, Cliques
from bounds.spectral.lbfgs import Memory
from bounds.spectral.lowrank import Model, Point, descend, lay_out
from bounds.spectral.subproblem import Subproblem

# Penalties are in units of the row scale. All were tuned together on generated graphs.
BALANCE_PENALTY = 4.5
TRIANGLE_PENALTY = 0.55
LARGER_PENALTY = 0.95
CLIQUE_CURVATURE = 0.5
"""How much of a clique's penalty each member feels as curvature."""
EVENNESS = 0.66
"""A row's scale grows with this power of its norm: cliques tie light rows to heavy ones."""
LEAST_ROW_SCALE = 0.06
"""As a share of the mean, so that an isolated vertex takes finite steps."""
HEAVY_ROW_SCALE, FIXED_ROW_SCALE = 0.2, 1.5
"""The balance rule pulls on a variable in proportion to its mass. This is added for each mean mass
of a heavy vertex, and of variable 0, which carries the difference between unequal sides."""
JITTER = 0.035
"""Added to a parent's vectors, so that a child can use dimensions that the parent gave up."""
NEGLIGIBLE = 1e-3
"""A dimension that holds less than this share of the vectors' squared length is not in use."""
SPARE_RANK = 4
MOST_RANK = 128
"""With too few dimensions the steps stall short of a dual solution, and nodes fail to close."""
SLACKS = 2
"""A window |u'z| <= d is an equation with two more unit vectors of weight d / 2."""


class WarmStart(NamedTuple):
    free: Ints
    vectors: Singles
    row_dual: Singles
    cliques: Cliques
    gamma: Singles

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)

    def at(self, sides: Sides) -> "WarmStart":
        """The same with the newly fixed vertices merged into variable 0."""
        side = sides[self.free]
        stays = side == 0
        rows = np.concatenate([[True], stays, [True] * SLACKS])
        vectors, row_dual = self.vectors[rows], self.row_dual[rows]
        vectors[0] += side @ self.vectors[1:-SLACKS]
        row_dual[0] += side @ self.row_dual[1:-SLACKS]
        names = np.concatenate([[1], np.where(stays, stays.cumsum() + 1, side)])
        renamed = cliques.renamed(self.cliques, self.gamma, names)
        return WarmStart(self.free[stays], vectors, row_dual, *renamed)


class Optimiser:
    def __init__(
        self, node: Subproblem, scale: float, warm: WarmStart | None, rng: np.random.Generator
    ) -> None:
        """`scale` is the heaviest edge: dividing by it keeps float32 in range."""
        self.node, self.scale, self.rng = node, scale, rng
        self.is_cold = warm is None
        self.work = 0.0
        """Nominal seconds spent."""
        self._trace = float(node.matrix.trace())
        u = np.concatenate([node.u, [node.d / SLACKS] * SLACKS])
        self._length = max(float(np.sqrt(u @ u)), 1.0)
        self._model = _model(node.matrix, u / self._length, scale)
        rank = LANES if warm is None else warm.vectors.shape[1]
        self._memory = Memory.of_shape(len(u), rank)
        self._update = False  # there is no point yet to read multipliers from

        vectors, row_dual = aligned(len(u), rank), np.zeros(len(u), np.float32)
        vectors[:] = rng.random(vectors.shape, np.float32) - 0.5
        if warm is None:
            self._adopt(np.zeros((0, WIDTH), np.int16), np.zeros(0, np.float32))
        else:
            vectors *= JITTER * (LANES / rank) ** 0.5
            vectors += warm.vectors
            row_dual += warm.row_dual * self._length
            self._adopt(warm.cliques, warm.gamma)
        vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
        square = aligned(len(u) + rank, len(u))
        self._point = Point(
            vectors, row_dual, np.zeros_like(row_dual), square[:-rank], square[-rank:]
        )

    @property
    def vectors(self) -> Singles:
        return self._point.vectors[:-SLACKS]

    @property
    def row_scale(self) -> Floats:
        """Of each variable, in units of cut weight."""
        return self.scale * self._model.row_scale[:-SLACKS].astype(np.float64)

    def descend(self, steps: int, update: bool = True) -> float:
        """Return an estimate, from above, of the bound that these multipliers would prove."""
        n, rank = self._point.vectors.shape
        self.work += costs.descent(steps, n, rank, len(self._terms.owner))
        update, self._update = update and self._update, True
        value = descend(self._model, self._terms, self._point, self._memory, steps, update)
        return self._trace + self.scale * value

    def soften(self, factor: float) -> None:
        """Lower the cliques' penalties until the next separation, so that the steps converge."""
        self._terms.penalty[:] *= factor

    def separate(self, width: int) -> None:
        """Drop the cliques that have no multiplier, and add violated ones up to this size."""
        self.work += costs.separation(len(self.vectors), cliques.SEEDS, len(self._cliques))
        gamma = self._terms.gamma
        self._adopt(*cliques.renewed(self.vectors, self._cliques, gamma, width, self.rng))

    def _adopt(self, chosen: Cliques, gamma: Singles) -> None:
        penalties = np.array([TRIANGLE_PENALTY] * 2 + [LARGER_PENALTY] * (WIDTH // 2 - 1))
        self._cliques = chosen
        self._terms = lay_out(self._model, chosen, gamma, penalties, CLIQUE_CURVATURE)

    def multipliers(self) -> Multipliers:
        """The dual solution that stationarity gives at the last point."""
        node, point, u = self.node, self._point, self._model.u
        chosen, gamma, members = _in_use(self._cliques, self._terms.gamma, len(node.u))
        diagonal = node.matrix.diagonal() + self.scale * (point.radial[:-SLACKS] - members)
        rho = 0.0
        if node.d:
            force = (point.row_dual + self._model.balance_penalty * u) @ point.vectors
            rho = self.scale * float(np.sqrt(force @ force)) / (self._length * node.d)
        return Multipliers(diagonal, chosen, gamma * np.float32(self.scale), rho, node.cap)

    def warm_start(self) -> WarmStart:
        vectors, row_dual = _refitted(self._point.vectors), self._point.row_dual / self._length
        chosen, gamma, _ = _in_use(self._cliques, self._terms.gamma, len(vectors))
        return WarmStart(self.node.free, vectors, row_dual, chosen, gamma)


def _refitted(vectors: Singles) -> Singles:
    """The vectors on their principal axes, with room for the dimensions in use and a few more."""
    if not np.isfinite(vectors).all():
        return np.zeros_like(vectors)
    spread, axes = np.linalg.eigh(vectors.T @ vectors)
    used = int((spread > NEGLIGIBLE * len(vectors)).sum())
    refitted = aligned(len(vectors), min(used + SPARE_RANK, MOST_RANK))
    kept = min(refitted.shape[1], len(axes))
    refitted[:, :kept] = vectors @ axes[:, -kept:]
    return refitted


def _model(matrix: Floats, u: Floats, scale: float) -> Model:
    n = len(u)
    upper, norms = aligned(n, n), np.zeros(n)
    masses = np.zeros(n)
    masses[1:-SLACKS] = u[1:-SLACKS]
    _split(matrix, 1 / scale, masses / (np.sqrt(masses @ masses) + 1e-30), upper, norms)
    mean = norms.sum() / len(matrix) + 1e-9
    row_scale = mean * ((norms / mean) ** EVENNESS + LEAST_ROW_SCALE)
    heft = np.abs(u) / (masses.sum() / (len(matrix) - 1) if masses.any() else 1.0)
    row_scale[0] += mean * FIXED_ROW_SCALE * heft[0]
    row_scale[1:] += mean * HEAVY_ROW_SCALE * np.maximum(heft[1:] - 1, 0)
    row_scale[-SLACKS:] = mean * (heft[-1] + 1e-3)  # like a vertex of that weight
    penalty = BALANCE_PENALTY / (float(u @ (u / row_scale)) + 1e-9)
    return Model(upper, u.astype(np.float32), row_scale.astype(np.float32), penalty)


@kernel
def _in_use(every: Cliques, gamma: Singles, order: int) -> tuple[Cliques, Singles, Floats]:
    """The cliques that have a multiplier, those multipliers, and their sum at each variable."""
    count = 0
    for t in range(len(gamma)):
        count += gamma[t] > 0
    chosen, positive = np.empty((count, WIDTH), np.int16), np.empty(count, np.float32)
    sums, count = np.zeros(order + 1), 0
    for t in range(len(gamma)):
        if gamma[t] > 0:
            for p in range(WIDTH):
                chosen[count, p] = every[t, p]
                sums[abs(every[t, p])] += gamma[t]
            positive[count] = gamma[t]
            count += 1
    return chosen, positive, sums[1:]


@kernel
def _split(matrix: Floats, factor: float, u: Floats, upper: Singles, norms: Floats) -> None:
    """Write the part above the diagonal, and each row's norm without the diagonal.

    The part of the matrix along uu' is constant where the balance holds, so the norms leave it out.
    """
    along = 0.0
    for i in range(len(matrix)):
        for j in range(i + 1, len(matrix)):
            entry = factor * matrix[i, j]
            upper[i, j] = entry
            norms[i] += entry * entry
            norms[j] += entry * entry
            along += 2 * entry * u[i] * u[j]
    for i in range(len(matrix)):
        norms[i] = np.sqrt(max(norms[i] - along * u[i] * along * u[i], norms[i] / 16))
