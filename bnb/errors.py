"""What the library raises."""


class InputError(ValueError):
    """A file, graph or option cannot be used. The message is one line: place, cause and remedy."""


class ProofError(ValueError):
    """A proof does not establish its claim. The message says why."""


class SoundnessError(RuntimeError):
    """Two results that must agree do not. This is a bug in the solver, never in the input."""


class OrderWarning(UserWarning):
    """Values without labels may have been meant in another order. The result has a note, too."""
