import json
import os
import signal
import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import bnb
import bnb.search
from bnb.results.timeline import Listener

RING = [(v, (v + 1) % 6) for v in range(6)]
HARD = nx.gnp_random_graph(150, 0.5, seed=1)


def tamper(monkeypatch, change):
    """Make the search lie."""
    honest = bnb.search.run
    monkeypatch.setattr(bnb.search, "run", lambda *args, **kwargs: change(honest(*args, **kwargs)))


@pytest.mark.parametrize(
    "form",
    [nx.Graph, nx.to_numpy_array, nx.to_scipy_sparse_array, lambda graph: list(graph.edges)],
)
def test_every_form_of_a_graph_is_solved_in_silence(form, capfd):
    result = bnb.solve(form(nx.barbell_graph(5, 0)))
    assert (result.status, result.cut, result.lower_bound, result.gap) == ("optimal", 1, 1, 0)
    assert sorted([result.v1, result.v2]) == [[0, 1, 2, 3, 4], [5, 6, 7, 8, 9]]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("limit", "stopped_by"),
    [
        ({"time_limit": 0.2}, "time_limit"),
        ({"node_limit": 1}, "node_limit"),
        ({"gap": "50%"}, "gap"),
    ],
)
def test_a_limit_leaves_a_cut_and_a_bound(limit, stopped_by):
    result = bnb.solve(HARD, threads=1, **limit)
    assert (result.status, result.stopped_by) == ("feasible", stopped_by)
    assert result.lower_bound < result.cut == nx.cut_size(HARD, result.v1)
    assert result.gap == pytest.approx(1 - result.lower_bound / result.cut)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_search_and_its_handler_is_restored(number, monkeypatch):
    def send(self, moment):
        if moment.cut is not None:
            os.kill(os.getpid(), number)

    before = signal.getsignal(number)
    monkeypatch.setattr(Listener, "on_progress", send)
    result = bnb.solve(HARD, threads=1, time_limit=60)
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert signal.getsignal(number) == before


def test_it_runs_off_the_main_thread():
    cuts = []
    thread = threading.Thread(target=lambda: cuts.append(bnb.solve(RING).cut))
    thread.start()
    thread.join()
    assert cuts == [2]


def test_a_default_k_that_is_out_of_reach_gives_unknown():
    weights = np.random.default_rng(0).integers(2**50, 2**53, 70).tolist()
    result = bnb.solve(nx.path_graph(70), node_weights=weights, time_limit=0)
    assert (result.status, result.stopped_by, result.cut) == ("unknown", "time_limit", None)
    assert "imbalance" in result.notes[0]


def test_weights_lost_to_rounding_are_not_called_optimal():
    edges = [(0, 1, np.pi * 1e30), (1, 2, np.e), (2, 3, np.e * 1e30), (3, 0, np.pi)]
    result = bnb.solve(edges)
    assert (result.status, result.stopped_by) == ("feasible", "precision")
    assert result.lower_bound < result.cut == pytest.approx(np.e + np.pi)


@pytest.mark.parametrize(
    "lie",
    [
        lambda outcome: replace(outcome, bound=outcome.bound + 1),
        lambda outcome: replace(outcome, bound=outcome.bound - 1),
        lambda outcome: replace(outcome, bound=None),
        lambda outcome: replace(outcome, blocks=np.array([0, 0, 0, 0, 1, 1])),
    ],
)
def test_an_outcome_that_contradicts_itself_is_a_loud_error(lie, monkeypatch):
    tamper(monkeypatch, lie)
    with pytest.raises(bnb.SoundnessError):
        bnb.solve(RING)


@pytest.mark.parametrize(
    "lie",
    [
        lambda outcome: replace(outcome, blocks=np.array([0, 1] * 3), bound=6),
        lambda outcome: replace(outcome, blocks=None, bound=None),
    ],
)
def test_the_cross_check_catches_a_consistent_lie(lie, monkeypatch):
    assert "CP-SAT agrees" in bnb.solve(RING, cross_check=True).notes[-1]
    tamper(monkeypatch, lie)
    with pytest.raises(bnb.SoundnessError, match="CP-SAT that the minimum cut is 2"):
        bnb.solve(RING, cross_check=True)


def test_the_cross_check_keeps_to_the_time_limit():
    assert "no conflict" in bnb.solve(HARD, time_limit=0.2, cross_check=True, threads=1).notes[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fast"}, "method must be one of"),
        ({"method": "packing", "branching": "theorem3"}, "own branching rule"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"time_limit": "5"}, "time limit"),
        ({"node_limit": -1}, "node limit"),
        ({"threads": 0}, "threads"),
        ({"seed": 1.5}, "seed"),
        ({"gap": 5}, "ambiguous"),
        ({"memory": "lots"}, "500M"),
        ({"proof": "no/such/folder/proof"}, "no folder"),
        ({"proof": "."}, "not a folder"),
        ({"proof": True}, "path of a file"),
        ({"proof": "same", "report": "./same"}, "another output"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(bnb.InputError, match=message):
        bnb.solve(RING, **options)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_failed_write_keeps_the_result():
    with pytest.warns(RuntimeWarning, match="cannot write /dev/full"):
        assert bnb.solve(RING, report="/dev/full").cut == 2


def test_a_result_prints_as_text_html_and_json():
    result = bnb.solve([("<b>", "x\x1b[0m", 2.5)])
    assert str(result).startswith("The minimum cut is 2.5.") and "\x1b" not in str(result)
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert repr(result).startswith("Result(status='optimal', cut=2.5")
    assert json.loads(json.dumps(result.to_dict()))["cut"] == 2.5


def test_a_result_says_what_was_assumed_in_reading():
    result = bnb.solve([*RING, (0, 0)], node_weights={0: 3})
    for fact in "1 loop dropped", "node weight 1 for 5 vertices":
        assert fact in result.read and fact in str(result) and fact in result._repr_html_()


def test_the_luz_bound_is_in_the_users_units():
    ring = [(u, v, 0.5) for u, v in RING]
    algebraic_connectivity = 0.5
    assert bnb.luz_bound(ring) == pytest.approx(6 * algebraic_connectivity / 4, abs=1e-6)
    shift = np.array([0.2, -0.1, 0, 0, 0.1, -0.2])
    assert bnb.luz_bound(ring, 2, shift) == pytest.approx(bnb.luz_bound(RING, 2, 2 * shift) / 2)
    with pytest.raises(bnb.InputError, match="6 finite numbers"):
        bnb.luz_bound(ring, l=[1, 2])


def test_the_luz_bound_is_its_true_value_where_highs_would_give_up(monkeypatch):
    graph, terms = nx.gnp_random_graph(200, 0.05, seed=1), {"k": 80, "fixed": {0: 1, 1: 2}}
    monkeypatch.setattr("bounds.spectral.qp.HIGHS_SECONDS", 0.0)
    assert bnb.luz_bound(graph, **terms) == pytest.approx(127.074, abs=1e-3)  # HiGHS's, given time
    monkeypatch.setattr("bounds.spectral.interior.MOST_STEPS", 2)
    with pytest.raises(bnb.InputError, match="lies between"):
        bnb.luz_bound(graph, **terms)


def test_the_luz_bound_takes_any_scale_or_says_that_it_cannot():
    tiny, shift = [(u, v, 1e-200) for u, v in RING], np.array([1, 0, 0, 0, 0, -1])
    assert bnb.luz_bound(tiny) * 1e200 == pytest.approx(1.5)
    assert bnb.luz_bound(tiny, l=shift) == pytest.approx(-(1.5**0.5))
    with pytest.raises(bnb.InputError, match="lies between"):
        bnb.luz_bound([(0, 1, 10**16), (1, 2, 1), (2, 3, 10**16)])


def test_node_weights_like_money_get_their_default_k():
    weights = [*(1000 * np.random.default_rng(0).integers(1, 501, 49)).tolist(), 1234.56]
    result = bnb.solve(nx.path_graph(50), node_weights=weights, node_limit=1, time_limit=20)
    assert result.k in (234.56, 765.44, 1234.56) and result.cut is not None


@pytest.mark.parametrize(("step", "k", "leaves"), [(1, 0.25, 1), (1000, 0.25, 4)])
def test_weights_that_do_not_add_up_have_a_proof_without_a_search(step, k, leaves, tmp_path):
    weights = [*(step * np.random.default_rng(0).integers(1, 5001, 49)).tolist(), 12.5, 3.01]
    graph, proof = nx.path_graph(51), tmp_path / "proof"
    result = bnb.solve(graph, k, node_weights=weights, proof=proof, node_limit=5)
    assert (result.status, result.nodes) == ("infeasible", 0)
    claim = bnb.verify(graph, proof, node_weights=weights)
    assert claim.lower_bound is None and claim.leaves <= leaves


def test_a_refutation_that_takes_a_search_says_so(tmp_path):
    weights = (10**9 + np.random.default_rng(0).integers(0, 100, 61)).tolist()
    terms = {"k": sum(weights) % 2, "node_weights": weights, "node_limit": 1}
    result = bnb.solve(nx.path_graph(61), **terms, proof=tmp_path / "proof")
    assert "cannot meet the balance rule" in result.notes[0]
    assert bnb.solve(nx.path_graph(61), **terms).status == "infeasible"


def test_ctrl_c_in_the_cross_check_is_an_interrupt(monkeypatch):
    monkeypatch.setattr(
        Listener, "on_note", lambda _, note: "CP-SAT" in note and signal.raise_signal(signal.SIGINT)
    )
    result = bnb.solve(RING, cross_check=True)
    assert (result.status, result.stopped_by) == ("optimal", "interrupt")
