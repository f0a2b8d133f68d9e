"""Which free vertex a node of the Luz methods branches on."""

from collections.abc import Callable

import numpy as np

from bounds.instance import Floats

Rule = Callable[[Floats, Floats, int], int]
"""From each free vertex's leaning in -1..1, its importance (0 if nothing hangs on it), and the
component that Theorem 3 frees, to the place of the vertex."""


def undecided(leaning: Floats, importance: Floats, freed: int) -> int:
    """Both children gain, the more so for an important vertex."""
    return int(((1.05 - np.abs(leaning)) ** 2 * importance).argmax())


def decided(leaning: Floats, importance: Floats, freed: int) -> int:
    """One child gains little, and the other is likely to close at once."""
    return int((np.abs(leaning) + (importance > 0)).argmax())


def theorem3(leaning: Floats, importance: Floats, freed: int) -> int:
    """The component that Luz (2003), Theorem 3, puts at +-1."""
    return freed


RULES: dict[str, Rule] = {"undecided": undecided, "decided": decided, "theorem3": theorem3}
