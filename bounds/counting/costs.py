"""What counting takes, in nominal seconds: fitted once, and never read off a clock."""

GLANCE = 1e-4
"""A node that a look at the masses settles."""
ENUMERATION = 5e-4
BUCKET = 6e-5
"""One class's table, besides its convolutions."""


def planning(vertices: int, arcs: int) -> float:
    """Finding the twins and an order of elimination, or that there is none."""
    return 5e-4 + 3e-5 * vertices + 1e-6 * arcs


def convolution(rows: int, columns: int, other_columns: int) -> float:
    narrow, wide = sorted([columns, other_columns])
    return narrow * (4e-6 + rows * (2e-8 + 3e-10 * wide))


def refinement(vertices: int, arcs: int) -> float:
    """One round of colours."""
    return 3e-5 + 2e-8 * vertices + 6e-9 * arcs
