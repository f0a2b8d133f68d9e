"""Checkpoints of versions 1 and 2, put into the terms of version 3."""

from typing import Any

from bnb.search.storage.arrays import Arrays, prefixed, within
from bounds.problem import blocks_of

FLOW_KEY = -1


def migrated(header: dict[str, Any], arrays: Arrays) -> tuple[dict[str, Any], Arrays]:
    """Version 1 also had trees that aimed below the cutoff. What they proved is in `proved`."""
    arrays, bounds = dict(arrays), {}
    if "sides" in arrays:
        arrays["blocks"] = blocks_of(arrays["sides"])
    for tree in header["trees"]:
        if not tree.get("is_step"):
            name = "decomposed" if tree["plan"] else tree["method"]
            values = {"splits": []} | tree | {"key": tree["serial"]}
            bounds[name] = {"work": tree["work"], "values": values}
            arrays |= prefixed(name, within(str(tree["serial"]), arrays))
    if flow := header.get("flow"):
        bounds["flow"] = {"work": 0.0, "values": _one_stage(flow)}
        arrays |= prefixed(
            "flow", {f"{name}0": old for name, old in within("flow", arrays).items()}
        )
    value, method, key = header["proved"]
    logged = header["spool"][0] if header["spool"] else 0
    proved = {"value": value, "method": method, "of_bisection": True, "logged": logged}
    return header | {
        "parts": 2,
        "bounds": bounds,
        "proved": proved | {"sources": [key]},
        "log": header["spool"],
        "jobs": header["jobs"] + header["planted"],  # so that no job's number is a tree's key
    }, arrays


def _one_stage(flow: dict[str, Any]) -> dict[str, Any]:
    return {
        "bound": [flow["bound"], [FLOW_KEY], flow["runs"]],
        "counts": [flow["runs"], flow["sources"], flow["even_turns"]],
        "stages": [[[FLOW_KEY], flow["value"], flow["sources"], flow["runs"], 0]],
        "stage_began": 0.0,
        "course": flow["course"],
        "trend": [],
    }
