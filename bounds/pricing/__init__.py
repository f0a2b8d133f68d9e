"""The priced bound on a partition.

A cut is half the sum of its parts' boundaries. So for any prices on the vertices, and with P_t
parts of kind t,

    2 cut >= sum(prices) + sum over t of P_t * min over admissible S of (boundary(S) - prices(S))

The last term is the *value* of a part, and finding its minimum is the pricing problem. `master.py`
looks for good prices, and proves nothing. Every bound comes from exact pricing, in integers.
"""
