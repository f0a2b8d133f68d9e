"""Seeded maps like those of districting: regions with neighbours, populations and areas."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, KDTree

from bounds.instance import Floats, Ints

LONG_EDGE = 2.2  # in local spacings: regions that lie further apart share no border
NEAREST = 4  # regions whose distance gives the local spacing
MEAN_MASS = 10_000


class Map(NamedTuple):
    points: Floats
    ends: Ints
    """A row for each border. The map is connected."""
    population: Ints
    area: Ints


def counties(n: int, seed: int) -> Map:
    """Regions of like size, a few of which hold most of the people."""
    rng = np.random.default_rng(seed)
    side = int(np.ceil(np.sqrt(n)))
    points = (np.column_stack(np.divmod(np.arange(n), side)) + rng.random((n, 2))) / side
    return _map(points, rng.lognormal(0, 1.1, n))


def tracts(n: int, seed: int) -> Map:
    """Regions of like population, half of which crowd into a few towns."""
    rng = np.random.default_rng(seed)
    towns, points = rng.uniform(0.1, 0.9, (6, 2)), rng.random((n, 2))
    town = rng.geometric(0.4, n // 2) % len(towns)
    points[: n // 2] = towns[town] + rng.normal(0, 0.04, (n // 2, 2))
    return _map(points, rng.lognormal(0, 0.4, n))


def _map(points: Floats, people: Floats) -> Map:
    """Delaunay neighbours, without the long edges that wrap around the outline."""
    triangulation = Delaunay(points)
    start, head = triangulation.vertex_neighbor_vertices
    tail = np.repeat(np.arange(len(points)), np.diff(start))
    spacing = KDTree(points).query(points, [NEAREST + 1])[0][:, 0]
    length = np.linalg.norm(points[tail] - points[head], axis=1)
    is_short = length < LONG_EDGE * np.sqrt(spacing[tail] * spacing[head])
    is_outer = np.isin(tail, triangulation.convex_hull) | np.isin(head, triangulation.convex_hull)
    ends = np.column_stack([tail, head])[(tail < head) & (is_short | ~is_outer)]
    return Map(points, ends.astype(np.int64), _whole(people), _whole(spacing**2))


def _whole(amounts: Floats) -> Ints:
    return np.ceil(MEAN_MASS * amounts / amounts.mean()).astype(np.int64)
