"""Connected components."""

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Ints


def components(count: int, pairs: Ints) -> Ints:
    """Each vertex's component under these edges, numbered from 0 in order of least vertices."""
    label = np.arange(count)
    _merge(np.ascontiguousarray(pairs, np.int64), label)
    return label


@kernel
def _merge(pairs: Ints, label: Ints) -> None:
    """Turn the identity into the numbers of the components, by union-find."""
    for k in range(len(pairs)):
        u, v = pairs[k, 0], pairs[k, 1]
        while label[u] != label[v]:  # Rem's method: each points to a lower one
            if label[u] < label[v]:
                u, v = v, u
            label[u], u = label[v], label[u]
    count = 0
    for v in range(len(label)):
        is_root = label[v] == v
        label[v] = count if is_root else label[label[v]]
        count += is_root
