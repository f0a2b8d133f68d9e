"""Branch and price agrees with enumeration, however weak its heuristics are made."""

from itertools import count

import numpy as np
import pytest

from bnb.parts.columns import close_gap, exact, generation, master, tree
from bnb.parts.standing import Standing
from tests.parts.columns.small import optimum, partitions, random_problem, symmetric_problem

NO_TABU = generation, "cheap_parts", lambda pricing, starts, *_: starts[:0]
NO_POOLS = exact, "ROOM", -1
NO_ROUNDING = tree._Tree, "_offer_if_whole", lambda *_: None
VARIANTS = {
    "as it is": [],
    "no pools": [NO_POOLS],
    "small pools": [(exact, "ROOM", 12), (exact, "REHEARSAL", 1)],
    "no tabu search": [NO_TABU],
    "no rounding": [NO_ROUNDING],
    "bisection": [(exact, "DOLL_NODES", (-1, -1)), (exact, "TRIAL", 100)],
}


@pytest.fixture(autouse=True)
def no_heuristic(monkeypatch):
    """Every partition must then come from the tree."""
    monkeypatch.setattr(tree, "improve", lambda *_: None)


@pytest.mark.parametrize("variant", VARIANTS)
def test_it_ends_with_the_enumerated_optimum(variant, monkeypatch):
    for change in VARIANTS[variant]:
        monkeypatch.setattr(*change)
    first = 100 * list(VARIANTS).index(variant)
    for seed in range(first, first + 10):
        problem = random_problem(seed) if seed % 5 else symmetric_problem(seed)
        standing, best = Standing(problem), optimum(problem)
        close_gap(standing, seed, 1, False)
        assert standing.cut == best, seed
        assert standing.is_refuted if best is None else standing.bound == best, seed


def test_an_lp_that_is_never_solved_only_costs_time(monkeypatch):
    monkeypatch.setattr(master, "SLICE", 2)
    monkeypatch.setattr(master, "MOST_SLICES", 1)
    for seed in range(8):
        standing = Standing(problem := random_problem(seed, 5))
        close_gap(standing, seed, 1, False)
        assert standing.is_settled and standing.cut == optimum(problem), seed


def test_the_second_best_cut_is_not_taken_for_the_best():
    """This cutoff leaves the least room, so a rule that prunes too much loses the optimum."""
    for seed in range(30):
        problem = random_problem(seed) if seed % 4 else symmetric_problem(seed)
        rows, cuts = partitions(problem)
        if len(levels := np.unique(cuts)) > 1:
            standing = Standing(problem)
            standing.offer(rows[cuts == levels[1]][0].astype(np.int64))
            close_gap(standing, seed, 1, False)
            assert standing.bound == standing.cut == levels[0], seed


@pytest.mark.parametrize("variant", ["as it is", "bisection"])
def test_a_stopped_run_has_a_true_bound(variant, monkeypatch):
    for change in VARIANTS[variant]:
        monkeypatch.setattr(*change)
    for seed in range(20):
        problem, polls = random_problem(seed), count(-(seed**2), 1)
        standing, best = Standing(problem, lambda polls=polls: next(polls) > 0), optimum(problem)
        close_gap(standing, seed, 1, False)
        assert best is None or (standing.bound <= best and not standing.is_refuted), seed


def test_a_gap_is_kept():
    for seed in range(15):
        problem = random_problem(seed)
        standing, best = Standing(problem, gap=0.2), optimum(problem)
        close_gap(standing, seed, 1, False)
        assert standing.is_settled and (best is None or standing.bound <= best <= standing.cut)
