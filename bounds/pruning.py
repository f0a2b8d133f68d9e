"""The one rule by which nodes die."""


def closes(bound: float, cutoff: int) -> bool:
    """Does this safe bound rule out every cut below `cutoff`? Cuts are integers. NaN says no."""
    return bound > cutoff - 1
