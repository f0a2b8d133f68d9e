"""Branch and price, for every problem but a plain bisection. `tree.py` is the way in."""
