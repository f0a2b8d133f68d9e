"""The trees, leaves and roots that bound a bisection. `forest.py` is the way in."""
