"""Ever smaller graphs, on which a move shifts a whole region. `hierarchy.py` has the cycle."""
