from heuristics.local_search.tabu import tabu
from tests.heuristics.graphs import effort, miss, random_sides
from tests.problems import random_instance


def test_tabu_reports_its_true_score_and_never_worsens_it():
    for seed in range(300):
        instance = random_instance(seed, n=1 + seed % 90)
        start = random_sides(instance, seed)
        cut = tabu(instance, start, 5, effort(seed))
        assert cut.score == (miss(instance, cut.sides), instance.cut(cut.sides))
        assert cut.score <= (miss(instance, start), instance.cut(start))
        assert (cut.sides * instance.fixed >= 0).all()
