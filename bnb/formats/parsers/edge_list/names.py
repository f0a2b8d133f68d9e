"""What the names in a header say of their columns."""

import re
from itertools import permutations, product

from bnb.formats.listing.ends import Pair

_VERTEX = "(?:node|vertex|id|name|label)*"
_SOURCE = re.compile(rf"{_VERTEX}(source|src|from|start|origin|tail){_VERTEX}")
_TARGET = re.compile(rf"{_VERTEX}(target|tgt|dst|dest|destination|to|end|head){_VERTEX}")
_PAIR = re.compile(r"(?P<a>.*\D)1 (?P=a)2|(?P<b>.*)a (?P=b)b|u v|i j|x y")
_WEIGHTS = r"(edge)?(weights?|wt|wgt|w)", r".*weight.*", r"value|cost|capacity|count|strength"
_ID = re.compile(r"(?i:(.*[\W_])?(id|no|nr|row|index)[\W_]*)|.*(ID|Id)_?")
_ROW = re.compile(r"(f|o|object)id|rec|record|edge|link|(row|rec|edge|link|arc)(id|no|nr)")
_MEASURE = re.compile(r".*(length|distance)|neardist|km|miles|hours|minutes|score")
_NEVER_WEIGHTS = re.compile(
    r"(edge)?(id|key|index|label|name|type|kind|class|colou?r|layer|year|date|time|timestamp|ts)"
)


def key(name: str) -> str:
    """The name without its unit, its letter case and its punctuation."""
    return re.sub(r"[\W_]", "", re.sub(r"\([^(]*\)$", "", name)).casefold()[:100]


def sources_and_targets(names: list[str]) -> list[Pair]:
    """`start` and `end` may be times, so they count only where nothing else does."""
    keys = list(map(key, names[:100]))
    sources, targets = (
        [i for i, k in enumerate(keys) if e.fullmatch(k)] for e in (_SOURCE, _TARGET)
    )
    sources = [i for i in sources if "start" not in keys[i]] or sources
    return list(product(sources, [i for i in targets if "end" not in keys[i]] or targets))


def numbered_pairs(names: list[str]) -> list[Pair]:
    """Such as `node1, node2` or `u, v`."""
    pairs = permutations(enumerate(map(key, names[:100])), 2)
    return [(i, j) for (i, one), (j, other) in pairs if _PAIR.fullmatch(f"{one} {other}")]


def weight_rank(name: str) -> int:
    """How clearly the name speaks of weights. 0 if it does not."""
    return next((3 - i for i, each in enumerate(_WEIGHTS) if re.fullmatch(each, key(name))), 0)


def is_measure(name: str) -> bool:
    return bool(weight_rank(name) or _MEASURE.fullmatch(key(name)))


def is_never_weight(name: str) -> bool:
    return bool(_NEVER_WEIGHTS.fullmatch(key(name)))


def is_id(name: str) -> bool:
    return bool(_ID.fullmatch(name)) or is_row_name(name)


def is_row_name(name: str) -> bool:
    """Is this the id of a row, and not perhaps that of a vertex?"""
    return bool(_ROW.fullmatch(key(name)))
