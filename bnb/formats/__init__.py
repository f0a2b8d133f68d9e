"""Files and Python objects in, a `Graph` out.

The functions load on first use, so that `--help` can list the formats without waiting for NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bnb.formats.names import EDGE_WEIGHTS as EDGE_WEIGHTS
from bnb.formats.names import FORMATS as FORMATS

if TYPE_CHECKING:
    from bnb.formats.reader import as_graph as as_graph
    from bnb.formats.reader import read as read
    from bnb.formats.shares import as_shares as as_shares
    from bnb.formats.vertices.fixed import as_fixed_parts as as_fixed_parts
    from bnb.formats.vertices.groups import as_groups as as_groups
    from bnb.formats.vertices.partition import as_blocks as as_blocks
    from bnb.formats.vertices.partition import write_partition as write_partition
    from bnb.formats.vertices.weights import with_node_weights as with_node_weights

_MODULES = {
    "as_fixed_parts": "vertices.fixed",
    "as_groups": "vertices.groups",
    "as_shares": "shares",
    "as_graph": "reader",
    "as_blocks": "vertices.partition",
    "read": "reader",
    "with_node_weights": "vertices.weights",
    "write_partition": "vertices.partition",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
