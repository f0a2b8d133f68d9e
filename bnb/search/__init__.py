"""Branch and bound. It prints nothing and reads no graph files."""

from bnb.search.start import run

__all__ = ["run"]
