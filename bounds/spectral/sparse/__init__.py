"""The Luz bound at the root of a graph that is too large for a dense matrix.

With z = (1, the free sides), z'Cz the cut and |u'z| <= d the balance rule,

    cut >= sum(y) - rho d^2   whenever   C - diag(y) + rho uu'   is positive semidefinite.

`mixing` finds y and rho with sparse products alone. A bound counts only once `factor` has
confirmed it.
"""
