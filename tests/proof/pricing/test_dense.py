"""The pricers of dense graphs, and orbits: against enumeration, and through the checker."""

import io
import math
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker.parts import PartsStatement
from bnb.proof.checker.pricing.claims import PricingClaim
from bnb.proof.checker.pricing.cover import gap_in
from bnb.proof.checker.pricing.node import PairNode
from bnb.proof.checker.pricing.tree import EVIDENCE
from bnb.proof.writer import encode
from bnb.search.priced import generation, tree
from bnb.search.priced.decisions import Decisions, NodeProblem
from bnb.search.priced.exact import closing, dolls, lister, race, spectral
from bnb.search.priced.exact.pricer import ROOT, Request
from bnb.search.priced.symmetry import PairSymmetries
from bounds.instance import Instance, never
from bounds.pricing.scale import Scale
from bounds.problem import FREE, Problem
from tests.bounds.pricing.test_dive import ANY, every_part, values
from tests.problems import least_cut, partitions, random_problem
from tests.proof.building import tampered
from tests.proof.pricing.runs import Stated, force_branching, only_prices
from tests.proof.pricing.test_runs import is_accepted, loosened, mutate, solved, tags_in
from tests.search.priced.test_tree import check, drive


def plain(seed, **terms):
    """With one node weight, and no rule but its limits."""
    problem = random_problem(seed, **{"parts": 3} | terms)
    return Problem.of(problem.graph, *(rows[:, :1] for rows in problem[1:4]))


def symmetric(seed, n=8):
    """A circulant or a graph of twins, in which masses and fixed vertices break some symmetry."""
    rng, ends = np.random.default_rng(seed), np.argwhere(np.triu(np.ones((n, n)), 1))
    steps, table = np.diff(ends).ravel(), rng.integers(-1, 4, (n, n))
    weight = table[0, np.minimum(steps, n - steps)] if seed % 2 else table[*(ends // 2).T]
    masses = 1 + (rng.random((n, 1 + seed % 3 // 2)) < rng.choice([0, 0.15]))
    limits = (np.tile(masses.sum(0) // 3 + more, (3, 1)) for more in (0, 1))
    fixed = np.where(np.arange(n) < rng.choice([0, 0, 1, 2]), np.arange(n), FREE)
    graph = Instance.from_edges(ends, weight, masses[:, 0], np.zeros(n), 0, 0)
    return Problem.of(graph, masses, *limits, fixed)


def stated(problem):
    links = problem.links
    return PartsStatement(*problem.graph.edges(), *problem[1:5], links.ends, links.home)


def only_pricer(monkeypatch, name):
    for other, pricer in race.PRICERS.items():
        start = 0.0 if other == name else math.inf
        monkeypatch.setitem(race.PRICERS, other, pricer._replace(head_start=lambda _, s=start: s))
    monkeypatch.setattr(spectral, "FEW", 3)


def at_a_node(problem, seed):
    rng, n = np.random.default_rng(seed), problem.graph.n
    apart = np.array([rng.permutation(n)[:2] for _ in range(3)])[: rng.integers(4)]
    scale = Scale.of(problem.graph, problem.ceiling)
    node = NodeProblem(problem, scale, Decisions(np.arange(n), apart))
    return node, node.pricing(int(rng.integers(len(node.kinds))), rng.integers(-(2**41), 2**42, n))


def searched(pricer, node, pricing, level):
    """In many short jobs. Return the last level, and the records."""
    pieces, evidence, rng = [ROOT], [], np.random.default_rng(0)
    while pieces:
        done = pricer.search(
            node, pricing, pieces, Request(level, 0, 2e-5, 9, never, rng, level, -(2**60))
        )
        assert pricing.rule.admits(done.parts).all()
        pieces, level, evidence = done.open, done.level, [*evidence, *done.evidence]
    return level, recorded(evidence)


def recorded(evidence):
    data = records.FIRST_LINE + encode(evidence) + records.compress(records.pack(records.END))
    return list(records.read(io.BytesIO(data)))


def fault_of(node, pricing, level, found):
    rule = pricing.rule
    claim = PricingClaim(stated(node.problem), rule.apart, rule.kind, pricing.price, level)
    try:
        return gap_in(cover for tag, row in found for cover in EVIDENCE[tag](claim, [row[1:]]))
    except ProofError as error:
        return str(error)


@pytest.mark.parametrize(
    ("pricer", "make", "seeds", "tag"),
    [(dolls, plain, 60, records.DOLLS), (spectral, random_problem, 30, records.SPECTRUM)],
    ids=["dolls", "spectral"],
)
def test_a_pricer_proves_the_least_value_and_no_more(pricer, make, seeds, tag, monkeypatch):
    monkeypatch.setattr(spectral, "FEW", 4)
    used = 0
    for seed in range(seeds):
        node, pricing = at_a_node(make(seed), seed)
        least = int(values(pricing, every_part(pricing)).min(initial=ANY))
        level, found = searched(pricer, node, pricing, ANY)
        assert level == least and fault_of(node, pricing, least, found) is None, seed
        assert least == ANY or fault_of(node, pricing, least + 1, found), seed
        used += tag in dict(found)
    assert used > seeds // 3


def test_no_doll_is_taken_on_trust():
    for seed in range(30):
        node, pricing = at_a_node(plain(seed), seed)
        least, [(tag, fields)] = searched(dolls, node, pricing, ANY)
        table, rng = fields[-1].copy(), np.random.default_rng(seed)
        table[rng.choice(np.flatnonzero(np.abs(table) < ANY))] += 1
        assert "dolls" in fault_of(node, pricing, least, [(tag, [*fields[:-1], table])]), seed


def test_a_spectral_leaf_holds_only_for_its_own_path_and_penalty(monkeypatch):
    monkeypatch.setattr(spectral, "FEW", 4)
    node, pricing = at_a_node(plain(3, n=10), 3)
    least, found = searched(spectral, node, pricing, ANY)
    place, fields = next((i, row) for i, (tag, row) in enumerate(found) if tag == records.SPECTRUM)
    for at, value in (1, -1), (1, 2**48), (5, fields[5][1:]), (6, fields[6] * 9):
        altered = list(found)
        altered[place] = records.SPECTRUM, [*fields[:at], value, *fields[at + 1 :]]
        assert fault_of(node, pricing, least, altered), at


@pytest.mark.parametrize(
    ("name", "make", "decisions", "seeds", "tag"),
    [
        ("dolls", plain, 0, 40, records.TILING),
        ("dolls", plain, 1, 20, records.DOLLS),
        ("spectral", random_problem, 0, 8, records.SPECTRUM),
        ("dive", symmetric, 2, 16, records.PAIR_ORBIT),
    ],
)
def test_the_optimum_is_proved(name, make, decisions, seeds, tag, monkeypatch, tmp_path):
    only_prices(monkeypatch)
    only_pricer(monkeypatch, name)
    force_branching(monkeypatch, decisions)
    monkeypatch.setattr(tree, "DEAR", 0.0)
    used = 0
    for seed in range(seeds):
        posed = Stated.of(make(seed))
        claim = posed.checked(solved(posed, seed), tmp_path / "proof")
        assert claim.lower_bound == claim.cut == least_cut(posed.problem), seed
        used += tag in tags_in(tmp_path / "proof")
    assert used > 2


@pytest.mark.parametrize("seed", range(12))
def test_a_race_survives_lost_jobs_and_checkpoints(seed, monkeypatch):
    monkeypatch.setitem(race.PRICERS, "dolls", race.Pricer(dolls.search, lambda _: 0.0))
    monkeypatch.setitem(race.PRICERS, "spectral", race.Pricer(spectral.search, lambda _: 0.0))
    monkeypatch.setattr(tree, "DEAR", 0.0)
    problem = Problem.of(*symmetric(6 * seed + seed % 2)[:4])
    check(problem, drive(problem, seed, workers=3, most_nodes=2, mishaps=0.2))


@pytest.mark.parametrize(
    ("name", "make", "decisions"), [("dolls", plain, 0), ("dive", symmetric, 1)]
)
def test_no_altered_proof_claims_too_much(name, make, decisions, monkeypatch, tmp_path):
    only_prices(monkeypatch)
    only_pricer(monkeypatch, name)
    force_branching(monkeypatch, decisions)
    verdicts = Counter()
    for seed in range(12):
        posed, rng = Stated.of(make(seed, n=7)), np.random.default_rng(seed)
        outcome = solved(posed, seed)
        if outcome.bound is None or not (chunks := list(outcome.certificate.chunks)):
            continue
        certificate = outcome.certificate._replace(chunks=chunks)
        for other, claimed in (posed, outcome.bound + 1), (loosened(posed, rng), outcome.bound):
            best = least_cut(other.problem)
            restated = replace(outcome, blocks=None, bound=claimed, certificate=certificate)
            path = other.write(restated, tmp_path / "restated")
            for turn in range(6):
                altered = tampered(path, partial(mutate, rng=rng), tmp_path) if turn else path
                verdicts[best is None or claimed <= best, is_accepted(posed.graph, altered)] += 1
    assert not verdicts[False, True] and verdicts[False, False] > 40


def cuts_at(problem, decisions):
    (rows, cuts), (u, v) = partitions(decisions.applied(problem)), decisions.apart.T
    return set(cuts[(rows[:, u] != rows[:, v]).all(1)].tolist())


def test_the_children_of_an_orbit_have_every_cut_that_their_node_has():
    images = 0
    for seed in range(40):
        problem, rng = symmetric(seed, 7 + seed % 2), np.random.default_rng(seed)
        decisions = Decisions.none(problem.graph.n)
        for _ in range(3):
            node = NodeProblem(problem, Scale(1, 0), decisions)
            if not node.undecided(u := int(rng.integers(node.n))).any():
                break
            pair = sorted([u, int(rng.choice(np.flatnonzero(node.undecided(u))))])
            orbit = PairSymmetries(node, rng, never).orbit(*pair)
            children, images = decisions.children(orbit), images + len(orbit.pairs) - 1
            cuts = [cuts_at(problem, each) for each in (decisions, *children)]
            assert cuts[0] == cuts[1] | cuts[2], seed
            decisions = children[rng.integers(2)]
    assert images > 100


def test_an_orbit_must_keep_every_weight_rule_and_decision():
    ring = np.array([[0, 1], [0, 3], [1, 2], [2, 3]])
    ones, none = np.ones((4, 2), np.int64), np.zeros(0, np.int64)
    problem = PartsStatement(
        ring, ones[:, 0], ones, 0 * ones, 4 * ones, np.full(4, FREE), ring[:0], none
    )

    def branch(problem, pairs=(0, 1, 1, 2), turn=(1, 2, 3, 0), apart=ring[:0]):
        node = PairNode.root(problem)._replace(apart=apart)
        return node.orbital_children(problem, np.array(pairs), np.array(turn))

    assert branch(problem)[1].apart.tolist() == [[0, 1], [1, 2]]
    changes = [
        {"weight": np.array([1, 1, 1, 2])},
        {"masses": ones + np.outer([0, 0, 0, 1], [0, 1])},
        {"fixed": np.array([FREE, FREE, FREE, 0])},
        {"links": ring, "home": np.arange(4)},
    ]
    for change in changes:
        with pytest.raises(ProofError, match="permutation"):
            branch(replace(problem, **change))
    for terms in (
        {"apart": ring[3:]},
        {"turn": (1, 2, 3, 3)},
        {"pairs": (0, 1, 0, 2)},
        {"pairs": (0,)},
    ):
        with pytest.raises(ProofError):
            branch(problem, **terms)


@pytest.mark.parametrize("seed", range(6))
def test_a_list_that_is_cut_short_serves_as_a_stock_and_never_as_a_pool(seed, monkeypatch):
    only_pricer(monkeypatch, "dolls")
    monkeypatch.setattr(generation, "cheap_parts", lambda _, starts, *rest: (starts[:0], 0.0))
    monkeypatch.setattr(closing, "ROOM", 2)
    monkeypatch.setattr(lister, "BATCH", 1)
    problem = plain(seed)
    check(problem, drive(problem, seed))
