"""Branch and price, which proves partitions of small graphs. A column is one part."""

from bnb.parts.columns.tree import close_gap, exercise, suits

__all__ = ["close_gap", "exercise", "suits"]
