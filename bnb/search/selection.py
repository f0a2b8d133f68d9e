"""Which bounds a method may use on an instance."""

from bnb.errors import InputError
from bnb.search.roots.flow import FlowBound
from bnb.search.roots.interface import RootBound
from bnb.search.roots.spectral import VERTEX_BYTES, LuzBound
from bounds.instance import Instance
from bounds.spectral import costs
from bounds.spectral.subproblem import MAX_DENSE_VERTICES

PROMPT_VERTICES, PROMPT_DEGREE = 1000, 20
"""`auto` tries a spectral tree at once up to this order, and beyond it from this mean degree on."""
SMALL = 300
"""Up to this order, a spectral tree's root is soon above the bounds that need no tree."""


def methods_for(instance: Instance, method: str, branching: str | None) -> list[str]:
    """The bounds that trees may use, or an error that says why the method cannot run."""
    signed, n = instance.floor < 0, instance.n
    if method == "packing" and signed:
        raise InputError(
            "the packing method needs edge weights >= 0, as it sends flow along the edges; "
            "use the method auto or spectral"
        )
    if method == "paper" and n > MAX_DENSE_VERTICES:
        raise InputError(
            f"the method paper takes at most {MAX_DENSE_VERTICES:,} vertices and this graph has "
            f"{n:,}; use auto"
        )
    if method == "auto" and not signed and not (branching and n <= MAX_DENSE_VERTICES):
        return ["packing", "spectral"] if n <= MAX_DENSE_VERTICES else ["packing"]
    return ["spectral" if method == "auto" else method]


def has_tree(instance: Instance, method: str) -> bool:
    return method == "packing" or instance.n <= MAX_DENSE_VERTICES


def head_start(instance: Instance) -> float:
    """The work that packing gets before a spectral tree joins it. It proves most meshes first."""
    is_prompt = instance.n <= PROMPT_VERTICES or len(instance.head) >= PROMPT_DEGREE * instance.n
    return 0.0 if is_prompt else costs.root(instance.n)


def needs_root_bounds(instance: Instance, method: str) -> bool:
    return method == "packing" or (method != "paper" and instance.n > SMALL)


def roots_for(instance: Instance, method: str, memory: int) -> list[RootBound]:
    roots: list[RootBound] = []
    if needs_root_bounds(instance, method) and len(instance.head):
        if method != "spectral":
            roots.append(FlowBound(instance))
        if VERTEX_BYTES * instance.n <= memory:
            roots.append(LuzBound(instance))
    return roots
