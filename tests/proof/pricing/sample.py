"""The problem of tests/samples/priced-tree-v3.proof: a grid in three connected parts."""

from pathlib import Path

import numpy as np

from bounds.instance import Instance
from bounds.problem import FREE, Links, Problem
from tests.proof.pricing.runs import Stated

SAMPLE = Path(__file__).parents[2] / "samples" / "priced-tree-v3.proof"

_ENDS = np.array([(v, v + 1) for v in range(20) if v % 5 < 4] + [(v, v + 5) for v in range(15)])
_MASS = 1 + np.arange(20) ** 2 % 11
_GRAPH = Instance.from_edges(_ENDS, 1 + _ENDS.sum(1) % 4, _MASS, np.zeros(20), 0, 0)
_FIXED = np.where(np.isin(np.arange(20), [0, 18]), 2, FREE)
_LINKS = Links.of(_ENDS, np.arange(20))
GRID = Stated.of(Problem.of(_GRAPH, _MASS[:, None], [[33]] * 3, [[36]] * 3, _FIXED, _LINKS))
