"""Each rule that prunes or shrinks keeps what enumeration says it must, at any prices."""

import numpy as np

from bnb.parts.columns.branching import images
from bnb.parts.columns.decisions import Decisions
from bnb.parts.columns.exact import Pricer
from bnb.parts.columns.node import Branch
from bnb.parts.columns.prices import Prices, broken_triples
from bnb.parts.columns.scaled import Scaled
from bnb.search.parameters import SearchParameters
from bounds.instance import never
from tests.parts.columns.small import partitions, random_problem, symmetric_problem


def undecided_pair(decisions, rng):
    return rng.choice(np.argwhere(decisions.undecided()))


def random_decisions(n, rng):
    decisions = Decisions.none(rng.permutation(n))
    for joins in rng.integers(2, size=rng.integers(3)):
        pair = undecided_pair(decisions, rng)
        decisions = decisions.joining(*pair) if joins else decisions.separating(pair[None])
    return decisions


def keeping(decisions, rows):
    whole = (rows == rows[:, decisions.leaders[decisions.bundle]]).all(1)
    return whole & (rows[:, decisions.apart[:, 0]] != rows[:, decisions.apart[:, 1]]).all(1)


def test_a_pool_and_a_bound_hold_for_every_partition_below_the_cutoff():
    checked = 0
    for seed in range(80):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        n, (rows, cuts) = problem.graph.n, partitions(problem)
        decisions = random_decisions(n, rng)
        if not (kept := keeping(decisions, rows)).any():
            continue
        cutoff = int(np.sort(cuts[kept])[:30].max()) + 1
        wanted, best = rows[kept & (cuts < cutoff)], cuts[kept].min()
        needed = {(row == block).tobytes() for row in wanted for block in range(problem.parts)}
        scaled = Scaled.of(problem, cutoff)
        pricer = Pricer(scaled, SearchParameters(), never, lambda: None, lambda _: None)
        node = Branch.root(scaled, np.arange(n), problem.graph.floor)._replace(decisions=decisions)
        node = pricer.price(node, cutoff, cutoff)
        for _ in range(3):
            listed = node.pool.parts(np.arange(len(node.pool.boundaries)))
            assert node.bound <= best and needed <= {part.tobytes() for part in listed}, seed
            triples = np.array([rng.permutation(n)[:3] for _ in range(2)])
            amounts = np.append(node.prices.amounts[:n], [0, 0])
            amounts -= rng.integers(scaled.degree / 20, size=n + 2)
            node = node._replace(prices=Prices(amounts, triples))
            assert (node.pool.values(node.prices) == scaled.values(listed, node.prices)).all()
            node = pricer.scan(node, node.pool, cutoff)
        checked += 1
    assert checked > 30


def test_the_total_that_is_needed_is_the_least_that_proves_a_bound():
    for shift in range(-3, 4):
        scaled = Scaled(None, None, 0, shift)
        for bound in range(-20, 20):
            assert scaled.bound(scaled.needed(bound) - 1) < bound
            assert scaled.bound(scaled.needed(bound)) >= bound


def test_joining_any_image_of_a_pair_gives_the_same_cuts():
    sizes = []
    for seed in range(30):
        problem, rng = symmetric_problem(seed), np.random.default_rng(seed)
        (rows, cuts), decisions = partitions(problem), random_decisions(9, rng)
        kept, (u, v) = keeping(decisions, rows), undecided_pair(decisions, rng)
        pairs = images(problem.graph, decisions, u, v, rng)
        assert decisions.bundle[[u, v]].tolist() in decisions.bundle[pairs].tolist()
        expected = np.sort(cuts[kept & (rows[:, u] == rows[:, v])])
        for a, b in pairs:
            assert np.array_equal(np.sort(cuts[kept & (rows[:, a] == rows[:, b])]), expected), seed
        sizes.append(len(pairs))
    assert max(sizes) >= 9


def test_three_halves_of_a_triangle_break_its_triple():
    parts = np.array([[1, 1, 0, 0], [0, 1, 1, 0], [1, 0, 1, 0], [0, 0, 0, 1]], bool)
    assert np.sort(broken_triples(parts, np.array([0.5, 0.5, 0.5, 1]))).tolist() == [[0, 1, 2]]
    assert not len(broken_triples(parts, np.array([1.0, 0, 0, 1])))
