"""A digest of the solver's source, by which two machines know that they run the same program."""

import hashlib
from pathlib import Path

from bnb.system.packages import ROOT

PACKAGES = "bnb", "bounds", "heuristics"


def digest(root: Path) -> str:
    """Of the modules' names and texts, wherever they are installed and however their lines end."""
    modules = {
        path.relative_to(root).as_posix(): path.read_bytes().splitlines()
        for package in PACKAGES
        for path in (root / package).rglob("*.py")
        if all(map(str.isidentifier, path.relative_to(root).with_suffix("").parts))
    }
    return hashlib.sha256(repr(sorted(modules.items())).encode()).hexdigest()


DIGEST = digest(ROOT)
"""Taken once, as a process keeps the code that it has imported when the files change."""
