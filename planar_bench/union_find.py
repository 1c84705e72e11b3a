"""Connected components of large edge lists, several times as fast as SciPy, which first builds a matrix."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import inlined, kernel


@inlined
def _lowest(lower: NDArray[np.uint32], node: np.uint32) -> np.uint32:
    while lower[node] != node:
        lower[node] = lower[lower[node]]
        node = lower[node]
    return node


@kernel
def component_labels(n: int, edges: NDArray[np.int32]) -> NDArray[np.int32]:
    """Number the components in the order of their lowest nodes, as SciPy does."""
    lower, labels, count = np.empty(n, np.uint32), np.empty(n, np.int32), 0
    for node in range(n):
        lower[node] = node
    for edge in range(len(edges)):
        u, v = _lowest(lower, np.uint32(edges[edge, 0])), _lowest(lower, np.uint32(edges[edge, 1]))
        lower[max(u, v)] = min(u, v)
    for node in range(n):
        labels[node] = count if lower[node] == node else labels[lower[node]]
        count += lower[node] == node
    return labels
