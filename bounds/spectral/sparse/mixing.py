"""Finding the multipliers by the mixing method of Wang, Chang and Kolter. No bound relies on it.

Each sign becomes a unit vector v_i. In turn, each moves to where it makes <C, VV'> + rho |V'u|^2
least. At rest, the forces on the vectors are the multipliers y.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.compiled.simd import LANES, Singles, aligned, load, splat, store, total
from bounds.instance import Floats, Indices, Stop
from bounds.spectral.sparse.form import Form

MOMENTUM = 0.8
"""Each vector overshoots by this share of its move, which saves most of the sweeps."""
SLIP = 0.003
"""The share of the bound that may be lost by taking the balance for a penalty. A larger rho would
lose less, but slow the sweeps."""
PENALTIES = 1e-9, 1e-3, 1.0
"""The least, first and most that rho adds to a diagonal, in mean row scales."""
DAMPING = 0.02
"""The power of its error by which rho moves in a sweep. Faster, it would oscillate."""
CALM_SWEEPS = 3
"""The last sweeps have no momentum, so that the forces can be read."""
LANCZOS_STEPS = 400
"""These find the least eigenvalue to about 1e-4 of the largest."""


class Embedding(NamedTuple):
    vectors: Singles
    rho: float

    @classmethod
    def random(cls, form: Form, rng: np.random.Generator) -> "Embedding":
        vectors = rng.standard_normal((len(form.u), LANES), np.float32)
        return cls(vectors / np.linalg.norm(vectors, axis=1)[:, None], PENALTIES[1] * _unit(form))


class _Rows(NamedTuple):
    start: Indices
    column: Indices
    entry: Singles
    u: Singles


def _unit(form: Form) -> float:
    return float(form.row_scale.sum()) / max(float(form.u[1:] @ form.u[1:]), 1.0)


def mix(form: Form, start: Embedding, sweeps: int, stop: Stop) -> Embedding:
    """Improve a copy. Meanwhile rho moves to the price at which the balance is just met."""
    matrix, unit = form.matrix, _unit(form)
    scale, length = float(form.row_scale.mean()), float(np.sqrt(np.mean(form.u**2))) or 1.0
    indices = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    rows = _Rows(*indices, (matrix.data / scale).astype("f"), (form.u / length).astype("f"))
    vectors, rho = aligned(*start.vectors.shape), start.rho
    vectors[:] = start.vectors
    for left in range(sweeps, 0, -1):
        if stop():
            break
        lively = left > CALM_SWEEPS
        drift, objective = _sweep(rows, vectors, rho * length**2 / scale, MOMENTUM * lively)
        above_floor = max(form.size / 4 + scale * objective, 1e-6 * scale)
        excess = (length * drift) ** 2 / (form.d**2 + SLIP * above_floor / rho)
        if lively:
            rho *= min(max(excess, 0.25), 4) ** DAMPING
            rho = min(max(rho, PENALTIES[0] * unit), PENALTIES[2] * unit)
    return Embedding(vectors, rho)


@kernel
def _sweep(rows: _Rows, vectors: Singles, rho: float, momentum: float) -> tuple[float, float]:
    """Return |V'u|, and about <C, VV'>. Vector 0 stays, as turning all at once changes nothing."""
    drift, objective = splat(0.0), 0.0
    for i in range(len(vectors)):
        drift = drift + rows.u[i] * load(vectors, i)
    for i in range(len(vectors)):
        old, force = load(vectors, i), splat(0.0)
        for k in range(np.uint64(rows.start[i]), np.uint64(rows.start[i + 1])):
            force = force + rows.entry[k] * load(vectors, rows.column[k])
        objective += total(force * old)
        if i > 0:
            drift = drift - rows.u[i] * old
            force = force + (rho * rows.u[i]) * drift - 1e-9 * old  # never 0
            aim = (-(1 + momentum) / np.sqrt(total(force * force))) * force - momentum * old
            new = (1 / np.sqrt(total(aim * aim))) * aim
            store(vectors, i, new)
            drift = drift + rows.u[i] * new
    return np.sqrt(total(drift * drift)), objective


def multipliers(form: Form, embedding: Embedding) -> Floats:
    """The y that would be exact at rest."""
    vectors, rho = embedding
    force = form.matrix @ vectors
    along = vectors @ (rho * (form.u @ vectors)).astype(np.float32)
    return np.einsum("ij,ij->i", force, vectors) + form.u * along


def value(form: Form, y: Floats, rho: float) -> float:
    """The bound, if the matrix were semidefinite."""
    return form.constant + float(y.sum()) - rho * form.d**2


def deficit(form: Form, y: Floats, rho: float, rng: np.random.Generator, stop: Stop) -> float:
    """About how many row scales the diagonal lacks to be semidefinite, by Lanczos's method."""
    from scipy.linalg import eigvalsh_tridiagonal

    scale = form.row_scale**-0.5
    previous, vector = np.zeros(len(y)), rng.standard_normal(len(y))
    diagonal: list[float] = []
    beside = [float(np.linalg.norm(vector))]
    while len(diagonal) < min(LANCZOS_STEPS, 3 * len(y)) and beside[-1] > 1e-12:
        vector /= beside[-1]
        x = scale * vector
        image = scale * (form.matrix @ x - y * x + rho * (form.u @ x) * form.u)
        diagonal.append(float(image @ vector))
        previous, vector = vector, image - diagonal[-1] * vector - beside[-1] * previous
        beside.append(float(np.linalg.norm(vector)))
        if stop():
            break
    least = eigvalsh_tridiagonal(diagonal, beside[1:-1], select="i", select_range=(0, 0))
    return max(-float(least[0]), 0.0)
