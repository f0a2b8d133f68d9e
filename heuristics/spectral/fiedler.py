"""The Fiedler vector of a large graph: found on a coarser graph, and then corrected on this one."""

from typing import Any

import numpy as np
from scipy import sparse

from bounds.graphs.components import components
from bounds.graphs.induced import induced
from bounds.instance import Floats, Instance, Stop, never
from heuristics.effort import Effort
from heuristics.multilevel.coarsening import STALL, cluster, contract

COARSEST = 100  # vertices: so few that the iteration converges from any start
STEPS = 300  # at each level
SETTLED = 1e-6  # the relative fall of the eigenvalue at which the iteration ends


def fiedler_vector(instance: Instance, stop: Stop = never) -> Floats:
    """About the second eigenvector on the heaviest component of the positive edges; 0 elsewhere."""
    ends, weight = instance.edges()
    if instance.floor < 0:
        instance = Instance.from_edges(ends, weight.clip(0), instance.mass, instance.fixed, 0, 0)
    component = components(instance.n, ends[weight > 0])
    members = np.flatnonzero(component == np.bincount(component, instance.mass).argmax())
    vector = np.zeros(instance.n)
    if len(members) > 1:
        vector[members] = _second_eigenvector(induced(instance, members), Effort(0, stop, 0))
    return vector


def _adjacency(graph: Instance) -> Any:
    arcs = graph.weight.astype(np.float64), graph.head, graph.start
    return sparse.csr_matrix(arcs, shape=(graph.n, graph.n), copy=True)


def _second_eigenvector(graph: Instance, effort: Effort) -> Floats:
    """Minimise y'Ly / y'My on mass'y = 0 by LOBPCG; SciPy's could not be stopped midway."""
    adjacency, degree, y = _adjacency(graph), graph.degree, _start(graph, effort)
    laplacian = sparse.diags(degree) - adjacency
    mass = graph.mass + 1e-6 * (graph.mass.mean() or 1)
    root, value = np.sqrt(mass)[:, None], np.inf
    directions: list[Floats] = []
    for _ in range(STEPS):
        spanning = root * np.column_stack([np.ones(graph.n), y, *directions])
        basis = np.linalg.qr(spanning)[0][:, 1:] / root
        values, vectors = np.linalg.eigh(basis.T @ (laplacian @ basis))
        y, value, fall = basis @ vectors[:, 0], values[0], value - values[0]
        if fall <= SETTLED * value or effort.stop():
            break
        descent = (laplacian @ y - value * mass * y) / degree
        directions = [descent, basis[:, 1:] @ vectors[1:, 0]] if directions else [descent]
    return y


def _start(graph: Instance, effort: Effort) -> Floats:
    if graph.n > COARSEST and not effort.stop():
        heaviest = int(graph.mass.sum()) // 4  # so the coarse graph keeps several vertices
        cluster_of = cluster(graph, np.zeros(graph.n, np.int64), heaviest, effort)
        if 0 < cluster_of.max() < STALL * graph.n:
            return _second_eigenvector(contract(graph, cluster_of, effort), effort)[cluster_of]
    return effort.rng.normal(size=graph.n)
