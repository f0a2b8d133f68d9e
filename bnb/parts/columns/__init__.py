"""Branch and price, which proves partitions of small graphs. A column is one part."""

from bnb.parts.columns.tree import close_gap, suits

__all__ = ["close_gap", "suits"]
