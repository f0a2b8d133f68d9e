"""The checker's statement of a problem with any rules, and tampering with the header of one."""

import numpy as np
import pytest

import bnb
from bnb.errors import ProofError
from bnb.model.graph import Graph, Weights
from bnb.proof.checker.parts import PartsStatement
from bnb.proof.writer import encode, write_proof
from bounds.evidence import Certificate, EnumeratedLeaf
from bounds.instance import Instance
from bounds.problem import FREE, NO_LINKS, Links, Problem
from tests.problems import least_cut, random_problem
from tests.proof.building import RING, path, tampered

PARTS, CONNECTED, MIRRORED = 1, 2, 3
LEAST, MOST, FIXED, TOGETHER, BLOCKS, BOUND = range(5, 11)
"""Places among the header's fields."""


def statement_of(problem):
    rules = problem.masses, problem.least, problem.most, problem.fixed
    return PartsStatement(*problem.graph.edges(), *rules, problem.links.ends, problem.links.home)


def test_it_judges_partitions_as_the_solver_does():
    admitted = 0
    for seed in range(60):
        problem, rng = random_problem(seed, n=5), np.random.default_rng(seed)
        statement = statement_of(problem)
        for blocks in rng.integers(problem.parts, size=(30, problem.graph.n)):
            assert (statement.fault(blocks) is None) == problem.admits(blocks), seed
            assert statement.cut(blocks) == problem.cut(blocks)
            admitted += problem.admits(blocks)
    assert admitted > 50


def test_it_contracts_as_the_solver_does():
    for seed in range(100):
        problem = random_problem(seed)
        n = problem.graph.n
        label = np.unique(np.random.default_rng(seed).integers(n, size=n), return_inverse=True)[1]
        ours, theirs = statement_of(problem).contracted(label), problem.contracted(label)
        assert (ours is None) == (theirs is None)
        if ours is not None:
            expected, kept = statement_of(theirs), ours.weight != 0
            assert ours.ends[kept].tolist() == expected.ends.tolist()
            assert ours.weight[kept].tolist() == expected.weight.tolist()
            for name in "masses", "fixed", "links", "home":
                assert getattr(ours, name).tolist() == getattr(expected, name).tolist(), name
            assert (ours.floor, ours.ceiling) == (theirs.graph.floor, theirs.ceiling)
            assert ours.bisection.fixed.tolist() == theirs.graph.fixed.tolist()
            assert (ours.bisection.low, ours.bisection.high) == theirs.graph[-2:]


def test_what_is_plainly_infeasible_has_no_partition():
    plain = 0
    for seed in range(400):
        problem, rng = random_problem(seed, n=6), np.random.default_rng(seed)
        if seed % 2:
            least = problem.least + rng.integers(2, size=problem.least.shape)
            problem = problem._replace(least=least, fixed=rng.permutation(problem.fixed))
        if statement_of(problem).is_plainly_infeasible:
            assert least_cut(problem) is None, seed
            plain += 1
    assert plain > 100


def written(folder, graph, least, most, claim, *, fixed=None, connected=False, together=None):
    """`claim` is the partition, the bound and the leaves."""
    n, (blocks, bound, leaves) = len(graph.labels), claim
    masses = np.column_stack([each.units for each in (graph.node_weights, *graph.further_weights)])
    edges = Instance.from_edges(graph.ends, graph.edge_weights.units, masses[:, 0], [0] * n, 0, 0)
    links = Links.of(graph.ends, np.arange(n)) if connected else NO_LINKS
    problem = Problem.of(edges, masses, least, most, fixed, links)
    certificate = Certificate(False, None, [encode(leaves)])
    write_proof(folder / "honest", graph, problem, blocks, bound, certificate, together)
    return folder / "honest"


def header(**changes):
    def apply(found):
        for name, value in changes.items():
            found[0][1][globals()[name.upper()]] = value

    return apply


HEAVY = Graph(RING.labels, RING.ends, Weights(np.array([1, 5, 9, 5, 1, 2])), RING.node_weights)
TWO_WEIGHTS = Graph(**vars(HEAVY) | {"further_weights": (Weights(np.array([2, 1, 1, 1, 1, 2])),)})
"""A ring whose edges 1-2, 2-3, ..., 6-1 weigh 1, 9, 5, 1, 2 and 5."""


@pytest.fixture
def every_rule(tmp_path):
    """With 1 and 2 together and 1 in V1, the least bisection of the first weight is 123|456."""
    claim = [0, 0, 0, 1, 1, 1], 10, [EnumeratedLeaf(path())]
    rules = {"fixed": [0] + [FREE] * 5, "connected": True, "together": [0, 0, 1, 2, 3, 4]}
    return written(tmp_path, TWO_WEIGHTS, [[3, 3]] * 2, [[3, 4]] * 2, claim, **rules)


def test_a_claim_states_all_its_rules(every_rule):
    claim = bnb.verify(TWO_WEIGHTS, every_rule)
    assert (claim.optimal, claim.cut, claim.k_min, claim.k_max) == (True, 10, 0, 0)
    assert (claim.connected, claim.together, claim.fixed) == (True, [[1, 2]], {1: 1})
    assert claim.limits == [[(3, 3), (3, 4)]] * 2
    assert str(claim).splitlines()[1:5] == [
        "Balance rule: 2 parts, each weighing 3 to 3 and 3 to 4.",
        "Every part is connected.",
        "Together: (1, 2).",
        "Fixed to V1: 1.",
    ]


def test_the_digest_covers_every_weight(every_rule):
    other = Graph(**vars(HEAVY) | {"further_weights": (RING.node_weights,)})
    for graph in HEAVY, other:
        with pytest.raises(ProofError, match="another graph"):
            bnb.verify(graph, every_rule)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (header(least=[2, 3, 2, 3], most=[4, 4, 4, 4]), "does not reach"),
        (header(most=[3, 3, 3, 4]), "breaks its balance rule"),
        (header(least=[3, 3, 3, 5]), "breaks its balance rule"),
        (header(least=[3, 3]), "limits do not fit"),
        (header(least=[3, 3, 3, -(2**63)]), "out of range"),
        (header(parts=3), "limits do not fit"),
        (header(parts=1, least=[3, 3], most=[3, 4]), "limits do not fit"),
        (header(together=[]), "does not reach"),
        (header(together=[7, 7, 1, 7, 3, 4]), "splits vertices"),
        (header(together=[0, 0]), "wrong length"),
        (header(fixed=[1] + [FREE] * 5), "moves a fixed vertex"),
        (header(fixed=[2] + [FREE] * 5), "fixed vertices do not fit"),
        (header(mirrored=True), "fixed vertices break it"),
        (header(blocks=[0, 0, 1, 0, 1, 1]), "not connected"),
        (header(blocks=[0, 0, 0, 1, 1, 2]), "has a block that"),
        (header(bound=[11]), "own partition refutes"),
        (header(bound=[11], blocks=[]), "does not reach"),
        (header(bound=[], blocks=[]), "does not reach"),
        (lambda found: found.pop(), "do not cover"),
        (lambda found: found.append(found[0]), "out of place"),
    ],
)
def test_a_changed_rule_is_rejected(change, cause, every_rule, tmp_path):
    with pytest.raises(ProofError, match=cause):
        bnb.verify(TWO_WEIGHTS, tampered(every_rule, change, tmp_path))


ISLANDS = Graph(RING.labels, RING.ends[[0, 2, 4, 5]], Weights(np.ones(4, int)), RING.node_weights)
"""The paths 1-2-3 and 4-5-6."""


@pytest.mark.parametrize(
    ("rules", "without"),
    [
        ({"connected": True}, header(connected=False)),
        ({"connected": True}, header(least=[0] * 3, most=[3] * 3)),
        ({"together": [0, 0, 0, 1, 2, 3]}, header(together=[])),
        ({"fixed": [2, 2, 2, FREE, FREE, FREE]}, header(fixed=[FREE] * 6)),
        ({"fixed": [0, 1] + [FREE] * 4, "together": [0, 0, 1, 2, 3, 4]}, header(together=[])),
    ],
)
def test_a_plain_infeasibility_needs_its_rule(rules, without, tmp_path):
    proof = written(tmp_path, ISLANDS, [[2]] * 3, [[2]] * 3, (None, None, []), **rules)
    assert bnb.verify(ISLANDS, proof).lower_bound is None
    with pytest.raises(ProofError, match="one kind of reason"):
        bnb.verify(ISLANDS, tampered(proof, without, tmp_path))
