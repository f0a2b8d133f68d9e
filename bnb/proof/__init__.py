"""Proof files: `writer` makes them and `checker` verifies them. See docs/proof-format.md."""
