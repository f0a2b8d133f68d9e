"""How the pieces of evidence for one claim add up."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

Literals: TypeAlias = tuple[int, ...]
"""v + 1 for a vertex inside the part, and -(v + 1) for one outside."""


class Cover(NamedTuple):
    """The claim holds for the parts below `path`, if it does for those below each `open` path."""

    path: Literals
    open: list[Literals]
    leaves: int
    fault: str | None = None
    """Why it shows nothing after all. That does no harm if other evidence takes its place."""

    @property
    def share(self) -> float:
        """Of all sets of vertices."""
        return 0.5 ** len(self.path) - sum(0.5 ** len(path) for path in self.open)


def gap_in(covers: Iterable[Cover]) -> str | None:
    """What keeps these from proving the claim for every part."""
    closed: set[Literals] = set()
    fault = None
    # A path is closed only by those that were before it, so no argument can run in a circle.
    for cover in sorted(covers, key=lambda cover: -len(cover.path)):
        fault = fault or cover.fault
        if cover.fault is None and closed.issuperset(cover.open):
            closed.add(cover.path)
    return None if () in closed else fault or "its pricing does not cover every part"
