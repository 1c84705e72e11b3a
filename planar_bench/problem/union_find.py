"""Union-find for kernels, and connected components by it, for large graphs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import inlined, kernel


@inlined
def find(parent: NDArray[Any], item: Any) -> Any:
    """The root of `item`'s set. It halves the path on the way."""
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def component_labels(n: int, edges: NDArray[np.int32]) -> NDArray[np.int32]:
    """Number the components in the order of their lowest nodes."""
    lower, labels, count = np.empty(n, np.uint32), np.empty(n, np.int32), 0
    for node in range(n):
        lower[node] = node
    for edge in range(len(edges)):
        u, v = find(lower, np.uint32(edges[edge, 0])), find(lower, np.uint32(edges[edge, 1]))
        lower[max(u, v)] = min(u, v)
    for node in range(n):
        labels[node] = count if lower[node] == node else labels[lower[node]]
        count += lower[node] == node
    return labels
