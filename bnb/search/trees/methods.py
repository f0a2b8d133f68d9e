"""The bounds that the search can be handed. Each takes one open node a step further."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from bnb.search.trees import orbital
from bnb.search.trees.branching import RULES
from bnb.search.trees.node import Node, Step, Visit
from bounds.counting import costs as counting_costs
from bounds.counting.enumeration import best_completions
from bounds.counting.subset_sum import can_balance
from bounds.evidence import EnumeratedLeaf, PackingLeaves, SpectralLeaf, UnbalancedLeaf
from bounds.flows import costs as flow_costs
from bounds.flows import thinning
from bounds.flows.dive import Dive, Sibling, Siblings, dive
from bounds.flows.network import Contraction, contract
from bounds.flows.packing import Verdict
from bounds.instance import Floats, Instance, Ints, Path, Sides
from bounds.pruning import closes
from bounds.spectral import assessment
from bounds.spectral import costs as spectral_costs
from bounds.spectral.luz import Relaxation, relax
from bounds.spectral.qp import solve_reduced
from bounds.spectral.subproblem import Subproblem
from heuristics.incumbent import polish
from heuristics.spectral.theorem3 import paper_cut

LEAST_NODE_ALLOWANCE = 0.3
"""Pausing a spectral node loses its momentum, so only a long one is paused."""
GAIN = 1.2
"""What a branching adds to the spectral estimate, in units of the vertex's stiffness."""
MASS_IMPORTANCE = 10.0
"""A vertex of twice the mean mass counts as this many more of mean stiffness."""
MOST_DOUBLINGS = 30
"""Forecasts beyond this are all the same: hopeless."""


def paper(instance: Instance, node: Node, visit: Visit) -> Step:
    """Luz (2003): l = 0, the reduced QP (17), and Theorem 3 for both incumbent and branching."""
    node = _anchored(instance, node, lambda: instance.degree.argmax())
    sides = instance.sides_at(node.path)
    if step := _settle_without_bound(instance, node, sides):
        return step
    problem = Subproblem.at(instance, sides)
    solve = partial(solve_reduced, stop=visit.stop)
    relaxation = relax(problem, problem.unperturbed(), solve, move=True)
    leaf = SpectralLeaf(node.path, relaxation.multipliers)
    work = spectral_costs.paper_node(len(sides))
    if closes(relaxation.bound, visit.cutoff):
        return Step(leaves=[leaf], work=work)
    rule = RULES[visit.branching or "theorem3"]
    place = rule(relaxation.point, instance.degree[problem.free], relaxation.freed)
    node, support = _raised(node, relaxation)
    children = _branch(node, problem.free[place], relaxation.point[place])
    cut = paper_cut(instance, _completed(sides, relaxation.point))
    return Step(children, work=work, cut=cut, support=support)


def tuned(instance: Instance, node: Node, visit: Visit) -> Step:
    """The Luz bound with optimised multipliers, started from the parent's."""
    node = _anchored(instance, node, lambda: instance.degree.argmax())
    sides = instance.sides_at(node.path)
    if step := _settle_without_bound(instance, node, sides):
        return step
    cap = visit.cutoff - instance.floor  # no cut below the cutoff holds a heavier edge
    optimiser = assessment.begin(instance, sides, cap, node.warm, visit.rng)
    patient = node.warm is None or len(node.warm.free) == len(optimiser.node.free)
    allowance, move = max(visit.allowance, LEAST_NODE_ALLOWANCE), visit.branching == "theorem3"
    bound, multipliers, work, below = assessment.assess(
        optimiser, visit.cutoff, patient, allowance, visit.stop, move
    )
    if below is None or closes(bound, visit.cutoff):
        return Step(leaves=[SpectralLeaf(node.path, multipliers)], work=work)

    node = node._replace(warm=below.warm, forecast=work * (0.5 if patient else 1))
    node, support = _raised(node, below.relaxation)
    cut = polish(instance, _completed(sides, below.sample), int(visit.rng.integers(2**31)))
    step = Step(work=work, nodes=int(below.exhausted), cut=cut, support=support)
    return _go_on(instance, node, below, visit, step)


def _go_on(
    instance: Instance, node: Node, below: assessment.Branching, visit: Visit, step: Step
) -> Step:
    """Give the step its children: over an orbit or a vertex, or the node itself if it paused."""
    sides, symmetries = instance.sides_at(node.path), None
    weight = _importance(instance, below.warm.free, below.row_scale)
    if below.exhausted and node.may_be_symmetric:
        symmetries = orbital.symmetries_at(instance, sides, step.work, visit)
        node = node._replace(may_be_symmetric=symmetries is not None)
        weight *= orbital.preference(symmetries)
    place = RULES[visit.branching or "undecided"](below.fractional, weight, below.relaxation.freed)
    doublings = min(max(0.0, below.shortfall / (GAIN * below.row_scale[place])), MOST_DOUBLINGS)
    node = node._replace(forecast=node.forecast * 2**doublings)
    leaning = (below.relaxation.point if visit.branching == "theorem3" else below.fractional)[place]
    if not below.exhausted:
        return step._replace(children=[node])
    if symmetries is None:
        return step._replace(children=_branch(node, below.warm.free[place], leaning))
    children, leaves = orbital.branch(node, sides, symmetries.orbit(place), leaning)
    return step._replace(children=children, leaves=leaves, work=step.work + symmetries.work)


def packing(instance: Instance, node: Node, visit: Visit) -> Step:
    """A compiled dive with the packing bound, in the contracted graph if the node has a group."""
    if (contraction := contract(instance, visit.contracted, visit.cutoff)) is None:
        return Step()
    node = _anchored(instance, node, lambda: contraction.member[contraction.degree.argmax()])
    is_plain = visit.contracted is None and Sibling.PENDING not in node.siblings
    if is_plain and (step := _settle_without_bound(instance, node, instance.sides_at(node.path))):
        return step
    done, leaves = _thin_then_whole(instance, contraction, node, visit)
    node = node._replace(visits=node.visits + (visit.contracted is not None))
    is_shared = visit.workers > 1 or visit.contracted is None
    children = [] if done.finished else _paused(node, done.path, done.siblings, is_shared)
    return Step(children, leaves, done.work, done.nodes, done.better, rough=done.rough)


def _thin_then_whole(
    instance: Instance, whole: Contraction, node: Node, visit: Visit
) -> tuple[Dive, list[PackingLeaves]]:
    """Dive in the thinned network if that may pay, and in the whole one where it gets stuck."""
    if not thinning.may_pay(instance):
        budget, fixing = (
            (visit.allowance, visit.most_nodes, visit.stop),
            bool(np.ptp(instance.mass)),
        )
        done = dive(whole, node.path, node.siblings, *budget, fixing)
        return done, [done.leaves]
    thin = thinning.thinned(instance, visit.contracted, whole, node.path)
    first = dive(thin, node.path, node.siblings, visit.allowance, visit.most_nodes, visit.stop)
    work = first.work + flow_costs.passes(*instance.size, flow_costs.SETUP_PASSES)
    if first.verdict != Verdict.STUCK:
        return first._replace(work=work), [first.leaves]
    nodes = first.nodes - 1  # the stuck one is counted next
    rest = dive(
        whole,
        first.path,
        first.siblings,
        visit.allowance - work,
        visit.most_nodes - nodes,
        visit.stop,
    )
    return rest._replace(nodes=nodes + rest.nodes, work=work + rest.work), [
        first.leaves,
        rest.leaves,
    ]


METHODS: dict[str, Callable[[Instance, Node, Visit], Step]] = {
    "paper": paper,
    "spectral": tuned,
    "packing": packing,
}


def _anchored(instance: Instance, node: Node, heaviest: Callable[[], Any]) -> Node:
    """At a symmetric root, put the heaviest vertex in V1. The other half of the tree mirrors it."""
    if len(node.path) or not instance.is_symmetric:
        return node
    return node.child(int(heaviest()), 1, Sibling.NEEDLESS)


def _settle_without_bound(instance: Instance, node: Node, sides: Sides) -> Step | None:
    """Close the node by subset sums or by listing its completions, or fix too heavy a vertex."""
    free, low, high = instance.left_to_balance(sides)
    mass = instance.mass[free]
    if not can_balance(mass, low, high):
        return Step(leaves=[UnbalancedLeaf(node.path)])
    if (best := best_completions(instance, sides)) is not None:
        return Step(
            leaves=[EnumeratedLeaf(node.path)],
            work=counting_costs.ENUMERATION,
            cut=best[0] if best else None,
        )
    vertex, heaviest = int(free[mass.argmax()]), int(mass.max())
    for side, room in (1, high), (-1, int(mass.sum()) - low):
        if heaviest > room > 0:  # with no room at all, the bounds settle every vertex at once
            leaf = UnbalancedLeaf(node.child(vertex, side).path)
            return Step([node.child(vertex, -side, Sibling.NEEDLESS)], [leaf])
    return None


def _importance(instance: Instance, free: Ints, stiffness: Floats) -> Floats:
    """What fixing each vertex can move: through its edges, and by weighing more than the others."""
    mass = instance.mass[free]
    heaviness = np.maximum(mass / (mass.mean() + 1e-9) - 1, 0)
    linked = np.diff(instance.start)[free] > 0
    return stiffness * linked + MASS_IMPORTANCE * stiffness.mean() * heaviness


def _raised(node: Node, relaxation: Relaxation) -> tuple[Node, SpectralLeaf | None]:
    """The node with the better of its two bounds, and the reason for a new one."""
    if not relaxation.bound > node.bound:
        return node, None
    return node._replace(bound=relaxation.bound), SpectralLeaf(node.path, relaxation.multipliers)


def _branch(node: Node, vertex: int, leaning: float) -> list[Node]:
    """Both children. Among equal bounds the queue takes the later one first."""
    side = 1 if leaning >= 0 else -1
    return [node.child(vertex, -side), node.child(vertex, side)]


def _completed(sides: Sides, values: Floats) -> Floats:
    point = sides.astype(np.float64)
    point[sides == 0] = values
    return point


def _paused(node: Node, path: Path, siblings: Siblings, is_shared: bool) -> list[Node]:
    """What is left of a dive. If it is shared, its largest waiting subtree is a node of its own."""
    shares = np.exp2(-np.cumsum(siblings != Sibling.NEEDLESS, dtype=np.float64))
    waiting = np.flatnonzero(siblings == Sibling.PENDING)
    rest = math.fsum([*shares[waiting[int(is_shared) :]], shares[-1] if len(path) else 1.0])
    children = [node._replace(path=path, siblings=siblings, forecast=rest)]
    if is_shared and len(waiting):
        top = waiting[0]
        siblings[top] = Sibling.DONE
        sibling = np.append(path[:top], -path[top])
        children.insert(
            0, node._replace(path=sibling, siblings=siblings[: top + 1], forecast=shares[top])
        )
    return children
