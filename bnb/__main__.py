"""The process of `solve-exact` and of `python -m bnb`."""

import gc
import os
import sys
import threading

from bnb.cli import main

COLLECT_EVERY = 100_000
"""Allocations. At the default, the collector scans Numba's objects all through their import."""


def script() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no pool to start, as none is used
    gc.set_threshold(COLLECT_EVERY)
    status = main()
    if any(thread.name.startswith("solve-exact") for thread in threading.enumerate()):
        os._exit(status)  # all is written, and a job in a long factorisation would hold up the exit
    gc.freeze()  # a last collection would take a fifth of a short run
    return status


if __name__ == "__main__":
    sys.exit(script())
