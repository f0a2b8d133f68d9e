"""Rows of two labels and a weight: edge lists, CSV and `instance.txt`."""
