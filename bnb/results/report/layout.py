"""Where to draw each vertex, as a complex number. An uncut edge is about 1 long."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from bounds.instance import Floats, Ints

Points: TypeAlias = NDArray[np.complex128]

CUT_LENGTH = 2.0  # longer cut edges part the sides even in a dense graph
PIVOTS = 60  # distances to this many vertices stand for those to all
ALL_PIVOTS_UP_TO = 300
SWEEP_WORK = 2e7  # vertex-pivot pairs relaxed in all: a few tenths of a second
SWEEPS = (10, 150)  # the fewest and the most
MARGIN = 1.5  # between components
ASPECT = 1.3  # width to height of the packed components


def layout(n: int, ends: Ints, is_cut: NDArray[np.bool_]) -> Points:
    pairs = tuple(ends.T.astype(np.int32))
    lengths = csr_array((np.where(is_cut, CUT_LENGTH, 1.0), pairs), shape=(n, n))
    lengths = lengths + lengths.T
    _, component = csgraph.connected_components(lengths, directed=False)
    sizes = np.bincount(component)
    order = np.lexsort((component, -sizes[component]))
    groups = np.split(order, np.flatnonzero(np.diff(component[order])) + 1)
    shapes: list[Points] = [
        _connected(lengths[group][:, group], n)
        if len(group) > 2
        else np.arange(len(group), dtype=complex)
        for group in groups
    ]
    points = np.empty(n, complex)
    points[order] = np.concatenate(_shelved(shapes))
    return points


def _connected(lengths: csr_array, n_in_all: int) -> Points:
    """Start from the principal axes of the distances to some pivots; then lower the stress."""
    n = lengths.shape[0]
    pivots, distance = _pivots(lengths, n if n_in_all <= ALL_PIVOTS_UP_TO else min(n, PIVOTS))
    squares = distance**2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    axes = np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    points = centred @ (axes[:, 1] + 1j * axes[:, 0])
    points *= distance.mean() / np.abs(points[:, None] - points[pivots]).mean()
    points += np.random.default_rng(0).normal(0, 0.05, (n, 2)) @ [1, 1j]  # twins must part

    sweeps = int(np.clip(SWEEP_WORK / (n_in_all * len(pivots)), *SWEEPS))
    return _relaxed(points, lengths, pivots, distance, min(sweeps, 5 * n))


def _pivots(lengths: csr_array, count: int) -> tuple[Ints, Floats]:
    """Vertices that are far apart, and a column of distances for each."""
    if count == lengths.shape[0]:
        return np.arange(count), csgraph.dijkstra(lengths)
    pivots, columns, nearest = [], [], np.full(lengths.shape[0], np.inf)
    for _ in range(count):
        pivots.append(int(nearest.argmax()))
        columns.append(csgraph.dijkstra(lengths, indices=pivots[-1]))
        nearest = np.minimum(nearest, columns[-1])
    return np.array(pivots), np.column_stack(columns)


def _relaxed(
    points: Points, lengths: csr_array, pivots: Ints, distance: Floats, sweeps: int
) -> Points:
    """Move each vertex to the mean of where its neighbours and the pivots want it."""
    arcs = lengths.tocoo()
    pull = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    pull *= np.sqrt(len(points) / len(pivots))  # a pivot speaks for the vertices around it
    total = pull.sum(1) + np.diff(lengths.indptr)
    for _ in range(sweeps):
        from_pivots = points[pivots] + distance * _direction(points[:, None] - points[pivots])
        along_arcs = points[arcs.col] + arcs.data * _direction(points[arcs.row] - points[arcs.col])
        wanted = (pull * from_pivots).sum(1) + np.add.reduceat(along_arcs, lengths.indptr[:-1])
        points = wanted / total
    return points


def _direction(offsets: Points) -> Points:
    return offsets * (1 / (np.abs(offsets) + 1e-9))


def _shelved(shapes: list[Points]) -> list[Points]:
    """Set the components in rows, left to right."""
    shapes = [shape - complex(shape.real.min(), shape.imag.min()) for shape in shapes]
    boxes = [(shape.real.max() + MARGIN, shape.imag.max() + MARGIN) for shape in shapes]
    width = np.sqrt(ASPECT * sum(w * h for w, h in boxes))
    placed, left, top, bottom = [], 0.0, 0.0, 0.0
    for shape, (w, h) in zip(shapes, boxes, strict=True):
        if left and left + w > max(width, boxes[0][0]):
            left, top = 0.0, bottom
        placed.append(shape + complex(left, top))
        left, bottom = left + w, max(bottom, top + h)
    return placed
