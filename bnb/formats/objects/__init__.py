"""Graphs that arrive as Python objects. Their libraries are never imported."""
