"""Orders of nodes that keep a large graph's passes within the processor's cache. They change no tree."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import kernel

Int32s = NDArray[np.int32]

# A walk's tables for this many nodes fit the first level of the cache.
TILE = 512


@kernel
def tile_order(start: Int32s, head: Int32s) -> Int32s:
    """All nodes, one breadth-first ball of at most `TILE` after another. Node 0 stays first."""
    order, taken, count = np.empty(len(start) - 1, np.int32), np.zeros(len(start) - 1, np.bool_), 0
    for seed in range(len(order)):
        if taken[seed]:
            continue
        order[count], taken[seed] = seed, True
        place, end, count = count, count + TILE, count + 1
        while place < count < end:
            for other in head[start[order[place]] : start[order[place] + 1]]:
                if not taken[other]:
                    order[count], taken[other] = other, True
                    count += 1
            place += 1
    return order


@kernel
def sibling_keys(start: Int32s, head: Int32s, ranked: Int32s, position: Int32s) -> Int32s:
    """A key for each of `ranked`, close to its `position`, that never falls from one neighbour of a node to the next.

    A stable sort by it keeps the order of any tree's siblings, and otherwise follows the memory.
    """
    keys, lowest_around = np.empty(len(ranked), np.int32), position.copy()
    for index in range(len(ranked) - 1, -1, -1):
        neighbours, key = head[start[ranked[index]] : start[ranked[index] + 1]], position[ranked[index]]
        for other in neighbours:
            key = min(key, lowest_around[other])
        for other in neighbours:
            lowest_around[other] = key
        keys[index] = key
    return keys


def inverse(order: Int32s) -> Int32s:
    """Where each number stands in a permutation."""
    position = np.empty(len(order), np.int32)
    position[order] = np.arange(len(order))
    return position


def regrouped(start: Int32s, order: Int32s) -> tuple[Int32s, Int32s]:
    """Put the rows `start[r]:start[r + 1]` in `order`. Returns the new starts, and each entry's old index."""
    lengths, moved = (start[1:] - start[:-1])[order], np.zeros(len(start), np.int32)
    np.cumsum(lengths, out=moved[1:])
    return moved, np.repeat(start[order] - moved[:-1], lengths) + np.arange(moved[-1], dtype=np.int32)
