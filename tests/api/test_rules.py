"""Random mixtures of all the rules, against enumeration in the user's own terms."""

import math
from fractions import Fraction
from itertools import product
from random import Random

import networkx as nx
import pytest

import bnb


class Case:
    """A small graph, the options of a question, and the limits that the manual derives."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        self.parts = random.choice([2, 2, 3, 3, 4])
        n = random.randint(self.parts + 1, {2: 9, 3: 7, 4: 6}[self.parts])
        self.graph = nx.gnp_random_graph(n, random.choice([0.35, 0.6, 0.8]), seed)
        self.graph = nx.relabel_nodes(self.graph, lambda v: f"v{v}")
        lightest = random.choice([1, 0, -3])
        for *_, facts in self.graph.edges(data=True):
            facts["weight"] = random.randint(lightest, 6)

        self.steps = random.choices([1, 1, 10, Fraction(1, 4)], k=random.choice([1, 1, 2]))
        draws = [[random.randint(0, 4) for _ in self.steps] for _ in self.graph]
        draws[0] = [1] * len(self.steps)  # so that quarters are never all whole
        self.weights = {
            v: [count * step for count, step in zip(draw, self.steps, strict=True)]
            for v, draw in zip(self.graph, draws, strict=True)
        }
        node_weights = {v: w[0] if len(w) == 1 else tuple(w) for v, w in self.weights.items()}
        self.weighing = {"node_weights": node_weights}
        self.rules = {"parts": self.parts, "connected": random.random() < 0.5}
        self.limits = self._draw_balance()
        self._draw_places()

    def _draw_balance(self):
        random, wholes = self.random, self.load(self.graph)
        shares = [1] * self.parts
        if random.random() < 0.4:
            shares = [random.randint(1, 3) for _ in shares]
        slack, way = Fraction(random.choice([10, 30, 60]), 100), random.randrange(4)

        def limit(target, step):
            up, down = (math.ceil, math.floor) if step >= 1 else (Fraction, Fraction)
            if way == 0:
                return 0, down((1 + slack) * up(target))
            if way == 1:
                return up((1 - slack) * target), down((1 + slack) * target)
            return (1 - slack) * target, (1 + slack) * target if way == 2 else math.inf

        targets = [[Fraction(its, sum(shares)) * whole for whole in wholes] for its in shares]
        limits = [list(map(limit, part, self.steps)) for part in targets]
        if way < 2:
            self.rules |= {("imbalance", "deviation")[way]: slack, "shares": shares}
        for end, name in enumerate(["min_side", "max_side"][: 4 - way] * (way >= 2)):
            self.rules[name] = [[limit[end] for limit in part] for part in limits]
        return limits

    def _draw_places(self):
        random, vertices = self.random, list(self.graph)
        if random.random() < 0.35:
            held = random.sample(vertices, random.randint(1, 3))
            self.rules["fixed"] = {v: random.randint(1, self.parts) for v in held}
        if random.random() < 0.35:
            self.rules["together"] = [
                random.sample(vertices, 2) for _ in range(random.randint(1, 2))
            ]

    def load(self, part):
        return [sum(self.weights[v][i] for v in part) for i in range(len(self.steps))]

    def members(self, partition):
        return [[v for v in self.graph if partition[v] == part] for part in range(self.parts)]

    def admits(self, partition):
        parts = self.members(partition)
        return (
            all(partition[v] == part - 1 for v, part in self.rules.get("fixed", {}).items())
            and all(partition[u] == partition[v] for u, v in self.rules.get("together", []))
            and all(
                least <= weight <= most
                for part, limits in zip(parts, self.limits, strict=True)
                for weight, (least, most) in zip(self.load(part), limits, strict=True)
            )
            and not any(
                self.rules["connected"] and part and not nx.is_connected(self.graph.subgraph(part))
                for part in parts
            )
        )

    def cut(self, partition):
        return sum(w for u, v, w in self.graph.edges(data="weight") if partition[u] != partition[v])

    def solutions(self):
        rows = product(range(self.parts), repeat=len(self.graph))
        return list(filter(self.admits, (dict(zip(self.graph, row, strict=True)) for row in rows)))

    def check(self, result, solutions, proof):
        """The result is true and its proof verifies, whether or not it closes the gap."""
        claim = bnb.verify(self.graph, proof, **self.weighing)
        assert (claim.lower_bound, claim.cut) == (result.lower_bound, result.cut)
        assert (claim.connected, claim.fixed) == (
            self.rules["connected"],
            self.rules.get("fixed", {}),
        )
        if solutions:
            assert result.lower_bound <= min(map(self.cut, solutions))
        if result.parts:
            found = {v: part for part, members in enumerate(result.parts) for v in members}
            assert self.admits(found) and self.cut(found) == result.cut
            assert result.part_weights == list(map(self.load, result.parts))


@pytest.mark.parametrize("seed", range(60))
def test_solve_proves_the_optimum_of_enumeration(seed, tmp_path):
    case, proof = Case(seed), tmp_path / "proof"
    result = bnb.solve(case.graph, **case.weighing, **case.rules, threads=1, proof=proof)
    case.check(result, solutions := case.solutions(), proof)
    best = min(map(case.cut, solutions), default=None)
    assert (result.status, result.cut) == ("optimal" if solutions else "infeasible", best)


@pytest.mark.parametrize("seed", range(60, 100))
def test_certify_finds_a_fault_just_where_there_is_one(seed, tmp_path):
    case, proof = Case(seed), tmp_path / "proof"
    solutions = case.solutions()
    given = dict(case.random.choice(solutions or [dict.fromkeys(case.graph, 0)]))
    if seed % 2:
        given[case.random.choice(list(given))] = case.random.randrange(case.parts)
    options = {**case.weighing, **case.rules, "threads": 1, "proof": proof}
    result = bnb.certify(case.graph, case.members(given), **options)

    case.check(result, solutions, proof)
    is_turnable = case.parts == 2 and result.limits[0] == result.limits[1]
    is_legal = case.admits(given) or (is_turnable and case.admits({v: 1 - given[v] for v in given}))
    assert (result.given_cut, result.given_fault is None) == (case.cut(given), is_legal)
    best = min(map(case.cut, solutions), default=None)
    assert (result.status, result.cut) == ("optimal" if solutions else "infeasible", best)
