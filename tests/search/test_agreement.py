"""Every method against enumeration, with all aids weakened so that the trees really branch."""

import numpy as np
import pytest

from bnb.proof.checker.bisection import forest
from bnb.search import improving, owner, schedule, start
from bnb.search.bound import Report, Task
from bnb.search.parameters import SearchParameters
from bnb.search.trees import decomposed, grouping, kinds, methods, splitting, tree
from bnb.search.trees.node import Node
from bounds.counting import enumeration
from bounds.flows import decomposition, thinning
from bounds.problem import sides_of
from bounds.spectral import assessment
from tests.problems import completions, contracted, optimum, random_instance
from tests.search.harness import as_problem, checked_claim, leave_out, run

VARIANTS = [
    ("paper", None),
    ("paper", "undecided"),
    ("spectral", None),
    ("spectral", "theorem3"),
    ("spectral", "decided"),
    ("packing", None),
    ("grouped", None),
    ("split", None),
    ("auto", None),
]


@pytest.fixture
def branching_forced(monkeypatch):
    """No heuristics, hardly any enumeration, impatient nodes, and jobs of one step."""
    monkeypatch.setattr(enumeration, "FEW", 1)
    monkeypatch.setattr(start, "first_cut", lambda *_: None)
    leave_out(monkeypatch, "table", "all-pairs")
    monkeypatch.setattr(methods, "polish", lambda *_: None)
    monkeypatch.setattr(improving.Improver, "job", lambda *_: None)
    monkeypatch.setattr(improving.Improver, "has_stalled", True)
    monkeypatch.setattr(tree, "SHORTEST_JOB", 1e-6)
    monkeypatch.setattr(schedule, "JOB_SHARE", 0.0)
    monkeypatch.setattr(owner, "OPENING_NODES", 0)
    monkeypatch.setattr(assessment, "COLD", assessment.StallRule(1, 0.0))
    monkeypatch.setattr(assessment, "WARM", assessment.StallRule(1, 0.0))


def forecast_that_prefers_groups(self, work):
    return kinds.PackingTree.forecast(self, work)._replace(least_job=0.0, least_share=0.85)


def prepare(method, seed, monkeypatch, n=None):
    monkeypatch.setattr(thinning, "may_pay", lambda _: seed % 4 < 2)
    monkeypatch.setattr(forest, "HINTED_VERTICES", 20 * (seed % 2))
    if method == "split":
        monkeypatch.setattr(decomposed, "EASY_TREES", 0)
        monkeypatch.setattr(splitting, "PATIENCE", 0)
    if method in ("grouped", "split"):
        monkeypatch.setattr(decomposition, "LEAST_SHARE", 0)
        monkeypatch.setattr(grouping, "CROSSED_VERTICES", 20 * (seed % 3 == 0))
        monkeypatch.setattr(decomposed.DecomposedTree, "forecast", forecast_that_prefers_groups)
        method = "packing"
    return method, random_instance(seed, n, signed=method != "packing")


@pytest.mark.parametrize(("method", "branching"), VARIANTS)
def test_the_optimum_is_that_of_enumeration(method, branching, monkeypatch):
    for seed in range(1000, 1080):
        name, instance = prepare(method, seed, monkeypatch)
        outcome = run(instance, SearchParameters(name, branching, seed=seed))
        assert instance.admits(sides_of(outcome.blocks))
        assert outcome.bound == instance.cut(sides_of(outcome.blocks)) == optimum(instance), seed


@pytest.mark.parametrize(("method", "branching"), VARIANTS)
def test_a_deep_tree_gives_the_optimum_and_a_proof(
    method, branching, branching_forced, monkeypatch, tmp_path
):
    branched = grouped = 0
    for seed in range(50):
        name, instance = prepare(method, seed, monkeypatch)
        outcome = run(instance, SearchParameters(name, branching, seed=seed, proving=True))
        assert outcome.bound == instance.cut(sides_of(outcome.blocks)) == optimum(instance), seed
        assert checked_claim(instance, outcome, tmp_path / "proof").optimal, seed
        branched += outcome.nodes > 3
        grouped += outcome.certificate.decomposition is not None
    assert branched >= 10
    assert grouped >= 8 or method not in ("grouped", "split")


@pytest.mark.parametrize("method", ["paper", "spectral"])
def test_every_nodes_bound_is_at_most_its_enumerated_optimum(method, branching_forced, monkeypatch):
    explore, seen = methods.METHODS[method], []

    def watched(instance, node, task):
        step = explore(instance, node, task)
        best = optimum(instance, instance.sides_at(node.path))
        if best is not None and step.children:
            seen.append(step.children[0].bound <= best)
        elif best is not None and step.cut is None:
            seen.append(task.cutoff <= best)
        return step

    monkeypatch.setitem(methods.METHODS, method, watched)
    for seed in range(200, 260):
        run(random_instance(seed, 12), SearchParameters(method, seed=seed))
    assert len(seen) > 300
    assert all(seen)


@pytest.mark.parametrize("method", ["paper", "spectral", "packing", "grouped", "split", "auto"])
def test_a_stopped_search_proves_the_range_that_it_reports(
    method, branching_forced, monkeypatch, tmp_path
):
    monkeypatch.setattr(schedule, "HORIZON", (0, 0.0))  # always be raising the bound
    partial = 0
    for seed in range(300, 350):
        name, instance = prepare(method, seed, monkeypatch, n=14)
        limit = {"gap": 0.3} if seed % 3 == 0 else {"node_limit": 1 + seed % 20}
        outcome = run(instance, SearchParameters(name, seed=seed, proving=True, **limit))
        cut = instance.cut(sides_of(outcome.blocks))
        assert outcome.bound <= optimum(instance) <= cut
        assert (outcome.stopped_by is None) == (outcome.bound == cut)
        assert outcome.nodes <= limit.get("node_limit", np.inf)
        assert checked_claim(instance, outcome, tmp_path / "proof").lower_bound == outcome.bound
        partial += instance.floor < outcome.bound < cut
    assert partial >= 5


@pytest.mark.parametrize("method", ["spectral", "packing", "auto"])
@pytest.mark.parametrize("option", [{"threads": 3}, {"memory": 1}])
def test_threads_and_a_tight_memory_budget_change_no_answer(
    method, option, branching_forced, monkeypatch, tmp_path
):
    monkeypatch.setattr(owner, "ALONE", (0.0, 0))
    for seed in range(400, 425):
        name, instance = prepare(method, seed, monkeypatch, n=14)
        outcome = run(instance, SearchParameters(name, proving=True, **option))
        assert outcome.bound == optimum(instance)
        assert checked_claim(instance, outcome, tmp_path / "proof").optimal


@pytest.mark.parametrize("method", ["paper", "spectral", "packing"])
def test_an_impossible_balance_is_proved_impossible(method, branching_forced, tmp_path):
    impossible = 0
    for seed in range(500, 540):
        instance = random_instance(seed, signed=False)
        instance = instance._replace(low=instance.high + 1, high=instance.high + 1)
        if optimum(instance) is None:
            impossible += 1
            assert run(instance, SearchParameters(method)).bound is None
            outcome = run(instance, SearchParameters(method, proving=True))
            assert checked_claim(instance, outcome, tmp_path / "proof").lower_bound is None
    assert impossible >= 5


def test_fixing_too_heavy_a_vertex_loses_no_assignment(branching_forced):
    forced = 0
    for seed in range(600, 750):
        instance = random_instance(seed, 12)
        mass = instance.mass.copy()
        mass[seed % 12] = mass.sum() * 2 // 3 + 1
        low = int(mass.sum()) * (seed % 5 + 1) // 7
        instance = instance._replace(mass=mass, low=low, high=low + int(mass.sum()) // 8)
        step = methods._settle_without_bound(instance, Node.root(0, 1), instance.fixed)
        if step and step.children:
            forced += 1
            kept = completions(instance, instance.sides_at(step.children[0].path))[0]
            assert np.array_equal(kept, completions(instance)[0]), seed
    assert forced >= 30


def split_by_enumeration(instance, target, value, seed, monkeypatch):
    """A decomposed tree in which enumeration closes each group, or else leaves it to be split."""
    shape, problem = decomposition.Plan(value, -(-target // value), 3), as_problem(instance)
    monkeypatch.setattr(decomposed, "plan", lambda *_: shape)
    planted, records = decomposed.DecomposedTree(problem, SearchParameters()), []
    planted.aim_at(target, problem.fixed)
    job = planted.job(Task(seed=(seed, 0)))
    planted.absorb(job, job(problem))
    for number in range(2, 62):
        if planted.is_ready:
            job = planted.job(Task(number))
            merged = contracted(instance, job.contracted)
            least = optimum(merged) if merged else None
            is_open = least is not None and least < target
            left = [job.node._replace(visits=job.node.visits + 1)] * is_open
            planted.absorb(job, report := Report(1e3**is_open, found=left))
            records += report.chunks
    return planted, records


def test_splitting_never_closes_all_groups_above_the_optimum(monkeypatch):
    splits = 0
    for seed in range(700, 800):
        instance = random_instance(seed, 11, signed=False)
        instance = instance._replace(weight=np.minimum(instance.weight, 2))
        if len(instance.weight):
            best = optimum(instance)
            planted, records = split_by_enumeration(
                instance, best + 1 + seed % 3, 1, seed, monkeypatch
            )
            assert planted.value <= best, seed
            splits += len(records)
    assert splits >= 100


def test_finished_groups_prove_no_more_than_the_optimum(monkeypatch):
    raised = 0
    for seed in range(800, 860):
        instance = random_instance(seed, 12, signed=False)
        best = optimum(instance)
        value = best // 4 + 1
        if len(instance.weight):
            planted, _ = split_by_enumeration(instance, best + 4 * value, value, seed, monkeypatch)
            assert planted.value <= best, seed
            raised += planted.value > 0
    assert raised >= 5


@pytest.mark.parametrize("method", ["spectral", "packing"])
@pytest.mark.parametrize("k", [1, -1])
def test_mirroring_k_of_one_keeps_the_optimum_and_the_sign(method, k, branching_forced):
    mirrored = 0
    for seed in range(900, 940):
        instance = random_instance(seed, 11, signed=method != "packing")
        low = (int(instance.mass.sum()) + k) // 2
        instance = instance._replace(low=low, high=low, fixed=np.zeros(11, np.int8))
        if instance.mass.sum() % 2 and (best := optimum(instance)) is not None:
            mirrored += 1
            outcome = run(instance, SearchParameters(method))
            assert instance.admits(sides_of(outcome.blocks))
            assert outcome.bound == instance.cut(sides_of(outcome.blocks)) == best, seed
    assert mirrored >= 10
