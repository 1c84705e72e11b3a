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
ROUND_SCANS = 15
# Arc scans in one kernel call: few enough that Ctrl-C is seen at once.
CALL_SCANS = 4_000_000
# Lengths should grow by this share in a round: much at first, to move fast, and little at the end, to be accurate.
FIRST_GROWTH, LAST_GROWTH = 0.5, 0.04
# The power with which the cap follows a miss of that share.
STEERING = 0.75
# Round t counts about t to these powers in an average of trees. Each average is a certificate, and the best counts.
RECENCY = (1, 3, 8)
# Roots whose balls give the first guess at the cap.
SAMPLE_ROOTS = 8
# Lengths stay above this share of an even spread of the budget, so that an idle edge can soon grow long again.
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
    routing, cap = router.routing, min(router.typical_volume(), high)
    loads, totals = np.zeros((len(RECENCY), problem.m)), np.zeros((len(RECENCY), 2))
    for done in range(rounds):
        progress = max(done / rounds, router.scans / scans)
        if low >= high or progress >= 1 or monitor.stopped:
            break
        monitor.report("bound: routing flow", progress)
        router.run_round(cap)
        for load, total, power in zip(loads, totals, RECENCY, strict=True):
            kept = (done / (done + 1)) ** power
            load[:] = load * kept + routing.load
            total[:] = total * kept + routing.totals
            low = max(low, certified(load, total[0], total[1], routing.cost, budget))
        # Lengths are scaled back to cost the budget. A higher cap makes them grow less in the next round.
        spent = float((routing.length * routing.cost).sum()) / budget
        np.clip(routing.length / spent, SHORTEST * budget / (problem.m * routing.cost), 1.0, out=routing.length)
        growth = FIRST_GROWTH * (LAST_GROWTH / FIRST_GROWTH) ** progress
        cap = min(max(cap * (spent / (1 + growth)) ** STEERING, low / 2), high)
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

    def typical_volume(self) -> float:
        """The mean of Σ weight × (1 − distance) over a few balls."""
        volumes = []
        for root in self.roots[:SAMPLE_ROOTS].tolist():
            volumes.append(_grow(self.problem.arcs, self.routing, self.tree, root)[2])
            self.tree.distance[:] = 1
        return float(np.mean(volumes))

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
