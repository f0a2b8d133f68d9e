"""Branch and price agrees with enumeration, however weak its heuristics are made."""

import numpy as np
import pytest

from bnb.parts.columns import close_gap, exact, generation, tree
from bnb.parts.standing import Standing
from tests.parts.columns.small import optimum, random_problem

NO_TABU = {(generation, "EFFORTS"): (generation._Effort(0, 0, 1),)}
VARIANTS = {
    "as it is": {},
    "no pools": {(exact, "ROOM"): 0},
    "small pools": {(exact, "ROOM"): 12},
    "no tabu search": NO_TABU,
    "bisection": {(tree, "DOLL_NODES"): -1},
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_it_ends_with_the_enumerated_optimum(variant, monkeypatch):
    for (module, name), value in VARIANTS[variant].items():
        monkeypatch.setattr(module, name, value)
    for seed in range(60):
        problem = random_problem(seed)
        standing, best = Standing(problem), optimum(problem)
        close_gap(standing, seed, 1, False)
        assert standing.cut == best, seed
        assert standing.is_refuted if best is None else standing.bound == best, seed
