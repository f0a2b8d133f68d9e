"""One multilevel cycle: coarsen, split the coarsest graph, and anneal on the way back."""

from collections.abc import Sequence

from bounds.instance import Instance, Ints, Sides
from bounds.problem import FREE, Problem
from heuristics.effort import Effort
from heuristics.multilevel import bisection
from heuristics.multiway.annealing import anneal
from heuristics.multiway.growth import grown
from heuristics.multiway.recursion import recurse
from heuristics.multiway.subproblems import contracted, loosened, targets
from heuristics.multiway.walk import Partition

COARSEST = 10, 60  # vertices for each part: few move whole regions at once, many keep the detail
HEAT = 0.07, 0.25  # of the mean degree: from smoothing the borders to melting them


def cycle(problem: Problem, parents: Sequence[Ints], sweeps: float, effort: Effort) -> Partition:
    """A partition, from scratch or from the first of `parents`, whose cuts are not contracted."""
    colour = problem.fixed - FREE
    for parent in parents:
        colour = colour * problem.parts + parent
    coarsest, heat = problem.parts * effort.scale(*COARSEST), effort.scale(*HEAT)
    levels, problems = bisection.coarsen(problem.graph, colour, coarsest, 0, effort), [problem]
    for level in levels:
        problems.append(contracted(problems[-1], level, effort))
    if parents:
        blocks = parents[0]
        for graph, cluster_of in levels:
            blocks = blocks[bisection.members(cluster_of, graph.n)]
    elif (problem.fixed == FREE).all():
        blocks = _bisected(problems[-1], effort)
    else:
        blocks = grown(problems[-1], effort)
    for level, coarse in zip(levels[::-1], problems[::-1], strict=False):
        if not effort.stop():
            blocks = anneal(loosened(coarse), blocks, heat, sweeps, effort).blocks
        blocks = blocks[level.cluster_of]
    return anneal(problem, blocks, heat, sweeps, effort)


def _bisected(problem: Problem, effort: Effort) -> Ints:
    """Split off a quarter to a half of the parts, again and again."""
    target = targets(problem) + 1e-9

    def bisect(graph: Instance, parts: Ints) -> tuple[Sides, int]:
        first = int(effort.rng.integers(max(len(parts) // 4, 1), len(parts) // 2 + 1))
        share = int(graph.mass.sum() * target[parts[:first]].sum() / target[parts].sum())
        slack = int(graph.mass.mean() / 2)
        halved = graph._replace(low=share - slack, high=share + slack)
        return bisection.cycle(halved, [], effort).sides, first

    return recurse(problem.graph, effort.rng.permutation(problem.parts), bisect)
