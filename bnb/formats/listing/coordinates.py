"""Where a source draws its vertices. Nothing depends on it, so a fault is never an error."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.formats.deadline import watched

_AXES = (  # the key of x, and how to spell that of y from it
    (r"((?:c|pos|coord|centroid)?_?)x(_?(?:pos|coord))?", r"\1y\2"),
    (r"(.*_|intpt)?(?:lon|lng|long)(\d*)", r"\1lat\2"),
    (r"(.*_)?longitude", r"\1latitude"),
)
_POINTS = "pos", "position", "coords", "coordinates", "xy", "graphics", "viz"


def coordinates_of(nodes: Sequence[Mapping[Any, Any]]) -> NDArray[np.float64] | None:
    """From the first attribute, or pair of attributes, that places every node."""
    placings = (as_points(watched(points)) for points in _placings(nodes))
    return next((placing for placing in placings if placing is not None), None)


def as_points(points: Iterable[Any]) -> NDArray[np.float64] | None:
    """Writers put all vertices at one point where they know of no places."""
    with suppress(TypeError, ValueError, LookupError, OverflowError):
        array = np.array([_point(each) for each in points], np.float64)
        if np.isfinite(array).all() and (array != array[0]).any():
            return array
    return None


def _placings(nodes: Sequence[Mapping[Any, Any]]) -> Iterator[list[Any]]:
    keys = {str(key).lower(): key for node in nodes[:1] for key in node}
    for pattern, partner in _AXES:
        for name, x in keys.items():
            if (match := re.fullmatch(pattern, name)) and (y := keys.get(match.expand(partner))):
                yield [(node.get(x), node.get(y)) for node in nodes]
    for name in _POINTS:
        if name in keys:
            yield [node.get(keys[name]) for node in nodes]


def _point(value: Any) -> tuple[float, float]:
    if isinstance(value, Mapping):
        value = value.get("position", value)
        value = value["x"], value["y"]
    elif isinstance(value, str):
        value = re.split(r"[,;\s]+", value.strip("()[]! "))
    return float(value[0]), float(value[1])
