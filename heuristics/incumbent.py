"""What the search calls to find cuts. Every cut returned is admissible."""

from bounds.instance import Floats, Instance, Sides, Stop, never
from heuristics.effort import Cut, Effort
from heuristics.multilevel import cycle
from heuristics.refinement import better, refine, settle
from heuristics.theorem3 import heuristic_point, quantile_cut

POLISH_SECONDS = 1e-4  # small beside the bound at a node
FIRST_SECONDS = 5e-4  # small beside the easiest proofs
CHEAP_POINT_VERTICES = 150  # up to here Theorem 3's point costs about two multilevel cycles or less
SPARSE_POINT_EFFORT = 1.0, 2e-5  # seconds, and seconds an arc, that dwarf a sparse eigensolver
TOURNAMENT_ROUNDS = 4  # the winner of 2**4 fresh cuts meets the best so far
SEARCH_SHARE = 0.25  # the most that one local search takes of the effort
SEARCH_SECONDS = 2e-4, 1e-7  # but at least this, and this for each arc


def first_cut(instance: Instance, seed: int, stop: Stop = never) -> Sides | None:
    """A good cut at little cost, or None if the balance rule was not met."""
    effort = Effort(seed, stop, _search_seconds(instance, FIRST_SECONDS / SEARCH_SHARE))
    cut = cycle(instance, [], effort)
    if instance.n <= CHEAP_POINT_VERTICES and not stop():
        start = quantile_cut(instance, heuristic_point(instance))
        cut = better(settle(instance, start, effort), cut)
    return _admissible(cut)


def polish(instance: Instance, point: Floats | Sides, seed: int) -> Sides | None:
    """Round a point at the weighted quantile, search briefly, and repair the balance."""
    effort = Effort(seed, never, POLISH_SECONDS)
    return _admissible(settle(instance, quantile_cut(instance, point), effort))


def improve(
    instance: Instance, best: Sides | None, effort: float, seed: int, stop: Stop = never
) -> Sides | None:
    """The best of `best` and the cuts found in about `effort` seconds, counted by work.

    Fresh cuts meet in a knockout tournament, where a match combines the two. So a cut is refined
    among its equals before it faces the best one.
    """
    run = Effort(seed, stop, _search_seconds(instance, effort))
    champion = None if best is None else Cut(0, instance.cut(best), best)
    if effort >= SPARSE_POINT_EFFORT[0] + SPARSE_POINT_EFFORT[1] * len(instance.head):
        start = quantile_cut(instance, heuristic_point(instance, stop))
        champion = _combine(instance, refine(instance, start, run), champion, run)
    while champion is None or (run.seconds < effort and not stop()):
        winner = _tournament(instance, TOURNAMENT_ROUNDS, effort, run)
        champion = _combine(instance, winner, champion, run)
    return _admissible(champion)


def _tournament(instance: Instance, rounds: int, seconds: float, effort: Effort) -> Cut:
    """The winner of 2**rounds fresh cuts, or of as many as there is time for."""
    winner = cycle(instance, [], effort)
    for played in range(rounds):
        if effort.seconds >= seconds or effort.stop():
            break
        winner = _combine(instance, _tournament(instance, played, seconds, effort), winner, effort)
    return winner


def _combine(instance: Instance, cut: Cut, other: Cut | None, effort: Effort) -> Cut:
    if other is None:
        return cut
    first, second = (cut, other) if cut.score <= other.score else (other, cut)
    if effort.stop():
        return first
    return better(cycle(instance, [first.sides, second.sides], effort), first)


def _search_seconds(instance: Instance, seconds: float) -> float:
    return max(SEARCH_SHARE * seconds, SEARCH_SECONDS[0] + SEARCH_SECONDS[1] * len(instance.head))


def _admissible(cut: Cut) -> Sides | None:
    return None if cut.miss else cut.sides
