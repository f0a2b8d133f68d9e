"""The compiled search of `search.py`. It keeps its own stack, so that it can be paused."""

from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import inlined, kernel, records
from bounds.instance import Ints
from bounds.pricing.dolls.levels import Levels
from bounds.pricing.network import Parts

UNREACHABLE = 2**58
"""Twice as much as the value of any part can be, in size. It is the doll if there is no part."""
GROWTH = 1.3
"""Of the steps by which a doll's limit rises. One that is far too high wastes most of a search."""

# A node's result is twice a lower bound on what the rest adds, plus 1 unless a part attains it.
# The lesser of its children's results is then its own.
_OPEN = -2 * UNREACHABLE
_FRAME = np.dtype(
    [(name, "i8") for name in ("value", "left", "members", "tried", "result", "code", "tag")]
)
_CURSOR = np.dtype(
    [(name, "i8") for name in ("first", "size", "level", "limit", "step", "nodes", "found")]
)
_ENTRY = np.dtype([(name, "i8") for name in ("code", "tag", "result")])


class Trail(NamedTuple):
    """A search that can be paused."""

    cursor: Any
    """The level and size with which it began, where it stands, and the value to be beaten."""
    frames: Any
    """The node at each level down to the cursor's: its value so far, and the size that is left."""
    members: Ints
    links: Ints
    dolls: Ints
    """For each level and size. One that is not yet known is far below any value."""
    memo: Any
    first_step: int

    @classmethod
    def of(cls, dolls: Ints, memo_bits: int, first_step: int) -> "Trail":
        members, links = np.zeros((2, len(dolls) - 1), np.int64)
        path = records(_FRAME, len(dolls)), members, links
        return cls(records(_CURSOR, 1), *path, dolls, records(_ENTRY, 2**memo_bits), first_step)


@kernel
def begin(levels: Levels, trail: Trail, first: int, size: int, limit: int) -> None:
    cursor, frame = trail.cursor[0], trail.frames[first]
    cursor.first, cursor.level, cursor.size = first, first, size
    cursor.limit, cursor.step = min(max(limit, -UNREACHABLE // 2), UNREACHABLE // 2), 0
    frame.value, frame.left, frame.members, frame.tried = 0, size, 0, 0
    for v in range(len(trail.links)):
        trail.links[v] = levels.usual[first, v]


@kernel
def advance(levels: Levels, trail: Trail, found: Parts, nodes: int) -> None:
    """Search on, until `found` is full or the nodes are spent.

    If `found` has no rows the search is for one doll after another, down to level 1. Each part
    that it meets then lowers the limit.
    """
    cursor, frames, listing = trail.cursor[0], trail.frames, len(found) > 0
    cursor.found, nodes = 0, nodes + cursor.nodes
    i = cursor.level
    while i >= cursor.first and cursor.nodes < nodes and cursor.found < max(len(found), 1):
        frame, result = frames[i], _OPEN
        if frame.tried == 0:
            cursor.nodes += 1
            frame.result = 2 * UNREACHABLE + 1
            result = _known(levels, trail, i, listing)
            if result & 1 == 0 and result != _OPEN and frame.value + result // 2 < cursor.limit:
                if listing:
                    _record(trail.members, frame.members, found[cursor.found])
                    cursor.found += 1
                else:
                    cursor.limit = frame.value + result // 2
        elif frame.tried == 2:
            result = frame.result
            if frame.tag:
                entry = trail.memo[_slot(frame.code, frame.tag, len(trail.memo))]
                entry.code, entry.tag, entry.result = frame.code, frame.tag, result
        if result == _OPEN:
            i += _descend(levels, trail, i)
        else:
            frame.result = result
            i -= 1
            if i >= cursor.first:
                _ascend(levels, trail, i)
            elif not listing:
                i = _next_trial(levels, trail, result)
    cursor.level = i


@inlined
def _next_trial(levels: Levels, trail: Trail, result: int) -> int:
    """Raise the limit until the doll is known, and then take the next. Return its level, or -1."""
    cursor, bound = trail.cursor[0], result >> 1
    first, size, step = cursor.first, cursor.size, 0
    if result & 1 and bound < UNREACHABLE // 2:
        step = max(int(cursor.step * GROWTH) + 1, trail.first_step)
    else:
        trail.dolls[first, size], bound, size = bound, -UNREACHABLE, size + 1
        if size > levels.largest:
            first, size = first - 1, levels.smallest[first - 1]
    begin(levels, trail, first, size, bound + step)
    cursor.step = step
    return first or -1


@inlined
def _known(levels: Levels, trail: Trail, i: int, listing: bool) -> int:
    """The result of a new node, if it is complete, or the bound or the memo settles it."""
    frame, cursor = trail.frames[i], trail.cursor[0]
    if frame.left == 0 and i > levels.weightless:
        return 0
    if i == len(levels.size):
        return 2 * UNREACHABLE + 1
    room = cursor.limit - frame.value
    bound = trail.dolls[i, frame.left] + 2 * least_shift(levels, trail.links, i, frame.left)
    if bound >= room:
        return 2 * bound + 1
    frame.code = frame.tag = 0
    if levels.oldest[i] < 0:
        return _OPEN
    place = frame.members - 1
    while place >= 0 and trail.members[place] >= levels.oldest[i]:
        frame.code += levels.digit[i, trail.members[place]]
        place -= 1
    # Dolls share a state once no vertex before their first is on the frontier.
    doll = cursor.first if levels.oldest[i] < cursor.first else 0
    frame.tag = (doll << 40) + (i << 20) + frame.left + 1
    entry = trail.memo[_slot(frame.code, frame.tag, len(trail.memo))]
    is_same = entry.code == frame.code and entry.tag == frame.tag
    is_enough = entry.result >> 1 >= room or (entry.result & 1 == 0 and not listing)
    return entry.result if is_same and is_enough else _OPEN


@inlined
def least_shift(levels: Levels, links: Ints, i: int, size: int) -> int:
    """A lower bound on (usual - links)(T) over the sets T of this size, from level i on."""
    total = wanted = 0
    for place in range(levels.length[i]):
        v = np.uint64(levels.ahead[i, place])
        shift = levels.usual[i, v] - links[v]
        total += min(shift, 0)
        wanted += levels.size[v] * (shift < 0)
    if wanted <= size:
        return total
    charge = int(-2.0 * total * (wanted - size) / wanted**2)  # any charge >= 0 on a size is valid
    charged = -charge * size
    for place in range(levels.length[i]):
        v = np.uint64(levels.ahead[i, place])
        charged += min(levels.usual[i, v] - links[v] + charge * levels.size[v], 0)
    return max(total, charged)


@inlined
def _descend(levels: Levels, trail: Trail, i: int) -> bool:
    """Set up the node's next child, unless vertex i is to be taken and is too large."""
    frame, child = trail.frames[i], trail.frames[i + 1]
    takes = (frame.tried == 0) == (trail.links[i] > levels.usual[i, i])
    frame.tried += 1
    child.value, child.left, child.members, child.tried = frame.value, frame.left, frame.members, 0
    if takes:
        if levels.size[i] > frame.left:
            return False
        child.value += levels.alone[i] - 2 * trail.links[i]
        child.left -= levels.size[i]
        child.members += 1
        trail.members[frame.members] = i
        link(levels, trail.links, i, 1)
    return True


@inlined
def _ascend(levels: Levels, trail: Trail, i: int) -> None:
    frame, child = trail.frames[i], trail.frames[i + 1]
    frame.result = min(frame.result, child.result + 2 * (child.value - frame.value))
    if child.members > frame.members:
        link(levels, trail.links, i, -1)


@inlined
def link(levels: Levels, links: Ints, i: int, sign: int) -> None:
    for place in range(levels.forward[i]):
        v = np.uint64(levels.ahead[i + 1, place])
        links[v] += sign * levels.weight[i, v]


@inlined
def _record(members: Ints, count: int, row: Parts) -> None:
    for v in range(len(row)):
        row[v] = False
    for place in range(count):
        row[members[place]] = True


@inlined
def _slot(code: int, tag: int, slots: int) -> int:
    mixed = (code * 0x1E3779B97F4A7C15 + tag) * 0x3F58476D1CE4E5B9
    return ((mixed ^ (mixed >> 32)) * 0x14D049BB133111EB >> 36) & (slots - 1)
