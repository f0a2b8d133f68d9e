"""Improving a bisection that is at hand. `refinement.py` chooses among the steps."""
