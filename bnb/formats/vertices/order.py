"""Values without labels, for a graph whose source lists its vertices in an order of its own."""

import sys
import warnings
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import OrderWarning
from bnb.model.graph import Graph


def in_own_order(graph: Graph, values: NDArray[Any]) -> NDArray[Any]:
    """Each vertex's value, had the list of values followed the source's order."""
    return values if graph.own_order is None else values[np.argsort(graph.own_order)]


def caution(what: str, detail: str = "") -> str:
    """Warn that `what` were taken in sorted order, and return the same words as a note."""
    note = (
        f"the {what} were taken in the sorted order of the vertices, but the graph lists these in "
        f"another order{detail}; to mean that order, pass a dict such as dict(zip(G, values))"
    )
    warnings.warn(note, OrderWarning, stacklevel=_depth_of_caller())
    return note


def _depth_of_caller() -> int:
    """The level at which a warning names the user's own line."""
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith("bnb."):
        frame, depth = frame.f_back, depth + 1
    return depth
