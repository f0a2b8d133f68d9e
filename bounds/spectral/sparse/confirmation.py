"""From vectors to a confirmed bound, or to the reason why there is none yet."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from bounds.evidence import SparseRoot
from bounds.instance import Stop
from bounds.spectral import costs
from bounds.spectral.sparse import mixing
from bounds.spectral.sparse.factor import factorise, margin, reduce
from bounds.spectral.sparse.form import Form

SAFETY = 1.05, 2e-5
"""The diagonal gets this multiple of what it seems to lack, and this many row scales more."""
RETRIES, RETRY_GROWTH = 3, 4.0
"""A failed factorisation is tried again with that much more."""


class Obstacle(Enum):
    TOO_LOW = auto()
    TOO_SLOW = auto()
    TOO_LARGE = auto()


class Confirmation(NamedTuple):
    bound: float
    """Minus infinity unless there is evidence."""
    evidence: SparseRoot | Obstacle
    work: float


def confirm(
    form: Form,
    embedding: mixing.Embedding,
    wanted: float,
    allowance: float,
    memory: int,
    rng: np.random.Generator,
    stop: Stop,
) -> Confirmation:
    """Factorise, if that could prove more than `wanted` within the allowance and the memory."""
    rho, row_scale = embedding.rho, form.row_scale
    exact = mixing.multipliers(form, embedding)
    work = mixing.LANCZOS_STEPS * costs.sparse_product(len(exact), form.matrix.nnz)
    if not np.isfinite(exact).all():
        return Confirmation(-np.inf, Obstacle.TOO_LOW, work)
    lift = SAFETY[0] * mixing.deficit(form, exact, rho, rng, stop) + SAFETY[1]
    for attempt in range(RETRIES):
        y = exact - lift * RETRY_GROWTH**attempt * row_scale
        if not (value := mixing.value(form, y, rho)) > wanted:
            break
        if (reduction := reduce(form, y, rho, memory, stop)) is None:
            return Confirmation(-np.inf, Obstacle.TOO_SLOW if stop() else Obstacle.TOO_LARGE, work)
        work += reduction.work
        if (cost := costs.dense_factor(len(reduction.core))) > allowance:
            return Confirmation(-np.inf, Obstacle.TOO_SLOW, work)
        work += cost
        factor = factorise(reduction, stop)
        if factor is not None and np.isfinite(bound := value - margin(form, factor)):
            return Confirmation(bound, SparseRoot(y, rho, memory), work)
    return Confirmation(-np.inf, Obstacle.TOO_LOW, work)
