"""Bounds from flows that every cut must carry. They need edge weights >= 0."""
