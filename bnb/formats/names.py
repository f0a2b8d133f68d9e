"""The values of `--format` and `--edge-weights`."""

FORMATS = (
    "instance",
    "edgelist",
    "adjacency-list",
    "matrix",
    "metis",
    "scotch",
    "matrix-market",
    "harwell-boeing",
    "dimacs",
    "konect",
    "pajek",
    "graph6",
    "sparse6",
    "gml",
    "graphml",
    "gexf",
    "node-link",
)
EDGE_WEIGHTS = ("values", "pattern", "raw")
