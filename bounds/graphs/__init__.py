"""Plain graph algorithms, for bounds and heuristics alike."""
