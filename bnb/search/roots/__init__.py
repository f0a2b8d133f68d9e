"""Bounds that need no tree, and rise for as long as they are given work."""
