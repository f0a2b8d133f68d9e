"""Exact pricing in three ways, of which any can be a hundred times as fast as the others.

The dive suits sparse graphs, the dolls narrow graphs and small parts, and the spectral search large
parts of dense graphs. `race.py` finds out which it is.
"""
