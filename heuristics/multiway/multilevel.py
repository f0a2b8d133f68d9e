"""The multilevel cycle for any rules: recursive bisection, and annealing at each level."""

from collections.abc import Sequence

from bounds.instance import Instance, Ints, Sides
from bounds.problem import FREE, Problem
from heuristics.candidates import Partition, better
from heuristics.effort import Effort
from heuristics.multilevel import bisection
from heuristics.multilevel.hierarchy import Hierarchy
from heuristics.multiway.annealing import anneal
from heuristics.multiway.growth import grown
from heuristics.multiway.recursion import recurse
from heuristics.multiway.subproblems import contracted, loosened, targets

COARSEST = 10, 60  # vertices for each part: few move whole regions at once, many keep the detail
RESTARTS = 11  # on the coarsest graph, where they cost about one finer level together
START_SWEEPS = 300
HEAT = 0.07, 0.25  # of the mean degree: from smoothing the borders to melting them


def cycle(problem: Problem, parents: Sequence[Ints], sweeps: float, effort: Effort) -> Partition:
    """A partition, from scratch or from the first of `parents`, whose cuts are not contracted."""
    coarsest, heat = problem.parts * effort.scale(*COARSEST), effort.scale(*HEAT)
    hierarchy = Hierarchy(problem.graph, parents, coarsest, 0, effort, apart=[problem.fixed])
    of_size, finer = {problem.graph.n: problem}, problem
    for level in hierarchy.levels:
        finer = contracted(finer, level, effort)
        of_size[level.graph.n] = loosened(finer)

    def divide(graph: Instance) -> Ints:
        coarse = of_size[graph.n]
        blocks = (_bisected if (coarse.fixed == FREE).all() else grown)(coarse, effort)
        if hierarchy.levels and (coarse.is_connected or coarse.masses.shape[1] > 1):
            return _untangled(coarse, blocks, heat, effort)
        return blocks

    def refine(graph: Instance, blocks: Ints) -> Ints:
        return anneal(of_size[graph.n], blocks, heat, sweeps, effort).blocks

    return anneal(problem, hierarchy.cycle(divide, refine), heat, sweeps, effort)


def _untangled(coarsest: Problem, blocks: Ints, heat: float, effort: Effort) -> Ints:
    """Finer levels only bend the parts. So if these lie badly for the rules, start again."""
    best = anneal(coarsest, blocks, heat, START_SWEEPS, effort)
    for _ in range(RESTARTS):
        if best.miss and not effort.stop():
            rival = anneal(coarsest, grown(coarsest, effort), heat, START_SWEEPS, effort)
            best = better(rival, best)
    return best.blocks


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
