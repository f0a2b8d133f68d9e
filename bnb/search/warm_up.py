"""Compiling or loading every kernel before a clock starts."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import event

from bnb.search.workers import one_blas_thread
from bounds import spectral
from bounds.decomposition import Plan, decompose
from bounds.instance import Instance, never
from bounds.packing import dive
from heuristics.incumbent import first_cut, improve

_loaded = False


class _CompileWatch(event.Listener):
    def __init__(self, on_compile: Callable[[], None] | None) -> None:
        self._on_compile = on_compile

    def on_start(self, _: Any) -> None:
        if self._on_compile:
            self._on_compile()
        self._on_compile = None

    def on_end(self, _: Any) -> None:
        """Only the start is of interest."""


def load_kernels(on_compile: Callable[[], None] | None = None) -> None:
    """Run each kernel once on a small graph. `on_compile` is called if the cache cannot serve."""
    global _loaded
    if not _loaded:
        with event.install_listener("numba:compile", _CompileWatch(on_compile)):
            for exercise in _exercise_spectral, _exercise_packing, _exercise_heuristics:
                exercise(_ring(64))
        with one_blas_thread():  # finding the libraries takes longer than an easy solve
            _loaded = True


def _ring(n: int) -> Instance:
    ends = np.column_stack([np.arange(n), np.arange(1, n + 1) % n])
    return Instance.from_edges(ends, np.ones(n, int), np.ones(n, int), np.zeros(n, np.int8), 32, 32)


def _exercise_spectral(ring: Instance) -> None:
    rng, sides = np.random.default_rng(0), ring.fixed.copy()
    optimiser = spectral.begin(ring, sides, 9, None, rng)
    optimiser.separate(3)
    spectral.assess(optimiser, 9, True, 0.0, never, False)
    spectral.proves(optimiser.node, optimiser.multipliers(), optimiser.stiffness, -9.0)
    optimiser.warm_start().at(sides)


def _exercise_packing(ring: Instance) -> None:
    dive(ring, np.zeros(0, np.int32), np.zeros(0, np.int8), 2, 0.0, 1)
    decompose(ring, Plan(1, 1, 12), np.random.default_rng(0), never)


def _exercise_heuristics(ring: Instance) -> None:
    improve(ring, first_cut(ring, 0), 1e-3, 0)
