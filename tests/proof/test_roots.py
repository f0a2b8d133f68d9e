"""Tampering with the records that bound every cut at once, and with the hints behind them."""

from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.errors import ProofError
from bnb.proof import hints, records
from bnb.proof.checker.bisection import sparse
from bnb.proof.checker.flow.many_source import Ledger
from bounds.evidence import ROUND
from bounds.flows.many_source.subgraph import Subgraph
from bounds.spectral.sparse.form import Form
from tests.bounds.spectral.test_sparse import confirmed
from tests.problems import optimum, random_instance
from tests.proof.building import problem_of, tampered

SAMPLES = Path(__file__).parents[1] / "samples"
BOUND = 7
"""The place of the claim among the header's fields."""


def torus():
    """Uneven sides, so that the sources are spread evenly. Weights vary without a generator."""
    graph = nx.convert_node_labels_to_integers(nx.grid_graph([8, 9, 10], periodic=True))
    return [(u, v, 1 + (u * v) % 3) for u, v in graph.edges]


def circulant():
    return [(v, (step * v + step) % 401) for v in range(401) for step in (2, 3, 5, 7, 11)]


GRAPHS = {"flow": torus(), "luz": circulant()}


def verified(name, change, tmp_path):
    return bnb.verify(GRAPHS[name], tampered(SAMPLES / f"{name}-v2.proof", change, tmp_path))


@pytest.mark.parametrize(("name", "tag"), [("flow", b"M"), ("luz", b"L")])
def test_proofs_of_format_2_verify(name, tag, tmp_path):
    def has_tag(found):
        assert found[-1][0] == tag

    claim = verified(name, has_tag, tmp_path)
    assert claim.cut / 2 < claim.lower_bound < claim.cut


def raise_the_claim(found):
    found[0][1][BOUND] = found[0][1][BOUND] + 2  # parity may allow one more


def loosen_the_balance(found):
    found[0][1][1:3] = found[0][1][1] - 100, found[0][1][2] + 100


def drop_a_routing(found):
    del found[1]


def skip_the_later_routings(found):
    found[-1][1][0] //= 2


def look_ahead(found):
    found[1][1][0] = 3


def set_rounds(field, value):
    def change(found):
        for tag, fields in found:
            if tag == records.ROUTING:
                rounds = fields[-1].view(ROUND).copy()
                rounds[field] = value
                fields[-1] = rounds.view(np.uint8)

    return change


def set_y(change):
    def changed(found):
        found[-1][1][-1] = change(found[-1][1][-1])

    return changed


def negate_rho(found):
    found[-1][1][0] *= -1


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("flow", raise_the_claim, "does not reach"),
        ("flow", loosen_the_balance, "does not reach"),
        ("flow", drop_a_routing, "missing|later record"),
        ("flow", skip_the_later_routings, "does not reach"),
        ("flow", look_ahead, "later record"),
        ("flow", set_rounds("sources", 5), "does not reach"),
        ("flow", set_rounds("sources", 720), "damaged"),
        ("flow", set_rounds("step", np.nan), "damaged"),
        ("flow", set_rounds("sweeps", 0), "does not reach"),
        ("luz", raise_the_claim, "does not reach"),
        ("luz", loosen_the_balance, "does not reach"),
        ("luz", set_y(lambda y: y + 0.05), "no factor"),
        ("luz", set_y(lambda y: y - 0.05), "does not reach"),
        ("luz", set_y(lambda y: y[1:]), "do not fit"),
        ("luz", set_y(lambda y: y * np.inf), "not finite"),
        ("luz", negate_rho, "not finite"),
    ],
)
def test_a_tampered_proof_is_rejected(name, change, cause, tmp_path):
    with pytest.raises(ProofError, match=cause):
        verified(name, change, tmp_path)


def test_no_flows_that_a_hint_could_suggest_prove_too_much():
    accepted = refused = raised = 0
    for seed in range(150):
        instance, rng = random_instance(seed, 8), np.random.default_rng(seed)
        if not (n := (subgraph := Subgraph.of(instance, instance.most)).n):
            continue
        ledger = Ledger(problem_of(instance), subgraph.vertex, subgraph.start, subgraph.head)
        degree, first = np.diff(subgraph.start), subgraph.start[:-1]
        try:
            for source in rng.integers(n, size=3).tolist():
                slots, amounts = rng.integers(degree), np.zeros(n, np.int64)
                for v in range(n):
                    for hop in np.flatnonzero(subgraph.head[first[v] :][: degree[v]] == source):
                        slots[v], amounts[v] = hop, subgraph.mass[v] + (rng.random() < 0.03)
                ledger.add(source, True, slots, amounts)
            if seed % 2:
                ledger.spread(int(rng.integers(2)), rng.integers(-1, 2, n) * (seed % 4 == 1))
        except ProofError:
            refused += 1
        else:
            accepted += 1
            raised += ledger.bound() > instance.floor
            assert ledger.bound() <= optimum(instance), seed
    assert min(accepted, refused) >= 20 and raised >= 3


def test_no_factor_that_a_hint_could_suggest_proves_too_much(monkeypatch):
    monkeypatch.setattr("bounds.spectral.costs.elimination", lambda _: 0.0)
    evaluated = 0
    for seed in range(60):
        instance, rng = random_instance(seed), np.random.default_rng(seed)
        bound, evidence, _ = confirmed(instance)
        if bound > -np.inf:
            problem, (y, rho, memory) = problem_of(instance), evidence
            honest = sparse.bound(problem, y, rho, hints.factor(problem, y, rho, memory))
            assert bound <= honest <= optimum(instance), seed
            greedy = y + rng.random() * Form.of(instance).row_scale
            columns, core, dense, q = hints.factor(problem, y, rho, memory)
            forged = columns * rng.choice([1, 0.9]), core, dense * rng.choice([1, 0.9]), q
            with suppress(ProofError):
                assert sparse.bound(problem, greedy, rho, forged) <= optimum(instance), seed
                evaluated += 1
    assert evaluated >= 15
