"""Exact pricing under every rule, by branch and bound with a flow. `search.py` is the way in."""
