"""`bounds` and `heuristics` are common names, and a user's own module comes first on the path."""

import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def require_unhidden(*packages: str) -> None:
    """Raise `ImportError` if importing one would give anything but ours. It imports nothing."""
    for name in packages:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            origin = getattr(find_spec(name), "origin", None)
        if origin is None:
            continue
        path = Path(origin)
        if path.resolve().parent != ROOT / name:
            theirs = path.parent if path.stem == "__init__" else path
            raise ImportError(
                f"{theirs} hides the package {name!r}, which is part of solve-exact: "
                f"rename it, to my_{theirs.name} for example",
                name=name,
                path=origin,
            )
