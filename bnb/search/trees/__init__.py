"""Branch and bound on a bisection, with the packing bound or the Luz bound at each node."""
