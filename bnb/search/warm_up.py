"""Compiling or loading the kernels before a clock starts."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import event

from bnb.search.workers import one_blas_thread
from bounds import spectral
from bounds.decomposition import Plan, decompose
from bounds.instance import Instance, never
from bounds.packing import dive
from heuristics.incumbent import first_cut
from heuristics.refinement import FLOW_VERTICES

_loaded = False


class _CompileWatch(event.Listener):
    def __init__(self, on_compile: Callable[[], None] | None) -> None:
        self._on_compile = on_compile
        self.compiled = False

    def on_start(self, _: Any) -> None:
        if self._on_compile and not self.compiled:
            self._on_compile()
        self.compiled = True

    def on_end(self, _: Any) -> None:
        """Only the start is of interest."""


def load_kernels(on_compile: Callable[[], None] | None = None) -> None:
    """Run each kernel once on a small graph. `on_compile` is called if the cache cannot serve."""
    global _loaded
    if _loaded:
        return
    watch = _CompileWatch(on_compile)
    with event.install_listener("numba:compile", watch):
        _exercise_spectral(_ring(16))
        _exercise_packing(_ring(16))
        first_cut(_ring(16), 0)
        first_cut(_ring(FLOW_VERTICES), 0)
    if watch.compiled:  # otherwise SciPy's sparse solvers, slow to import, wait until needed
        from bounds.sparse_eigenvalue import eigenvalue_bound

        eigenvalue_bound(_ring(FLOW_VERTICES), never)
    with one_blas_thread():  # finding the libraries takes longer than an easy solve
        _loaded = True


def _ring(half: int) -> Instance:
    ones = np.ones(2 * half, np.int64)
    ends = np.column_stack([np.arange(2 * half), np.roll(np.arange(2 * half), 1)])
    return Instance.from_edges(ends, ones, ones, np.zeros(2 * half, np.int8), half, half)


def _exercise_spectral(ring: Instance) -> None:
    optimiser = spectral.begin(ring, ring.fixed, 9, None, np.random.default_rng(0))
    optimiser.separate(3)
    spectral.assess(optimiser, 9, True, 0.0, never, False)
    spectral.proves(optimiser.node, optimiser.multipliers(), optimiser.stiffness, -9.0)
    optimiser.warm_start().at(ring.fixed)


def _exercise_packing(ring: Instance) -> None:
    dive(ring, np.zeros(0, np.int32), np.zeros(0, np.int8), 2, 0.0, 1)
    decompose(ring, Plan(1, 1, 12), np.random.default_rng(0), never)
