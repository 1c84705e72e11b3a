"""Union-find for kernels, and two uses of it: connected components, and joining groups under a cap."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place, inlined, kernel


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


def joined_under(cap: int, tails: NDArray[Any], heads: NDArray[Any], weight: NDArray[np.int64]) -> NDArray[np.uint32]:
    """For each edge in turn, join the groups at its ends if they fit `cap` together. Returns each node's group."""
    parent = np.arange(len(weight), dtype=np.uint32)
    _join(tails.astype(np.uint32, copy=False), heads.astype(np.uint32, copy=False), weight.copy(), cap, parent)
    return parent


@in_place
def _join(tails: NDArray[Any], heads: NDArray[Any], size: NDArray[np.int64], cap: int, parent: NDArray[Any]) -> None:
    for arc in range(len(tails)):
        first, second = find(parent, tails[arc]), find(parent, heads[arc])
        if first != second and size[first] + size[second] <= cap:
            parent[second] = first
            size[first] += size[second]
    for part in range(len(size)):
        parent[part] = find(parent, np.uint32(part))
