"""Saving and resuming a search. docs/long-runs.md describes the format."""

import hashlib
import json
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.search.node import Node
from bnb.search.portfolio import Portfolio
from bnb.search.roots.flow import FlowBound
from bnb.search.spool import Spool
from bnb.search.state import Proved, State
from bnb.search.tree import Tree
from bnb.system.files import atomic_write, spool_path
from bounds.evidence import Decomposition, Split
from bounds.flows.decomposition import Plan
from bounds.instance import Instance, Sides

FORMAT, VERSION = "solve-exact checkpoint", 2
_STATE = "nodes", "jobs", "work", "heuristic_work"
_PORTFOLIO = "methods", "planted", "credit"
_TREE = "serial", "method", "target", "work", "nodes", "prior"

Arrays = dict[str, Any]


class Outdated(Exception):
    """The checkpoint is of this problem, but with weights that may have been rounded up."""

    def __init__(self, sides: Sides | None) -> None:
        self.sides = sides


def save(path: Path, state: State, spool: Spool | None) -> None:
    """Nodes that workers have are saved as open. Warm starts and vectors are only speed."""
    if spool:
        spool.sync()
    portfolio = state.portfolio
    arrays = _group_arrays("proved", state.proved.groups)
    if state.sides is not None:
        arrays["sides"] = state.sides
    for tree in portfolio.trees:
        arrays |= _node_arrays(f"{tree.serial}", [*tree.queue, *tree.out.values()])
        arrays |= _group_arrays(f"{tree.serial}", tree.groups)
    flow, flow_arrays = _flow_of(portfolio).saved()
    arrays |= {f"flow.{name}": array for name, array in flow_arrays.items()}
    header = {
        "flow": flow,
        "format": FORMAT,
        "version": VERSION,
        "problem": _digest(portfolio.instance),
        "spool": spool and [spool.length, spool.checksum],
        "proved": state.proved[:3],
        "trees": [
            _fields(tree, _TREE) | {"plan": tree.plan, "splits": tree.splits.made}
            for tree in portfolio.trees
        ],
        "arrays": sorted(arrays),
        **_fields(state, _STATE),
        **_fields(portfolio, _PORTFOLIO),
    }
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    with atomic_write(path) as stream:
        np.savez(stream, **arrays)


def load(
    path: Path, fresh: Portfolio, proving: bool, former: Instance | None
) -> tuple[State, Spool | None]:
    """Read a checkpoint, or refuse it without changing it. `fresh` says what may search."""
    instance, methods = fresh.instance, fresh.methods

    def refusal(cause: str, remedy: str = "name another file, or delete it") -> InputError:
        return InputError(f"{path}: {cause}; {remedy}")

    try:
        with path.open("rb") as stream, np.lib.npyio.NpzFile(stream, allow_pickle=False) as archive:
            header = json.loads(archive["header"].tobytes())
            if header["format"] != FORMAT or header["version"] not in (1, VERSION):
                raise refusal(f"its format is version {header['version']}", "upgrade solve-exact")
            arrays = {name: archive[name] for name in header["arrays"]}
        if (header["methods"] == ["paper"]) != (methods == ["paper"]) or not (
            set(header["methods"]) <= set(methods)
        ):
            raise refusal(f"it is a search by {' and '.join(header['methods'])}", "use that method")
        if header["problem"] != _digest(instance):
            if former is not None and header["problem"] == _digest(former):
                raise Outdated(arrays.get("sides"))
            raise refusal("it is the checkpoint of another graph or balance rule")
        if proving and not header["spool"]:
            raise refusal("it was begun without a proof", "resume without one, or start afresh")
        state = _state(fresh, _migrated(header), arrays)
    except InputError:
        raise
    except (OSError, EOFError, ValueError, LookupError, TypeError, RuntimeError, *_ZIP) as error:
        raise refusal(f"not a checkpoint, or a damaged one ({error})") from None
    if not header["spool"]:
        return state, None
    try:
        spool = Spool(spool_path(path).open("r+b", buffering=0), *header["spool"])
    except OSError as error:
        raise refusal(f"cannot open {spool_path(path).name} beside it ({error.strerror})") from None
    if not spool.is_intact():
        spool.file.close()
        raise refusal(f"{spool_path(path).name} beside it is damaged")
    return state, spool


_ZIP = zipfile.BadZipFile, zlib.error


def _migrated(header: dict[str, Any]) -> dict[str, Any]:
    """Version 1 also had trees that aimed below the cutoff. What they proved is in `proved`."""
    if header["version"] == VERSION:
        return header
    trees = [tree for tree in header["trees"] if not tree["is_step"]]
    return header | {"trees": trees, "credit": 0.0, "flow": {}}


def _state(fresh: Portfolio, header: dict[str, Any], arrays: Arrays) -> State:
    portfolio = replace(fresh, trees=[], planted=header["planted"], credit=header["credit"])
    if header["flow"]:
        flow = _flow_of(portfolio)
        flow.restore(header["flow"], {name: arrays[f"flow.{name}"] for name in ("loads", "even")})
        if flow not in portfolio.roots:  # its records are in the spool, so it must not begin again
            portfolio.roots.append(flow)
    for entry in header["trees"]:
        tree = Tree(**{name: entry[name] for name in _TREE})
        tree.plan = entry["plan"] and Plan(*entry["plan"])
        tree.groups = _groups(f"{tree.serial}", arrays)
        tree.splits.made = [Split(*split) for split in entry.get("splits", ())]
        for node in _nodes(f"{tree.serial}", arrays):
            tree.queue.push(node)
        portfolio.trees.append(tree)
    proved = Proved(*header["proved"])._replace(groups=_groups("proved", arrays))
    state = State(portfolio, proved, **{name: header[name] for name in _STATE})
    state.offer(arrays.get("sides"))
    return state


def _flow_of(portfolio: Portfolio) -> FlowBound:
    flows = (root for root in portfolio.roots if isinstance(root, FlowBound))
    return next(flows, None) or FlowBound(portfolio.instance)


def _digest(instance: Instance) -> str:
    digest = hashlib.sha256(f"{instance.n} {instance.low} {instance.high}".encode())
    for array in instance.start, instance.head, instance.weight, instance.mass, instance.fixed:
        digest.update(array.astype("<i8").tobytes())
    return digest.hexdigest()


def _fields(source: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def _node_arrays(prefix: str, nodes: list[Node]) -> Arrays:
    return {
        f"{prefix}.path": np.concatenate([np.zeros(0, np.int32), *(node.path for node in nodes)]),
        f"{prefix}.turns": np.concatenate(
            [np.zeros(0, np.int8), *(node.siblings for node in nodes)]
        ),
        f"{prefix}.depth": np.array([len(node.path) for node in nodes], np.int64),
        f"{prefix}.bound": np.array([node.bound for node in nodes], np.float64),
        f"{prefix}.outlook": np.array([node.forecast for node in nodes], np.float64),
        f"{prefix}.group": np.array([node.group for node in nodes], np.int64),
    }


def _nodes(prefix: str, arrays: Arrays) -> list[Node]:
    ends = arrays[f"{prefix}.depth"].cumsum()
    rows = [np.split(arrays[f"{prefix}.{name}"], ends)[:-1] for name in ("path", "turns")]
    numbers = [arrays[f"{prefix}.{name}"].tolist() for name in ("bound", "outlook", "group")]
    return [Node(*fields) for fields in zip(*rows, *numbers, strict=True)]


def _group_arrays(prefix: str, decomposition: Decomposition | None) -> Arrays:
    if decomposition is None:
        return {}
    return {
        f"{prefix}.edges": np.concatenate(decomposition.groups),
        f"{prefix}.sizes": np.array([len(group) for group in decomposition.groups], np.int64),
        f"{prefix}.value": np.array(decomposition.value, np.int64),
    }


def _groups(prefix: str, arrays: Arrays) -> Decomposition | None:
    if f"{prefix}.edges" not in arrays:
        return None
    groups = np.split(arrays[f"{prefix}.edges"], arrays[f"{prefix}.sizes"].cumsum())[:-1]
    return Decomposition(tuple(groups), int(arrays[f"{prefix}.value"]))
