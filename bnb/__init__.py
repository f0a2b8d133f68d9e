"""Prove minimum graph bisections."""
