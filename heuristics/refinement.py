"""From rough sides to a balanced cut that no nearby move improves."""

from bounds.instance import Instance, Sides
from heuristics.effort import Cut, Effort
from heuristics.flow import flow_cut
from heuristics.repair import repair
from heuristics.tabu import tabu

SWEEPS = 10  # moves for each border vertex on the graph itself
RARE = 200  # a vertex this many times as heavy as the range is wide: single moves seldom land
REPAIR_WORK = 20_000  # what a repair costs in the mean
THIN_CUT = 0.1  # flows pay while the cut holds less than this share of the edge weight
FLOW = 1.0


def widened(instance: Instance, slack: float) -> Instance:
    return instance._replace(low=instance.low - int(slack), high=instance.high + int(slack))


def better(one: Cut, other: Cut) -> Cut:
    """Of equals the first: callers put the newer cut there, to drift along plateaus."""
    return one if one.score <= other.score else other


def settle(instance: Instance, sides: Sides, effort: Effort) -> Cut:
    """Tabu search; where node weights make balance rare, also a search near it and a repair."""
    cut = tabu(instance, sides, SWEEPS, effort)
    heaviest = int(instance.mass.max())
    is_rare = heaviest > RARE * (instance.high - instance.low + 1)
    if cut.miss or (is_rare and not effort.stop()):
        near = tabu(widened(instance, heaviest / 2), sides, SWEEPS, effort)
        repaired = repair(instance, near.sides)
        effort.spend(REPAIR_WORK)
        if repaired is not None:
            cut = better(tabu(instance, repaired, SWEEPS, effort), cut)
    return cut


def refine(instance: Instance, sides: Sides, effort: Effort) -> Cut:
    """Settle the sides, and if the cut is thin try a flow too."""
    cut = settle(instance, sides, effort)
    if (
        0 < 2 * cut.value < THIN_CUT * instance.weight.sum()
        and not effort.stop()
        and effort.rng.random() < FLOW
    ):
        moved = flow_cut(instance, cut, effort)
        if moved is not None and not effort.stop():
            cut = better(settle(instance, moved, effort), cut)
    return cut
