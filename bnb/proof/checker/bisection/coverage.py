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


class Lineage:
    """A decomposition's groups, and the two that each split adds after them.

    A cut that meets a donor only once misses one of its halves. So if both new groups are closed,
    any cut below the target that misses the split group meets the donor twice, which makes up for
    it. That needs the donor to be closed, and to serve one original group only.
    """

    def __init__(self, groups: list[Ints]) -> None:
        self._groups, self.count = groups, len(groups)
        self._splits: list[tuple[int, int]] = []
        self._original, self._served = list(range(len(groups))), dict[int, int]()

    def add(self, group: int, donor: int) -> None:
        if group >= self.count or donor >= len(self._groups):
            raise ProofError("a split names a group that the proof does not have")
        if len(np.unique(np.sort(self._groups[donor]), axis=0)) < len(self._groups[donor]):
            raise ProofError(f"the donor {donor} repeats an edge")
        original = self._original[group]
        if self._served.setdefault(donor, original) != original:
            raise ProofError(f"group {donor} is the donor of two groups")
        self._splits.append((group, donor))
        self._original += [original] * 2
        self.count += 2

    def edges(self, group: int) -> Ints:
        halves = []
        while group >= len(self._groups):
            number, half = divmod(group - len(self._groups), 2)
            group, donor = self._splits[number]
            halves.append(np.array_split(self._groups[donor], 2)[half])
        return np.vstack([self._groups[group], *halves[::-1]])

    def unclosed(self, has_closed_tree: list[bool]) -> list[int]:
        """Of the original groups."""
        is_closed = list(has_closed_tree)
        for number, (group, donor) in reversed(list(enumerate(self._splits))):
            first = len(self._groups) + 2 * number
            is_closed[group] |= has_closed_tree[donor] and all(is_closed[first : first + 2])
        return [group for group in range(len(self._groups)) if not is_closed[group]]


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
