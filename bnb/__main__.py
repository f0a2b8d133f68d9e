"""The process of `solve-exact` and of `python -m bnb`."""

import gc
import os
import sys

from bnb.cli import main

COLLECT_EVERY = 100_000
"""Allocations. At the default, the collector scans Numba's objects all through their import."""


def script() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no pool to start, as none is used
    gc.set_threshold(COLLECT_EVERY)
    status = main()
    gc.freeze()  # a last collection would take a fifth of a short run
    return status


if __name__ == "__main__":
    sys.exit(script())
