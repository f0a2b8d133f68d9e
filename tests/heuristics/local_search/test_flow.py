import numpy as np

from heuristics.candidates import Cut
from heuristics.local_search.flow import flow_cut
from tests.heuristics.graphs import effort, grid, miss, random_sides
from tests.problems import bisection, random_instance


def test_a_flow_keeps_fixed_vertices_and_cuts_no_more():
    found = 0
    for seed in range(300):
        instance = random_instance(seed, n=24, signed=False)
        start = random_sides(instance, seed)
        sides = flow_cut(instance, Cut(0, instance.cut(start), start), effort(seed))
        if sides is not None:
            found += 1
            assert instance.cut(sides) <= instance.cut(start)
            assert (sides * instance.fixed >= 0).all()
    assert found > 100


def test_a_flow_straightens_a_slanted_border():
    instance = grid(10, 60)
    row, column = np.divmod(np.arange(600), 60)
    start = np.where(column < np.where(row < 5, 28, 32), 1, -1).astype(np.int8)
    results = [flow_cut(instance, Cut(0, 14, start), effort(seed)) for seed in range(10)]
    assert any(s is not None and instance.admits(s) and instance.cut(s) == 10 for s in results)


def test_a_flow_passes_over_a_narrow_place_that_is_out_of_balance():
    ends = grid(10, 60).edges()[0]
    is_removed = (ends % 60 == (27, 28)).all(axis=1) & (ends[:, 0] >= 3 * 60)
    instance = bisection(ends[~is_removed], 600)
    start = np.where(np.arange(600) % 60 < 30, 1, -1).astype(np.int8)
    results = [flow_cut(instance, Cut(0, 10, start), effort(seed)) for seed in range(20)]
    found = [sides for sides in results if sides is not None]
    assert found and all(miss(instance, sides) <= 1 for sides in found)
