from heuristics.spectral.waves import wave_cut
from tests.heuristics.graphs import effort, planted


def test_the_waves_come_near_a_planted_cut():
    instance = planted(1000)
    sides = wave_cut(instance, effort(0))
    assert instance.admits(sides) and instance.cut(sides) <= 300
