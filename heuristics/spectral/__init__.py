"""Rough bisections from eigenvectors."""
