"""A Laplacian holds its graph's weights with the sign changed, so its least cut is the greatest."""

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.model.graph import Numbers

AS_THEY_STAND = "to take the values as they stand, pass --edge-weights raw or zero the diagonal"

_ROUNDING = 1e-4  # of a row's sum, as a share of its diagonal: programs print five or six digits


def has_laplacian_signs(
    rows: NDArray[np.int64], columns: NDArray[np.int64], values: Numbers
) -> bool:
    """Is nothing negative on the diagonal, and nothing positive off it?"""
    on = rows == columns
    return bool((values.numerators[on] >= 0).all() and (values.numerators[~on] <= 0).all())


def is_laplacian(rows: NDArray[np.int64], columns: NDArray[np.int64], values: Numbers) -> bool:
    """The entries are those of the whole matrix, or of one triangle.

    Raises an input error if only the signs fit, as the weights then cannot be had back.
    """
    on = rows == columns
    if not (values.numerators[on] > 0).any() or not (values.numerators[~on] < 0).any():
        return False
    doubles, n = values.doubles(), int(max(rows.max(), columns.max())) + 1
    diagonal = np.bincount(rows[on], doubles[on], n)
    across, down = (np.bincount(index[~on], -doubles[~on], n) for index in (rows, columns))
    is_joined = (across != 0) | (down != 0)

    def cancels(sums: NDArray[np.number]) -> bool:
        return np.allclose(sums[is_joined], diagonal[is_joined], rtol=_ROUNDING, atol=0)

    if not is_joined.any():
        return False
    if cancels(across + down) or (cancels(across) and cancels(down)):
        return True  # even if some weights are negative, as cotangents may be
    has_diagonal = diagonal[is_joined].all() or cancels(across) or cancels(down)  # a sink has none
    if not has_diagonal or not has_laplacian_signs(rows, columns, values):
        return False
    raise InputError(
        "the values have the signs of a Laplacian, but not its sums of 0, as in a normalised, "
        f"shifted or directed one; give the adjacency matrix, or only the pattern; {AS_THEY_STAND}"
    )
