"""Problems with rounded weights. Release 1.0.0 wrote a proof of each, and two checkpoints."""

import math
from pathlib import Path
from typing import NamedTuple

SAMPLES = Path(__file__).parents[1] / "samples" / "rounded-1.0.0"
TENTHS = [0.1, 0.9, 1 / 30, 0.5]


class Case(NamedTuple):
    edges: list
    node_weights: list | None
    options: dict
    optimum: float


def path(*weights):
    return [(v, v + 1, weight) for v, weight in enumerate(weights)]


RING = [(v, (v + 1) % 45, math.sqrt(1 + v % 4)) for v in range(45)]
FALSE = {
    "cap": Case(path(5, 1, 5), TENTHS, {"max_side": 1}, 1),
    "share": Case(path(5, 5, 1, 5, 5), [0.1, 0.2, 1 / 30, 0.15, 0.15, 1 / 30], {"imbalance": 0}, 1),
}
TRUE = {
    "cap-with-room": Case(path(5, 1, 5), TENTHS, {"max_side": 1.2}, 1),
    "side-just-fits": Case(
        [*path(*(1 + 2 * v % 5 for v in range(19))), (0, 2, 1)],
        [0.1, 1 / 30, 0.9] + [0.02] * 17,
        {"max_side": 1, "method": "packing"},
        3,
    ),
    "even-halves": Case(path(5, 1, 5), [0.3, 1 / 30, 1 / 30, 0.3], {"imbalance": 0}, 1),
    "edges": Case(RING, None, {"method": "packing"}, 1 + math.sqrt(2)),
    "edges-spectral": Case(RING, None, {"method": "spectral"}, 1 + math.sqrt(2)),
    "all-negative": Case(path(-0.3, -1 / 30, -0.7), None, {}, -31 / 30),
}
