"""Flows in overlays and in stages: their proofs, and tampering with those and with their hints."""

from functools import partial, reduce
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker.flow import flows
from bnb.proof.checker.flow.many_source import Ledger
from bnb.proof.replay import Replay
from bnb.search import improving, owner
from bnb.search.parameters import SearchParameters
from bnb.search.roots import flow
from bounds.evidence import OVERLAY
from bounds.flows.many_source import spacing, stages
from bounds.flows.many_source.subgraph import Subgraph
from tests.problems import bisection, least_cut, optimum, random_instance
from tests.proof.building import problem_of, tampered
from tests.proof.test_roots import raise_the_claim, torus
from tests.search.graphs import grid
from tests.search.harness import checked_claim, run, use_only
from tests.search.test_rules import provable

SAMPLE = Path(__file__).parents[1] / "samples" / "overlays-v3.proof"


@pytest.fixture
def in_overlays(monkeypatch):
    """Every graph gets overlays, and nearly every job a stage of its own."""
    use_only(monkeypatch, "flow")
    monkeypatch.setattr(spacing, "suits_overlays", lambda _: True)
    monkeypatch.setattr(spacing, "SPACING_A_ROUND", 2)
    monkeypatch.setattr(flow, "FIRST_STAGES", (1, 1))
    monkeypatch.setattr(owner, "ALONE", (0.0, 0))
    monkeypatch.setattr(owner, "OPENING_NODES", 0)
    monkeypatch.setattr(improving.Improver, "job", lambda *_: None)
    monkeypatch.setattr(improving.Improver, "has_stalled", True)


@pytest.mark.parametrize("parts", [2, 3])
def test_the_bound_is_at_most_the_optimum_and_its_proof_verifies(parts, in_overlays, tmp_path):
    raised = 0
    for seed in range(30):
        problem = random_instance(seed) if parts == 2 else provable(seed, parts)
        best = optimum(problem) if parts == 2 else least_cut(problem)
        outcome = run(problem, SearchParameters(node_limit=9, threads=1 + seed % 2, proving=True))
        assert best is None or outcome.bound <= best, seed
        assert checked_claim(problem, outcome, tmp_path / "proof").lower_bound == outcome.bound
        raised += (
            best is not None and outcome.bound > (problem if parts == 2 else problem.graph).floor
        )
    assert raised >= 8


def only_span(span, subgraph, line, kept):
    traffic = reduce(stages.Stage.then, kept[-span:]).traffic
    return {len(kept[-span:]): traffic.bound(subgraph, line)}


@pytest.mark.parametrize("span", [1, 2])
def test_a_proof_has_the_last_stages_or_all_and_they_survive_a_checkpoint(
    span, in_overlays, tmp_path, monkeypatch
):
    monkeypatch.setattr(stages, "SPANS", (2,))  # so the first stage holds all but the last
    monkeypatch.setattr(stages, "bounds_by_span", partial(only_span, span))
    graph, files = grid(30, 60), {"checkpoint": tmp_path / "saved", "proof": tmp_path / "proof"}
    bounds = [bnb.solve(graph, node_limit=6, threads=1, **files).lower_bound for _ in range(4)]
    assert bounds == sorted(bounds) and bounds[0] < bounds[-1] and 24 <= bounds[-1] <= 30
    assert bnb.verify(graph, files["proof"]).lower_bound == bounds[-1]
    with files["proof"].open("rb") as file:
        priors = [tag for tag, _ in records.read(file)].count(records.PRIOR)
    assert (priors == 1) == (span == 1)


@pytest.mark.parametrize("cores", [1, 5])
def test_the_runs_of_many_workers_replay_alike_on_any_number_of_cores(
    cores, in_overlays, tmp_path, monkeypatch
):
    monkeypatch.setattr(flow, "FIRST_STAGES", (1, 60))
    monkeypatch.setattr(flows, "usable_cores", lambda: cores)
    graph = nx.grid_2d_graph(30, 60)
    nx.set_edge_attributes(graph, 10**6, "weight")  # so that any difference shows in the bound
    result = bnb.solve(graph, node_limit=40, threads=3, proof=tmp_path / "proof")
    assert bnb.verify(graph, tmp_path / "proof").lower_bound == result.lower_bound > 15 * 10**6


def test_the_sample_verifies():
    claim = bnb.verify(torus(), SAMPLE)
    assert claim.cut / 2 < claim.lower_bound < claim.cut


def set_last_field(kind, change):
    def changed(found):
        for tag, fields in found:
            if tag == kind:
                fields[-1] = change(fields[-1])

    return changed


def set_overlays(field, value):
    def change(packed):
        overlays = packed.view(OVERLAY).copy()
        overlays[field] = value
        return overlays.view(np.uint8)

    return set_last_field(records.OVERLAYS, change)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (raise_the_claim, "does not reach"),
        (set_overlays("spacing", 60_000), "does not reach"),
        (set_overlays("rounds", 0), "damaged"),
        (set_overlays("shift", np.inf), "damaged"),
        (set_last_field(records.PRIOR, lambda congestion: congestion[::-1]), "does not reach"),
        (set_last_field(records.PRIOR, lambda congestion: congestion[1:]), "damaged"),
    ],
)
def test_a_tampered_proof_is_rejected(change, cause, tmp_path):
    with pytest.raises(ProofError, match=cause):
        bnb.verify(torus(), tampered(SAMPLE, change, tmp_path))


def doubled(trees):
    return (tree._replace(amounts=2 * tree.amounts) for tree in trees)


def moved(trees):
    return (tree._replace(source=(tree.source + 1) % 720) for tree in trees)


@pytest.mark.parametrize(
    ("field", "lie", "cause"),
    [
        ("hubs", lambda hubs: hubs - 1, "no forest"),
        ("order", lambda order: order[::-1], "no forest"),
        ("order", lambda order: np.append(order[:-1], order[0]), "no forest"),
        ("up", lambda up: np.roll(up, 1), "no forest"),
        ("start", lambda start: start[:-1], "subgraph does not"),
        ("bridges", lambda bridges: bridges + 10**6, "subgraph does not"),
        ("bridges", lambda bridges: bridges[::-1], "does not touch"),
        ("trees", doubled, "more than"),
        ("trees", moved, "not the hub|more than"),
    ],
)
def test_a_false_hint_is_not_believed(field, lie, cause, monkeypatch):
    honest = Replay.flows

    def flows(*a):
        return (each._replace(**{field: lie(getattr(each, field))}) for each in honest(*a))

    monkeypatch.setattr(Replay, "flows", flows)
    with pytest.raises(ProofError, match=cause):
        bnb.verify(torus(), SAMPLE)


def test_every_edge_on_the_way_from_hub_to_hub_is_loaded():
    """On a path of six, the cell of 5 sends to that of 0, and each vertex to its hub."""
    path = bisection([(v, v + 1) for v in range(5)], 6)
    subgraph = Subgraph.of(path, 3)
    ledger = Ledger(problem_of(path), subgraph.vertex, subgraph.start, subgraph.head)
    forest = np.array([0, 5, 1, 2, 4, 3]), np.array([0, 1, 3, 6, 8, 0])
    tree = 0, False, np.array([2**16 - 1, 0]), np.array([0, 3])
    ledger.add_overlay(2, *forest, np.array([0, 1, 2]), np.array([4, 4]), [tree])
    assert ledger._network.loads.tolist() == [0, 5, 0, 4, 3, 0, 4, 0, 5, 0]
