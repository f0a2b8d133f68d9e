"""What the Luz bound's steps take, in nominal seconds: fitted once, and never read off a clock.

`order` is that of the node's matrix.
"""

NODE = 4e-4
"""Setting a node up, or winding it up."""


def root(order: int) -> float:
    return 3e-6 * order**2


def paper_node(order: int) -> float:
    """An eigendecomposition, and the QP by HiGHS."""
    return 1e-3 + 3e-7 * order**2


def descent(steps: int, order: int, rank: int, triples: int) -> float:
    """Each step has two dense products, and visits the cliques' entries in threes."""
    return (steps + 1) * (3e-11 * rank * order * (order + 50) + 4e-9 * triples) + 1e-5


def separation(order: int, seeds: float, cliques: int) -> float:
    """For each variable, `seeds` local searches and its triangles; and the cliques in use."""
    growing, triangles = seeds * (5e-7 + 2e-9 * order), order * (1.1e-8 + 4e-11 * order)
    return 6e-5 + order * (growing + triangles) + 1e-7 * cliques


def cholesky(order: int) -> float:
    return 1e-4 + 6e-11 * order**3


def relaxation(order: int) -> float:
    """The eigenvalues, and the QP by gradient steps."""
    return 4e-8 * order**2 * (1 + order / 500)


def sparse_sweep(order: int, entries: int) -> float:
    return 1e-5 + 2e-8 * order + 2e-9 * entries


def sparse_product(order: int, entries: int) -> float:
    """With one vector, and what a step of Lanczos's method adds."""
    return 2e-5 + 5e-9 * order + 1e-9 * entries


def elimination(entries: int) -> float:
    """One round, on a matrix with this many entries."""
    return 2e-3 + 3e-8 * entries


def dense_factor(order: int) -> float:
    return 1e-11 * order**3 + 1e-8 * order**2
