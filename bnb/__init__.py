"""Prove minimum graph bisections.

>>> import bnb
>>> result = bnb.solve([("a", "b"), ("b", "c"), ("c", "d")])
>>> result.status, result.cut
('optimal', 1)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bnb.errors import InputError, ProofError, SoundnessError
from bnb.version import __version__ as __version__

if TYPE_CHECKING:
    from bnb.api import certify, luz_bound, solve, verify
    from bnb.formats import read
    from bnb.model.graph import Graph
    from bnb.proof.checker import Claim
    from bnb.results.result import Result

__all__ = [
    "Claim",
    "Graph",
    "InputError",
    "ProofError",
    "Result",
    "SoundnessError",
    "certify",
    "luz_bound",
    "read",
    "solve",
    "verify",
]

_HOMES = {
    "Claim": "bnb.proof.checker",
    "Graph": "bnb.model.graph",
    "Result": "bnb.results.result",
    "certify": "bnb.api",
    "luz_bound": "bnb.api",
    "read": "bnb.formats",
    "solve": "bnb.api",
    "verify": "bnb.api",
}

if not TYPE_CHECKING:  # a type checker must still see a misspelt name

    def __getattr__(name: str) -> object:
        """Import a name on first use, so that `solve-exact --help` need not wait for NumPy."""
        if name not in _HOMES:
            raise AttributeError(f"module 'bnb' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
