"""How much is read. The limits stand far above what can be proved, and below what fills memory."""

from bnb.errors import InputError

MAX_VERTICES = 10_000_000
MAX_EDGES = 20_000_000
MAX_LINES = 50_000_000  # room for every edge in both directions, and a weight for every vertex
MAX_BYTES = 2**30  # after decompression


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise InputError(
            f"the content is past the limit of {MAX_BYTES:,} bytes; "
            "keep only the edges and their weights"
        )


def check_size(vertices: int, edges: int) -> None:
    if vertices < 1:
        raise InputError("the graph has no vertices")
    for count, limit, what in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise InputError(
                f"{count:,} {what} are past the limit of {limit:,}; check that number, "
                "or use a heuristic partitioner such as METIS or KaHIP"
            )
