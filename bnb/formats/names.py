"""The values of `--format` and `--edge-weights`."""

FORMATS = (
    "instance",
    "edgelist",
    "metis",
    "matrix-market",
    "harwell-boeing",
    "dimacs",
    "gml",
    "graphml",
)
EDGE_WEIGHTS = ("values", "pattern")
