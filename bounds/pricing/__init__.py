"""The priced bound on a partition into P parts.

A cut is half the sum of its parts' boundaries. So for any prices on the vertices,

    2 cut >= sum(prices) + P * min over admissible parts S of (boundary(S) - prices(S))

Finding that minimum is the pricing problem. A part's reduced cost is its value less the minimum,
and the reduced costs of a partition's parts add up to the difference between the two sides.
"""
