import numba
import numpy as np

from bounds.problem import FREE
from heuristics.multiway.growth import mended
from heuristics.multiway.pieces import Pieces, shift
from heuristics.multiway.subproblems import prepared
from tests.heuristics.graphs import effort, grid
from tests.heuristics.multiway.problems import districts


def connected_grid(side, fixed=None):
    ends = grid(side, side).edges()[0]
    return districts(ends, [np.ones(side**2)], [1] * 3, 1.0, fixed=fixed)


def test_a_move_is_made_unless_it_adds_a_stray_piece_and_the_count_stays_exact():
    rng, compiled = np.random.default_rng(0), numba.njit(lambda *move: shift(*move))
    problem = connected_grid(6).contracted(rng.permutation(36) % 28)
    for _ in range(20):
        blocks = rng.integers(3, size=28)
        pieces = Pieces.of(problem, blocks)
        for v in rng.integers(28, size=30):
            trial, strays = blocks.copy(), pieces.strays
            trial[v] = (blocks[v] + rng.integers(1, 3)) % 3
            added, _ = compiled(pieces, v, blocks[v], trial[v])
            assert strays + added == (problem.links.pieces(trial, 3) - 1).clip(0).sum()
            blocks = blocks if added > 0 else trial
            assert np.array_equal(pieces.number, problem.links.pieces(blocks, 3))


def test_mending_lays_a_corridor_to_a_fixed_vertex_in_another_part():
    stripes, fixed = np.arange(144) // 48, np.full(144, FREE)
    stripes[66] = fixed[66] = 0
    stripes[130] = 1
    problem = prepared(connected_grid(12, fixed))
    found = mended(problem, stripes, effort(0))
    assert problem.admits(found) and (found != stripes).sum() <= 5
