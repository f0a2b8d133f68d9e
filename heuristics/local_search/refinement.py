"""From rough sides to a balanced cut that no nearby move improves."""

from bounds.instance import Instance, Sides
from heuristics.candidates import Cut, better
from heuristics.effort import Effort
from heuristics.local_search.annealing import anneal
from heuristics.local_search.band import band_around, border_size
from heuristics.local_search.flow import flow_cut
from heuristics.local_search.repair import rarity, repair, subsets_wanted
from heuristics.local_search.tabu import tabu

SWEEPS = 10  # moves for each border vertex on the graph itself
RARE = 200  # from this rarity of balance on, single moves seldom meet it
REPAIR_WORK = 30_000, 20  # what a repair costs, and what each of its subsets adds
THIN_CUT = 0.1  # flows pay while the cut holds less than this share of the edge weight
FLOW_VERTICES = 300  # on smaller graphs the tabu search finds as much, and sooner
LARGE_VERTICES = 2000  # on smaller graphs, more cycles are worth more than better ones
THICK_BORDER = 0.04  # of the vertices: annealing pays on a longer border
ANNEALING_SWEEPS = 100, 2000  # few suit meshes, many suit graphs without structure
ANNEALED_SHARE = 0.3, 1  # of each side: the rest holds the cut in its place


def widened(instance: Instance, slack: float) -> Instance:
    return instance._replace(low=instance.low - int(slack), high=instance.high + int(slack))


def settle(instance: Instance, sides: Sides, effort: Effort) -> Cut:
    """Tabu search; where node weights make balance rare, also a search near it and a repair."""
    cut = tabu(instance, sides, SWEEPS, effort)
    if cut.miss or (rarity(instance) > RARE and not effort.stop()):
        near = tabu(widened(instance, instance.mass.max() / 2), sides, SWEEPS, effort)
        subsets = min(subsets_wanted(instance), effort.search_work)
        repaired = repair(instance, near.sides, subsets)
        effort.spend(REPAIR_WORK[0] + REPAIR_WORK[1] * subsets)
        if repaired is not None:
            cut = better(tabu(instance, repaired, SWEEPS, effort), cut)
    return cut


def refine(instance: Instance, sides: Sides, effort: Effort) -> Cut:
    """Settle the sides. Then try a flow if the cut is light, or annealing if its border is long."""
    cut = settle(instance, sides, effort)
    if effort.stop():
        return cut
    may_anneal = effort.is_thorough and instance.n >= LARGE_VERTICES
    if may_anneal and effort.tosses_heads() and is_thick(instance, cut.sides, effort):
        return better(_annealed(instance, cut.sides, effort), cut)
    if instance.n >= FLOW_VERTICES and 0 < 2 * cut.value < THIN_CUT * instance.weight.sum():
        moved = flow_cut(instance, cut, effort)
        if moved is not None and not effort.stop():
            return better(settle(instance, moved, effort), cut)
    return cut


def is_thick(instance: Instance, sides: Sides, effort: Effort) -> bool:
    return border_size(instance, sides, effort) >= THICK_BORDER * instance.n


def _annealed(instance: Instance, sides: Sides, effort: Effort) -> Cut:
    band = band_around(instance, sides, effort.scale(*ANNEALED_SHARE), instance.n, effort)
    cooled = anneal(band.instance, band.sides, effort.scale(*ANNEALING_SWEEPS), effort)
    return band.whole(settle(band.instance, cooled, effort))
