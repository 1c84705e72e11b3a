"""Reinsertion: after an attack, put back the removed nodes that do the least harm.

The node that would make the smallest component for its cost goes back first. Components only grow, so a key in the
heap is never too high, and only the node at its top has to be ranked again. This is the "reverse greedy" step of
Braunstein, Dall'Asta, Semerjian and Zdeborová, "Network dismantling" (PNAS, 2016).
"""

import heapq

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import kernel
from planar_bench.problem.rows import Ints, Rows
from planar_bench.problem.union_find import find

# A node goes back if its key has grown by less than this share for each time that it was ranked. Without the slack,
# each node put back into a large component would have all of that component's neighbours ranked again.
SLACK = 0.01


@kernel
def _joined_weight(rows: Rows, gone: NDArray[np.bool_], parts: tuple[Ints, Ints, Ints], node: int) -> int:
    """The weight of the component that putting `node` back would make."""
    parent, weight, seen = parts
    total = rows.weight[node]
    for other in rows.head[rows.start[node] : rows.start[node + 1]]:
        root = find(parent, np.int64(other))
        if not gone[other] and not seen[root]:
            seen[root] = 1
            total += weight[root]
    for other in rows.head[rows.start[node] : rows.start[node + 1]]:
        seen[find(parent, np.int64(other))] = 0
    return total


@kernel
def _put_back(rows: Rows, gone: NDArray[np.bool_], parent: Ints, weight: Ints, node: int) -> int:
    """Join `node` to its neighbours' components, and return the weight of the whole."""
    gone[node], root = False, node
    for other in rows.head[rows.start[node] : rows.start[node + 1]]:
        theirs = find(parent, np.int64(other))
        if not gone[other] and theirs != root:
            if weight[theirs] > weight[root]:
                root, theirs = theirs, root
            parent[theirs] = root
            weight[root] += weight[theirs]
    return weight[root]


@kernel
def component_weights(rows: Rows, order: Ints) -> NDArray[np.int64]:
    """The weight of each node's component when its turn comes, for an `order` of all unprotected nodes."""
    n = len(rows.weight)
    gone, parent, weight = np.ones(n, np.bool_), np.arange(n), rows.weight.copy()
    found = np.empty(len(order), np.int64)
    for node in range(n):
        gone[node] = rows.cost[node] < np.inf  # No two protected nodes are neighbours, so none has to be joined.
    for step in range(len(order) - 1, -1, -1):
        found[step] = _put_back(rows, gone, parent, weight, order[step])
    return found


@kernel
def reinserted(rows: Rows, removed: NDArray[np.bool_], cap: int) -> Ints:
    """The `removed` nodes that go back, in that order, until none fits under `cap`."""
    n = len(rows.weight)
    gone, parent, weight, seen = np.ones(n, np.bool_), np.arange(n), rows.weight.copy(), np.zeros(n, np.int64)
    for node in range(n):
        if not removed[node]:
            _put_back(rows, gone, parent, weight, node)
    heap = [(0.0, node, 0) for node in range(n) if removed[node]]
    returned, count = np.empty(len(heap), np.int64), 0
    while heap:
        ranked, node, times = heapq.heappop(heap)
        size = _joined_weight(rows, gone, (parent, weight, seen), node)
        if size > cap:
            continue
        key = size / rows.cost[node]
        if key <= (1 + SLACK * times) * ranked:
            _put_back(rows, gone, parent, weight, node)
            returned[count] = node
            count += 1
        else:
            heapq.heappush(heap, (key, node, times + 1))
    return returned[:count]
