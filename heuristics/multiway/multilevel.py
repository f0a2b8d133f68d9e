"""The multilevel cycle for more parts: recursive bisection, and annealing at each level."""

from collections.abc import Sequence
from functools import partial

from bounds.instance import Instance, Ints, Sides
from bounds.partitioning import Partitioning
from heuristics.candidates import Partition
from heuristics.effort import Effort
from heuristics.multilevel import bisection
from heuristics.multilevel.hierarchy import Hierarchy
from heuristics.multiway.annealing import anneal
from heuristics.multiway.recursion import recurse

COARSEST = 10, 60  # vertices for each part: few move whole regions at once, many keep the detail
SLACK = 0.5  # mean masses by which a coarse block may miss the rule
HEAT = 0.07, 0.25  # of the mean degree: from smoothing the borders to melting them


def cycle(
    problem: Partitioning, parents: Sequence[Ints], sweeps: float, effort: Effort
) -> Partition:
    """A partition, from scratch or from the first of `parents`, whose cuts are not contracted."""
    coarsest, heat = problem.parts * effort.scale(*COARSEST), effort.scale(*HEAT)

    def divide(graph: Instance) -> Ints:
        return recurse(graph, problem.parts, partial(_bisect, effort=effort))

    def refine(graph: Instance, blocks: Ints) -> Ints:
        return anneal(_loosened(problem, graph), blocks, heat, sweeps, effort).blocks

    blocks = Hierarchy(problem.graph, parents, coarsest, 0, effort).cycle(divide, refine)
    return anneal(problem, blocks, heat, sweeps, effort)


def _loosened(problem: Partitioning, coarse: Instance) -> Partitioning:
    slack = int(SLACK * coarse.mass.mean())
    return Partitioning(coarse, problem.parts, max(problem.least - slack, 0), problem.most + slack)


def _bisect(graph: Instance, parts: int, effort: Effort) -> tuple[Sides, int]:
    """Split off a quarter to a half of the parts."""
    first = int(effort.rng.integers(max(parts // 4, 1), parts // 2 + 1))
    share, slack = int(graph.mass.sum()) * first // parts, int(graph.mass.mean() / 2)
    halved = graph._replace(low=share - slack, high=share + slack)
    return bisection.cycle(halved, [], effort).sides, first
