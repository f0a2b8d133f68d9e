"""Graphs that keep a search busy for long enough to be disturbed."""

import numpy as np


def write_random_graph(path, n, density, seed=0):
    rng = np.random.default_rng(seed)
    ends = np.argwhere(np.triu(rng.random((n, n)) < density, 1)) + 1
    path.write_text(f"{n} {len(ends)}\n" + "".join(f"{u} {v}\n" for u, v in ends))
    return path


def grid(rows, columns):
    """Its least bisection is the shorter side, if the longer one is even."""
    index = np.arange(rows * columns).reshape(rows, columns)
    pairs = (index[:-1], index[1:]), (index[:, :-1], index[:, 1:])
    return [
        edge for a, b in pairs for edge in zip(a.ravel().tolist(), b.ravel().tolist(), strict=True)
    ]
