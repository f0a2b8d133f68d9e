"""Do the leaves, and the groups of a decomposition, account for every assignment?"""

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.statement import Ints, Statement


class ClosedPaths:
    """The closed paths under one root. Two closed siblings close their parent."""

    def __init__(self, mirrored: bool) -> None:
        self._mirrored = mirrored
        self._closed: set[bytes] = set()

    @property
    def is_closed(self) -> bool:
        return b"" in self._closed

    def covers(self, path: Ints) -> bool:
        return any(path[:depth].tobytes() in self._closed for depth in range(len(path) + 1))

    def close(self, path: Ints) -> None:
        while len(path):
            sibling = path[:-1].tobytes() + (-path[-1:]).tobytes()
            if sibling not in self._closed and not (self._mirrored and len(path) == 1):
                break
            self._closed.discard(sibling)
            path = path[:-1]
        self._closed.add(path.tobytes())


def check_decomposition(problem: Statement, groups: list[Ints], value: int, target: int) -> None:
    """Check that a cut with an edge in every group weighs at least `target`."""
    if (problem.weight < 0).any():
        raise ProofError("a decomposition needs edge weights of at least 0")
    if value * len(groups) < target:
        raise ProofError(
            f"{len(groups)} groups of value {value} do not reach the claimed bound {target}"
        )
    holders = np.zeros(len(problem.ends), np.int64)
    for group in groups:
        holders[np.unique(problem.edges_between(group))] += 1
    if (holders.astype(object) * value > problem.weight).any():
        raise ProofError("groups share an edge beyond its weight")
