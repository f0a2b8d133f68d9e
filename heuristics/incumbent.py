"""What the search calls to find cuts. Every cut returned is admissible."""

import numpy as np

from bounds.instance import Floats, Instance, Sides, Stop, never
from heuristics.candidates import Cut, better
from heuristics.effort import Effort
from heuristics.local_search.band import band_around
from heuristics.local_search.refinement import LARGE_VERTICES, is_thick, refine, settle
from heuristics.multilevel.bisection import cycle
from heuristics.multilevel.locality import localise
from heuristics.spectral.theorem3 import heuristic_point, quantile_cut
from heuristics.spectral.waves import wave_cut, wave_work

POLISH_SECONDS = 1e-4  # small beside the bound at a node
FIRST_SECONDS = 5e-4  # small beside the easiest proofs
CHEAP_POINT_VERTICES = 150  # up to here Theorem 3's point costs about two multilevel cycles or less
WAVE_SHARE = 2 / 3  # the most of a call that the waves may take
CHALLENGE_SECONDS = 5e-7  # for each vertex and arc: about the least that a challenge takes
NEARBY_BAND = 0.05, 0.5  # of each side, the share that may move
NEARBY_VERTICES = 100_000  # a search in such a band takes about half a second
TOURNAMENT_ROUNDS = 4  # the winner of 2**4 fresh cuts meets the best so far
SEARCH_SHARE = 0.25  # the most that one local search takes of the effort
SEARCH_SECONDS = 2e-4, 1e-7  # but at least this, and this for each arc


def first_cut(instance: Instance, seed: int, stop: Stop = never) -> Sides | None:
    """A good cut at little cost, or None if the balance rule was not met."""
    effort = Effort(seed, stop, _search_seconds(instance, FIRST_SECONDS / SEARCH_SHARE))
    cut = _fresh_cut(instance, effort)
    if instance.n <= CHEAP_POINT_VERTICES and not stop():
        start = quantile_cut(instance, heuristic_point(instance))
        cut = better(settle(instance, start, effort), cut)
    return _admissible(cut)


def polish(instance: Instance, point: Floats | Sides, seed: int) -> Sides | None:
    """Round a point at the weighted quantile, search briefly, and repair the balance."""
    effort = Effort(seed, never, POLISH_SECONDS)
    return _admissible(settle(instance, quantile_cut(instance, point), effort))


def combined(
    instance: Instance, rough: Sides, best: Sides, seed: int, stop: Stop = never
) -> Sides | None:
    """One cycle from a cut that may be out of balance, with the pieces of the best cut to hand."""
    effort = Effort(seed, stop, _search_seconds(instance, FIRST_SECONDS / SEARCH_SHARE))
    return _admissible(cycle(instance, [rough, best], effort))


def improve(
    instance: Instance, best: Sides | None, effort: float, seed: int, stop: Stop = never
) -> Sides | None:
    """The best of `best` and the cuts found in about `effort` seconds, counted by work."""
    is_large = instance.n >= LARGE_VERTICES
    run = Effort(seed, stop, _search_seconds(instance, effort), effort, is_thorough=is_large)
    champion = _fresh_cut(instance, run) if best is None else Cut(0, instance.cut(best), best)
    if is_large:
        return _admissible(_improve_large(instance, champion, run))
    while not run.is_over:
        champion = _challenge(instance, champion, effort, run)
    return _admissible(champion)


def _improve_large(instance: Instance, champion: Cut, effort: Effort) -> Cut:
    """Waves and challenges, as far as the effort affords them; then searches near the champion."""
    affords_waves = wave_work(instance) < WAVE_SHARE * effort.work_left
    if affords_waves and is_thick(instance, champion.sides, effort):
        rival = refine(instance, wave_cut(instance, effort), effort)
        champion = _combine(instance, rival, champion, effort)
    until = effort.allowance - CHALLENGE_SECONDS * (instance.n + len(instance.head))
    while effort.seconds < until and not effort.stop():
        champion = _challenge(instance, champion, until, effort)
    while not effort.is_over:
        champion = _search_nearby(instance, champion, effort)
    return champion


def _fresh_cut(instance: Instance, effort: Effort) -> Cut:
    local, place = localise(instance, effort)
    cut = cycle(local, [], effort)
    return cut._replace(sides=cut.sides[place])


def _challenge(instance: Instance, champion: Cut, until: float, effort: Effort) -> Cut:
    """Combine the champion with the winner of a knockout tournament among fresh cuts.

    A match combines the two cuts. So each is refined among its equals before it faces the best.
    """
    local, place = localise(instance, effort)
    sides = np.empty_like(champion.sides)
    sides[place] = champion.sides
    winner = _tournament(local, TOURNAMENT_ROUNDS, until, effort)
    cut = _combine(local, winner, champion._replace(sides=sides), effort)
    return cut._replace(sides=cut.sides[place])


def _search_nearby(instance: Instance, champion: Cut, effort: Effort) -> Cut:
    """Combine the champion with a fresh cut through a band around it."""
    share = effort.scale(*NEARBY_BAND)
    band = band_around(instance, champion.sides, share, NEARBY_VERTICES, effort)
    rival = cycle(band.instance, [], effort)
    return band.whole(_combine(band.instance, rival, champion._replace(sides=band.sides), effort))


def _tournament(instance: Instance, rounds: int, seconds: float, effort: Effort) -> Cut:
    """The winner of 2**rounds fresh cuts, or of as many as there is time for."""
    winner = cycle(instance, [], effort)
    for played in range(rounds):
        if effort.seconds >= seconds or effort.stop():
            break
        winner = _combine(instance, _tournament(instance, played, seconds, effort), winner, effort)
    return winner


def _combine(instance: Instance, cut: Cut, other: Cut, effort: Effort) -> Cut:
    first, second = (cut, other) if cut.score <= other.score else (other, cut)
    if effort.stop():
        return first
    return better(cycle(instance, [first.sides, second.sides], effort), first)


def _search_seconds(instance: Instance, seconds: float) -> float:
    return max(SEARCH_SHARE * seconds, SEARCH_SECONDS[0] + SEARCH_SECONDS[1] * len(instance.head))


def _admissible(cut: Cut) -> Sides | None:
    return None if cut.miss else cut.sides
