"""Kernels that grow trees heavier than a cap, each of which says how much must be removed from it.

An item is what can be removed: a link, or a node. Its load in a rooted tree is the weight that hangs from it. To
bring the root's part down to the cap, the loads of the removed items must add up to the tree's excess over the cap.
An item whose load is above the excess does that alone, so it counts as just the excess. With each load as a share of
the excess, at most 1, the removed items' shares add up to 1 or more. Lengths only steer the choice of trees.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.bounds.problem import Floats, ItemGraph
from planar_bench.jit import allocation_free, kernel

# Unsigned indices spare the test for negative ones.
Slots = NDArray[np.uint32]

# Distances from 0 to 1 are sorted into this many buckets, which is quicker than a heap and about as good.
BUCKETS = 256
# A tree stops growing at this many times the cap, as on a graph with hubs it would take in everything.
MOST_CAPS = 8
# Of the trees that one search passes through, those are compared whose excess has grown by this factor.
EXCESS_STEP = 3
# Loads are cut off at the excess over a lower cap, so that they serve it too, where this much of their worth is left.
GENERAL_SHARE = 0.8
# Below every distance, so that no arc improves on it.
DONE = -1.0


class Tree(NamedTuple):
    """Scratch space of one search: `distance`, `reached_from` and `reached_by` by node, and the tree by position.

    `distance` is 1 wherever the search has not been, and `DONE` at a node of the tree. Nodes wait in buckets of
    distance, each a list of entries from `first` to `last` along `following`, where entry 0 ends a list.
    """

    distance: Floats
    reached_from: Slots
    reached_by: Slots
    weight: NDArray[np.int64]
    parent: Slots
    item: Slots
    length: Floats
    below: NDArray[np.int64]
    first: Slots
    last: Slots
    following: Slots
    waiting: Slots


class Flow(NamedTuple):
    """What some trees add to each item's `load` and `length`, and the list of the items that they have `touched`."""

    load: Floats
    length: Floats
    touched: Slots


def new_tree(network: ItemGraph) -> Tree:
    n, entries = network.rows.n, len(network.rows.head) + 2
    sizes = {"first": BUCKETS, "last": BUCKETS, "following": entries, "waiting": entries}
    sizes |= dict.fromkeys(("reached_from", "reached_by", "parent", "item"), n)
    slots: dict[str, Any] = {name: np.zeros(size, np.uint32) for name, size in sizes.items()}
    weight, below = np.zeros((2, n), np.int64)
    return Tree(distance=np.ones(n), weight=weight, length=np.zeros(n), below=below, **slots)


def new_flow(network: ItemGraph) -> Flow:
    items = len(network.cost)
    return Flow(np.zeros(items), np.zeros(items), np.zeros(items, np.uint32))


@kernel
def route(
    network: ItemGraph,
    length: Floats,
    flow: Flow,
    tree: Tree,
    roots: NDArray[np.int32],
    first: int,
    low: int,
    cap: int,
    allowed: int,
    stop: NDArray[np.uint8],
) -> tuple[int, int, int, tuple[float, float, float]]:
    """Send flow along a tree from each root in turn, from `first`, until `allowed` arcs are scanned.

    The trees serve caps down to `low`. Returns the roots taken, the arcs scanned, the items touched, and the
    `demand`, `fall` and `rise` of a `Sent`.
    """
    taken = scans = touched = 0
    sent = fall = rise = 0.0
    while taken < len(roots) and scans < allowed and not stop[0]:
        root = roots[(first + taken) % len(roots)]
        size, scanned = _grow(network, length, flow.length, tree, root, cap)
        size, excess, value = _shortest_prefix(tree, size, cap)
        if value < 1:
            general = _weigh(tree, size, excess, excess + cap - low)
            serves_lower = 1 - general >= GENERAL_SHARE * (1 - value)
            value = general if serves_lower else _weigh(tree, size, excess, excess)
            amount, touched = _send(network, flow, tree, size, excess, value, touched)
            sent += amount
            fall += amount / excess
            rise += amount / excess * serves_lower
        taken += 1
        scans += scanned
    return taken, scans, touched, (sent, fall, rise)


@kernel
def short_trees(
    network: ItemGraph, length: Floats, tree: Tree, roots: NDArray[np.int32], cap: int, shares: Floats, values: Floats
) -> int:
    """Write each root's tree to its row of `shares`, and its Σ share × length to `values`. Returns the arcs scanned."""
    scans, added = 0, np.zeros(len(length))
    for row in range(len(roots)):
        size, scanned = _grow(network, length, added, tree, roots[row], cap)
        size, excess, values[row] = _shortest_prefix(tree, size, cap)
        scans += scanned
        if size:
            _weigh(tree, size, excess, excess)
            for position in range(size):
                shares[row, tree.item[position]] = tree.below[position] / excess
    return scans


@allocation_free
def _grow(network: ItemGraph, length: Floats, added: Floats, tree: Tree, root: int, cap: int) -> tuple[int, int]:
    """Dijkstra's search out to distance 1, in the order of the buckets. Returns the nodes reached and arcs scanned."""
    distance, own, rows = tree.distance, network.own[root], network.rows
    distance[root], tree.reached_from[root], tree.reached_by[root] = 0.0, 0, own
    entries = _queue(tree, 0, root, 0.0)
    limit = 1.0 - length[own] - added[own]
    size, scanned, weight = 0, 1, 0
    for bucket in range(BUCKETS):
        entry = tree.first[bucket]
        while entry and weight <= cap * MOST_CAPS:
            node = tree.waiting[entry]
            reached, item = distance[node], tree.reached_by[node]
            if reached != DONE:
                distance[node] = DONE
                tree.weight[size], tree.parent[size] = rows.weight[node], tree.reached_from[node]
                tree.item[size], tree.length[size] = item, length[item] + added[item]
                weight += rows.weight[node]
                first, last = np.uint64(rows.start[node]), np.uint64(rows.start[node + 1])
                scanned += rows.start[node + 1] - rows.start[node]
                for arc in range(first, last):
                    head, item = np.uint32(rows.head[arc]), np.uint32(network.item[arc])
                    further = reached + length[item] + added[item]
                    if further < min(distance[head], limit):
                        distance[head], tree.reached_from[head], tree.reached_by[head] = further, size, item
                        entries = _queue(tree, entries, head, max(further * BUCKETS, bucket))
                size += 1
            entry = tree.following[entry]
        tree.first[bucket] = 0
    for entry in range(1, entries + 1):
        distance[tree.waiting[entry]] = 1.0
    return size, scanned


@allocation_free
def _queue(tree: Tree, entries: int, node: int | np.uint32, key: float) -> int:
    """Add `node` to the end of the bucket for `key`, and return the new number of entries."""
    bucket, entry = np.uint32(key), np.uint32(entries + 1)
    tree.waiting[entry], tree.following[entry] = node, 0
    if tree.first[bucket]:
        tree.following[tree.last[bucket]] = entry
    else:
        tree.first[bucket] = entry
    tree.last[bucket] = entry
    return entries + 1


@allocation_free
def _shortest_prefix(tree: Tree, size: int, cap: int) -> tuple[int, int, float]:
    """Of the trees that the search passed through, the one furthest short: its size, excess and Σ share × length."""
    best, best_excess, least = 0, 0, 1.0
    excess, wanted = -cap, 1
    for position in range(size):
        excess += tree.weight[position]
        if excess >= wanted or (position == size - 1 and excess > 0):
            value = _weigh(tree, position + 1, excess, excess)
            if (1 - value) * excess > (1 - least) * best_excess:
                best, best_excess, least = position + 1, excess, value
            wanted = max(EXCESS_STEP * excess, cap // 8)
    return best, best_excess, least


@allocation_free
def _weigh(tree: Tree, size: int, excess: int, most: int) -> float:
    """Write the load of each of the first `size` positions, cut off at `most`, and return Σ share × length."""
    for position in range(size):
        tree.below[position] = tree.weight[position]
    value = most * tree.length[0]
    for position in range(size - 1, 0, -1):
        tree.below[position] = min(tree.below[position], most)
        tree.below[tree.parent[position]] += tree.below[position]
        value += tree.below[position] * tree.length[position]
    tree.below[0] = most
    return value / excess


@allocation_free
def _send(
    network: ItemGraph, flow: Flow, tree: Tree, size: int, excess: int, value: float, touched: int
) -> tuple[float, int]:
    """Send the flow that lengthens the tree's items until `value` is about 1: a Newton step, of at most a factor e."""
    slope = steepest = 0.0
    for position in range(size):
        rate = tree.below[position] / network.cost[tree.item[position]]
        slope += tree.below[position] * rate * tree.length[position]
        steepest = max(steepest, rate)
    if slope <= 0.0:
        return 0.0, touched
    unit = min((1 - value) * excess / slope, 1.0 / steepest)
    for position in range(size):
        item, load = tree.item[position], unit * tree.below[position]
        if load > 0 and flow.load[item] == 0:
            flow.touched[touched] = item
            touched += 1
        flow.load[item] += load
        rate = load / network.cost[item]
        flow.length[item] += tree.length[position] * rate * (1 + rate / 2)
    return unit * excess, touched
