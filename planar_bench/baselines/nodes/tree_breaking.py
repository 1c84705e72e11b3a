"""CoreHD's second stage: split the heaviest tree of a forest at its centre, again and again."""

import heapq
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import kernel
from planar_bench.problem.rows import Ints, Rows


@kernel
def _walk(rows: Rows, gone: NDArray[np.bool_], root: int, tree: Ints, parent: Ints, below: Ints) -> int:
    """List the tree of `root` in `tree`, with each node's parent and the weight below it. Returns its node count."""
    tree[0], parent[root], size, at = root, -1, 1, 0
    while at < size:
        node = tree[at]
        below[node] = rows.weight[node]
        for other in rows.head[rows.start[node] : rows.start[node + 1]]:
            if not gone[other] and other != parent[node]:
                tree[size], parent[other] = other, node
                size += 1
        at += 1
    for node in tree[size - 1 : 0 : -1]:
        below[parent[node]] += below[node]
    return size


@kernel
def tree_breaking_order(rows: Rows, decycling: Ints) -> Ints:
    """The order in which nodes go from the forest that `decycling` leaves.

    A protected centre cannot go. It loses the neighbours on its heaviest branches, until half of the weight is off.
    """
    n = len(rows.weight)
    gone, order, count = np.zeros(n, np.bool_), np.empty(n, np.int64), 0
    tree, parent, below = np.empty(n, np.int64), np.empty(n, np.int64), np.full(n, -1)
    for node in decycling:
        gone[node] = True
    heap = [(0, 0)][:0]
    for node in range(n):
        if not gone[node] and below[node] < 0:
            _walk(rows, gone, node, tree, parent, below)
            heapq.heappush(heap, (-below[node], node))
    while heap and heap[0][0] < 0:
        centre = root = heapq.heappop(heap)[1]
        size = _walk(rows, gone, root, tree, parent, below)
        total = below[root]
        for node in tree[:size]:
            if 2 * below[node] > total:
                centre = node
        going = [centre]
        if rows.cost[centre] == np.inf:
            _walk(rows, gone, centre, tree, parent, below)
            branches = [(-below[node], node) for node in tree[1:size] if parent[node] == centre]
            heapq.heapify(branches)
            going, left = going[:0], total
            while branches and 2 * left > total:
                going.append(heapq.heappop(branches)[1])
                left -= below[going[-1]]
        for node in going:
            gone[node], order[count] = True, node
            count += 1
        if rows.cost[centre] == np.inf and going:
            heapq.heappush(heap, (-left, centre))
        for node in going:
            for other in rows.head[rows.start[node] : rows.start[node + 1]]:
                if not gone[other] and other != centre:
                    piece: Any = np.int64(other)
                    _walk(rows, gone, piece, tree, parent, below)
                    heapq.heappush(heap, (-below[piece], piece))
    return order[:count]
