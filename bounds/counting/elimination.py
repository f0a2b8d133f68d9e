"""The order in which the table over masses takes the classes of twins, and what that will cost."""

import heapq
import math
from typing import NamedTuple

from bounds.counting import costs
from bounds.counting.twins import Classes

MOST_ROWS, MOST_AXES = 2**16, 16
"""Of one table. A class of t twins multiplies the rows by t + 1."""
MOST_CELLS = 2**25
"""Of all tables together, since they are kept for tracing the cut back."""


class Bucket(NamedTuple):
    """One step: join the tables that wait for a class, and minimise over that class."""

    scope: tuple[int, ...]
    """The class, and those that the new table depends on, in the order of their own steps."""
    children: list[int]
    """The classes whose tables it joins."""


class Elimination(NamedTuple):
    buckets: list[Bucket]
    roots: list[int]
    """The last class of each component."""
    grain: int
    """The mass that one column stands for."""
    work: float


def plan_elimination(classes: Classes, high: int) -> Elimination | None:
    """None if the graph is too wide, or its masses too many. V1 takes at most `high`."""
    if (steps := _narrowest_first(classes)) is None:
        return None
    place = {own: step for step, (own, _) in enumerate(steps)}
    size, mass = classes.size.tolist(), classes.mass.tolist()
    grain = math.gcd(*mass) or 1
    widest = max(high, 0) // grain + 1
    waiting: dict[int, list[int]] = {own: [] for own in [*place, -1]}
    columns: dict[int, int] = {}
    buckets, work, cells = [], 0.0, 0

    def join(rows: int, children: list[int]) -> int:
        nonlocal work, cells
        width = 1
        for child in children:
            work += costs.convolution(rows, width, columns[child])
            width = min(width + columns[child] - 1, widest)
            cells += width
        return width

    for own, others in steps:
        scope = own, *sorted(others, key=place.__getitem__)
        rows = math.prod(size[a] + 1 for a in scope)
        width = join(rows, waiting[own])
        columns[own] = min(width + size[own] * mass[own] // grain, widest)
        work += costs.BUCKET + costs.convolution(rows // (size[own] + 1), width, size[own] + 1)
        cells += rows * columns[own]
        buckets.append(Bucket(scope, waiting[own]))
        waiting[scope[1] if others else -1].append(own)
    join(1, waiting[-1])
    return Elimination(buckets, waiting[-1], grain, work) if cells <= MOST_CELLS else None


def _narrowest_first(classes: Classes) -> list[tuple[int, set[int]]] | None:
    """Each class with its neighbours when its turn comes. Ties go to the one that has taken in the
    fewest vertices, so that chains are halved again and again."""
    size, taken = classes.size.tolist(), classes.size.tolist()
    near: dict[int, set[int]] = {a: set() for a in range(len(size))}
    for a, b, _ in classes.links.tolist():
        if a != b:
            near[a].add(b)

    def key(a: int) -> tuple[float, int, int]:
        is_narrow = len(near[a]) < MOST_AXES
        return math.prod(size[b] + 1 for b in near[a]) if is_narrow else math.inf, taken[a], a

    heap, steps = sorted(map(key, near)), []
    while near:
        entry = rows, _, own = heapq.heappop(heap)
        if own not in near or entry != key(own):
            continue
        if rows * (size[own] + 1) > MOST_ROWS:
            return None
        steps.append((own, others := near.pop(own)))
        for b in others:
            near[b] |= others - {b} if len(others) > 1 else set()
            near[b].remove(own)
            taken[b] += taken[own]
            heapq.heappush(heap, key(b))
    return steps
