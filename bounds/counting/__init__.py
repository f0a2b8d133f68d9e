"""Bounds and verdicts from counting: subset sums, enumeration and tables."""
