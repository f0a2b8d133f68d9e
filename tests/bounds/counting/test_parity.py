import networkx as nx
import numpy as np
import pytest

from bnb.proof.checker.bisection import parity
from bnb.proof.checker.statement import Statement
from bounds.counting.parity import Spacing
from tests.problems import bisection, completions, random_instance
from tests.structured import KINDS


def statement(instance):
    rule = instance.mass, instance.fixed, instance.low, instance.high
    return Statement(*instance.edges(), *rule, np.arange(instance.n))


def test_every_cut_has_the_parity_and_the_checker_agrees():
    known = 0
    for instance in (kind(seed) for kind in [*KINDS, random_instance] for seed in range(150)):
        spacing, cuts = Spacing.of(instance), completions(instance)[1]
        assert ((cuts - spacing.residue) % spacing.step == 0).all()
        known += spacing.step > max(np.gcd.reduce(instance.weight), 1) and len(set(cuts)) > 1
        for cutoff in range(int(cuts.min()) - 2, int(cuts.min()) + 4):
            enough = spacing.enough_for(cutoff)
            assert spacing.round_up(enough - 1) < cutoff <= spacing.round_up(enough)
            assert parity.lowered(statement(instance), cutoff) == enough
    assert known >= 60


@pytest.mark.parametrize(
    ("graph", "spacing"),
    [(nx.cycle_graph(7), (2, 0)), (nx.petersen_graph(), (2, 1)), (nx.path_graph(6), (1, 0))],
)
def test_even_degrees_give_even_cuts_and_odd_ones_follow_the_size(graph, spacing):
    assert Spacing.of(bisection(graph.edges, len(graph))) == spacing
