"""The spreading bound, proved by routing flow along shortest-path trees.

Take any tree with a root. After a removal, the root's part holds all of the tree but what hangs below removed
edges. So LCC ≥ tree weight − Σ (weight below e) over the removed e, and the same holds for any average of trees.
Edge lengths only steer the choice of trees, so no error in them can make the bound false.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.bounds.problem import Arcs, Floats, Problem
from planar_bench.jit import inlined, kernel
from planar_bench.monitor import Monitor

# The certificate is sums of non-negative floats, each formed in under 10⁹ roundings of 2⁻⁵³: an error below 2·10⁻⁷.
MARGIN = 1e-6
# A round lasts until each arc has been scanned this often on average, or each node has been a root.
ROUND_SCANS = 30
# Arc scans in one kernel call: few enough that Ctrl-C is seen at once.
CALL_SCANS = 4_000_000
# Lengths shrink by this share between rounds: much at first, to move fast, and little at the end, to be accurate.
FIRST_DECAY, LAST_DECAY = 0.2, 0.01
# The average forgets old trees at these multiples of the decay. Each is a certificate, and the best one counts.
FORGETTING = (0.5, 0.15)
# Lengths stay above this share of the mean, so that an idle edge can become long again within a few rounds.
SHORTEST = 1e-3


class Routing(NamedTuple):
    """The lengths, and the round's trees: summed by their shares into `load` and `totals` (tree weight, share)."""

    cost: Floats
    weight: Floats
    length: Floats
    load: Floats
    totals: Floats


class Tree(NamedTuple):
    """Scratch space of one search. `distance` is 1 wherever the search has not been."""

    distance: Floats
    below: Floats
    parent: NDArray[np.int32]
    via: NDArray[np.int32]
    order: NDArray[np.int32]
    heap_key: Floats
    heap_node: NDArray[np.int32]


def by_flow(problem: Problem, budget: int, low: int, high: int, scans: int, rounds: int, monitor: Monitor) -> int:
    """Raise the bound `low` towards the feasible LCC `high`, within about `scans` arc scans and `rounds` rounds."""
    router = _Router(problem, budget, monitor)
    routing, cap = router.routing, math.sqrt(max(low, 1) * high)
    loads, totals = np.zeros((len(FORGETTING), problem.m)), np.zeros((len(FORGETTING), 2))
    for done in range(rounds):
        progress = max(done / rounds, router.scans / scans)
        if low >= high or progress >= 1 or monitor.stopped:
            break
        monitor.report("bound: routing flow", progress)
        decay = FIRST_DECAY * (LAST_DECAY / FIRST_DECAY) ** progress
        np.maximum(routing.length * (1 - decay), SHORTEST * routing.length.mean(), out=routing.length)
        router.run_round(cap)
        for load, total, rate in zip(loads, totals, FORGETTING, strict=True):
            load[:] = load * (1 - rate * decay) + routing.load
            total[:] = total * (1 - rate * decay) + routing.totals
            low = max(low, certified(load, total[0], total[1], routing.cost, budget))
        # Lengths that cost more than the budget mean that the cap is too low.
        spent = float((routing.length * routing.cost).sum()) / budget
        cap = min(max(cap * min(max(spent, 0.5), 2.0) ** 0.5, low / 2), high)
    return low


def certified(load: Floats, weight: float, share: float, cost: Floats, budget: int) -> int:
    """The LCC that trees of total `weight` and `share` prove, if the budget goes to the most loaded edges."""
    if share <= 0:
        return 0
    order = np.argsort(-load / cost)
    last = order[min(int(np.searchsorted(np.cumsum(cost[order]), budget)), len(cost) - 1)]
    price = load[last] / cost[last]
    # For any price, no removal within the budget takes more load than this.
    removed = price * budget + np.maximum(load * (1 + MARGIN) - price * cost, 0).sum()
    return math.ceil((weight * (1 - MARGIN) - removed * (1 + MARGIN)) / (share * (1 + MARGIN)))


class _Router:
    """Takes the nodes as roots in a fixed shuffled order, round after round."""

    def __init__(self, problem: Problem, budget: int, monitor: Monitor) -> None:
        self.problem, self.monitor = problem, monitor
        self.routing, self.tree = _start(problem, budget)
        self.roots = np.random.default_rng(0).permutation(problem.n)
        self.trees = self.scans = 0

    def run_round(self, cap: float) -> None:
        self.routing.load[:] = self.routing.totals[:] = 0
        last_tree, last_scan = self.trees + self.problem.n, self.scans + ROUND_SCANS * 2 * self.problem.m
        while self.trees < last_tree and self.scans < last_scan and not self.monitor.stopped:
            allowed = min(CALL_SCANS, last_scan - self.scans)
            first = self.trees % self.problem.n
            roots = self.roots[first : first + last_tree - self.trees]
            trees, scans = _route(self.problem.arcs, self.routing, self.tree, roots, allowed, float(cap))
            self.trees += trees
            self.scans += scans


def _start(problem: Problem, budget: int) -> tuple[Routing, Tree]:
    n, m, cost = problem.n, problem.m, problem.cost.astype(np.float64)
    length = np.minimum(budget / (m * cost), 1.0)
    routing = Routing(cost, problem.weight.astype(np.float64), length, np.zeros(m), np.zeros(2))
    parent, via, order = np.zeros((3, n), np.int32)
    return routing, Tree(
        np.ones(n), np.zeros(n), parent, via, order, np.zeros(2 * m + 2), np.zeros(2 * m + 2, np.int32)
    )


@kernel
def _route(
    arcs: Arcs, routing: Routing, tree: Tree, roots: NDArray[np.int64], allowed: int, cap: float
) -> tuple[int, int]:
    """Add the tree of each root whose ball is too heavy, and lengthen its edges. Returns the trees and scans done."""
    trees = scans = 0
    while trees < len(roots) and scans < allowed:
        size, scanned, volume = _grow(arcs, routing, tree, roots[trees])
        trees += 1
        scans += scanned
        if volume > cap and size > 1:
            _add_tree(routing, tree, size, volume - cap)
        for index in range(size):
            tree.distance[tree.order[index]] = 1.0
    return trees, scans


@kernel
def _grow(arcs: Arcs, routing: Routing, tree: Tree, root: int) -> tuple[int, int, float]:
    """Dijkstra's search to distance 1. Returns the nodes reached, the arcs scanned and Σ weight × (1 − distance)."""
    distance, keys, nodes = tree.distance, tree.heap_key, tree.heap_node
    distance[root] = 0.0
    keys[0], nodes[0] = 0.0, root
    queued, size, scanned, volume = 1, 0, 1, 0.0
    while queued:
        reached, node = keys[0], nodes[0]
        queued -= 1
        _sink(keys, nodes, queued)
        if reached > distance[node]:
            continue
        tree.order[size] = node
        size += 1
        tree.below[node] = routing.weight[node]
        volume += routing.weight[node] * (1.0 - reached)
        scanned += arcs.start[node + 1] - arcs.start[node]
        for arc in range(arcs.start[node], arcs.start[node + 1]):
            head, further = arcs.head[arc], reached + routing.length[arcs.edge[arc]]
            if further < distance[head]:
                distance[head], tree.parent[head], tree.via[head] = further, node, arcs.edge[arc]
                _rise(keys, nodes, queued, further, head)
                queued += 1
    return size, scanned, volume


@kernel
def _add_tree(routing: Routing, tree: Tree, size: int, excess: float) -> None:
    """Give the tree the share that would about remove the ball's `excess`: one Newton step, at most doubling."""
    slope, steepest = 0.0, 0.0
    for index in range(size - 1, 0, -1):
        node = tree.order[index]
        below, edge = tree.below[node], tree.via[node]
        tree.below[tree.parent[node]] += below
        slope += below * below * routing.length[edge] / routing.cost[edge]
        steepest = max(steepest, below / routing.cost[edge])
    if slope <= 0.0:
        return
    share = min(excess / slope, 1.0 / steepest)
    routing.totals[0] += share * tree.below[tree.order[0]]
    routing.totals[1] += share
    for index in range(1, size):
        node = tree.order[index]
        edge, load = tree.via[node], share * tree.below[node]
        routing.load[edge] += load
        routing.length[edge] = min(1.0, routing.length[edge] * (1.0 + load / routing.cost[edge]))


@inlined
def _rise(keys: Floats, nodes: NDArray[np.int32], slot: int, key: float, node: int) -> None:
    while slot > 0 and keys[(slot - 1) >> 1] > key:
        above = (slot - 1) >> 1
        keys[slot], nodes[slot] = keys[above], nodes[above]
        slot = above
    keys[slot], nodes[slot] = key, node


@inlined
def _sink(keys: Floats, nodes: NDArray[np.int32], size: int) -> None:
    """Refill the top of a heap of `size` entries with the entry just past its end."""
    key, node, slot, child = keys[size], nodes[size], 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[slot], nodes[slot] = keys[child], nodes[child]
        slot, child = child, 2 * child + 1
    keys[slot], nodes[slot] = key, node
