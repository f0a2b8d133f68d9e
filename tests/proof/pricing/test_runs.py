"""What branch and price records verifies, and no alteration of it proves something false."""

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import bnb.search
from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker import verify
from bnb.search.parameters import SearchParameters
from bounds.problem import FREE, NO_LINKS, Problem
from tests.problems import least_cut
from tests.proof.building import tampered
from tests.proof.pricing.runs import Stated, force_branching, force_pauses, only_prices


def solved(stated, seed):
    return bnb.search.run(stated.problem, SearchParameters(seed=seed, proving=True))


def tags_in(path):
    with path.open("rb") as file:
        return {tag for tag, _ in records.read(file)}


@pytest.mark.parametrize(("decisions", "nodes"), [(0, 2**62), (1, 2**62), (0, 4)])
def test_the_optimum_is_proved_under_any_mixture_of_rules(decisions, nodes, monkeypatch, tmp_path):
    only_prices(monkeypatch)
    force_branching(monkeypatch, decisions)
    force_pauses(monkeypatch, nodes)
    priced = infeasible = 0
    for seed in range(30):
        stated = Stated.random(seed)
        claim = stated.checked(solved(stated, seed), tmp_path / "proof")
        assert claim.lower_bound == claim.cut == least_cut(stated.problem), seed
        if records.PRICING in tags_in(tmp_path / "proof"):
            priced, infeasible = priced + 1, infeasible + (claim.cut is None)
    assert priced > 15 and infeasible


def test_branching_alone_proves_the_optimum(monkeypatch, tmp_path):
    only_prices(monkeypatch)
    force_branching(monkeypatch, 99)
    decided = 0
    for seed in range(10):
        stated = Stated.random(seed, n=4, parts=2 + seed % 2)
        claim = stated.checked(solved(stated, seed), tmp_path / "proof")
        assert claim.lower_bound == least_cut(stated.problem), seed
        decided += records.DECIDED in tags_in(tmp_path / "proof")
    assert decided > 4


def loosened(stated, rng):
    """With wider limits, no fixed vertex, no need to be connected, or no vertices together."""
    graph, masses, least, most, fixed, links = stated.whole
    match rng.integers(5):
        case 0:
            least = least // 2
        case 1:
            most = np.minimum(most + most * rng.integers(2, size=(len(most), 1)), masses.sum(0))
        case 2:
            fixed = np.full_like(fixed, FREE)
        case 3:
            links = NO_LINKS
        case 4:
            return stated._replace(together=None)
    return stated._replace(whole=Problem.of(graph, masses, least, most, fixed, links))


def mutate(found, rng):
    """Drop, repeat or move a record after the header, or change one of its numbers."""
    place, other = rng.integers(1, len(found), 2)
    fields, move = found[place][1], rng.integers(8)
    if move == 0:
        del found[place]
    elif move == 1:
        found.insert(other, found[place])
    elif move == 2:
        found.insert(other, found.pop(place))
    elif fields:
        at = rng.integers(len(fields))
        if isinstance(fields[at], int):
            fields[at] = abs(fields[at] + int(rng.choice([-1, 1, 2])))
        elif len(values := fields[at].copy()):
            extreme, i = np.iinfo(values.dtype), rng.integers(len(values))
            old = int(values[i])
            options = [old - 1, old + 1, -old, 2 * old, 0, -1, extreme.min, extreme.max]
            values[i] = options[rng.integers(len(options))]
            fields[at] = values if move > 3 else np.delete(values, i)


def is_accepted(graph, path):
    try:
        verify(graph, path)
    except ProofError:
        return False
    return True


def test_no_altered_proof_claims_more_than_the_optimum(monkeypatch, tmp_path):
    only_prices(monkeypatch)
    force_branching(monkeypatch, 1)
    verdicts = Counter()
    for seed in range(20):
        stated, rng = Stated.random(seed, n=6), np.random.default_rng(seed)
        outcome = solved(stated, seed)
        chunks, bound = list(outcome.certificate.chunks), outcome.bound
        if bound is None or not chunks:
            continue
        certificate = outcome.certificate._replace(chunks=chunks)
        for other, claimed in (stated, bound + 1), (loosened(stated, rng), bound):
            best = least_cut(other.problem)
            restated = replace(outcome, blocks=None, bound=claimed, certificate=certificate)
            path, change = other.write(restated, tmp_path / "restated"), partial(mutate, rng=rng)
            for turn in range(8):
                altered = tampered(path, change, tmp_path) if turn else path
                verdicts[best is None or claimed <= best, is_accepted(stated.graph, altered)] += 1
    assert not verdicts[False, True]
    assert verdicts[False, False] > 100 and verdicts[True, True] > 10
