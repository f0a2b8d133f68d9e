"""What counting takes, in nominal seconds: fitted once, and never read off a clock."""

GLANCE = 1e-4
"""A node that a look at the masses settles."""
ENUMERATION = 5e-4
