"""Running the search on an integer problem, with chosen bounds, and checking its proof."""

import bnb
import bnb.search
from bnb.model.graph import Graph, Weights
from bnb.proof.writer import write_proof
from bnb.search import catalogue
from bounds.problem import Problem

ENTRIES = dict(catalogue.CATALOGUE)


def as_problem(given):
    return given if isinstance(given, Problem) else Problem.of_bisection(given)


def run(given, parameters, **terms):
    return bnb.search.run(as_problem(given), parameters, **terms)


def leave_out(monkeypatch, *names):
    kept = {name: entry for name, entry in catalogue.CATALOGUE.items() if name not in names}
    monkeypatch.setattr(catalogue, "CATALOGUE", kept)


def use_only(monkeypatch, *names):
    """These bounds serve every graph that has an edge."""
    forced = {
        name: ENTRIES[name]._replace(serves=lambda problem, _: len(problem.graph.head) > 0)
        for name in names
    }
    monkeypatch.setattr(catalogue, "CATALOGUE", forced)


def checked_claim(given, outcome, path):
    problem = as_problem(given)
    (ends, weight), (first, *further) = problem.graph.edges(), map(Weights, problem.masses.T)
    labels = range(problem.graph.n)
    graph = Graph(labels, ends, Weights(weight), first, further_weights=tuple(further))
    write_proof(path, graph, problem, outcome.blocks, outcome.bound, outcome.certificate)
    return bnb.verify(graph, path)
