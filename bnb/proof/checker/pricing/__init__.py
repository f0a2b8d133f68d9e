"""Checking a branch-and-price tree. A cut is half the sum of its parts' boundaries, so

    2 cut >= sum(prices) + the sum over the parts of the least value that each can have

where a part's *value* is its boundary less its prices. `tree.py` follows the branchings on pairs
of vertices, `claims.py` says what each leaf asserts of the values, and `dive.py` checks that.
"""
