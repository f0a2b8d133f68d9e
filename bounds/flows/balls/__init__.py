"""The many-source flow bound for small parts, where each source needs only a ball around it.

The bound is that of `many_source`. The best ball holds three or four times the mass of a part, so
with many parts a sweep of the whole graph is wasted, and Dijkstra's algorithm grows each ball.

A proof stores only a recipe for the trees, so `growing` is part of the proof format: its results
must stay the same, bit for bit.
"""
