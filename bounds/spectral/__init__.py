"""The Luz bound: its QP, the optimiser of its multipliers, and their safe evaluation."""
