"""Random removal, and the attacks that score each node by its neighbourhood: degree, Collective Influence and CoreHD.

No score rises when a node goes. So only the node at the top of the heap has to be scored again.

References
----------
Morone, Min, Bo, Mari and Makse, "Collective Influence Algorithm to find influencers via optimal percolation in
massively large social media", arXiv:1603.08273 (2016).
Zdeborová, Zhang and Zhou, "Fast and simple decycling and dismantling of networks", arXiv:1607.03276 (2016).
"""

import heapq
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from planar_bench.baselines.attack import Attack
from planar_bench.baselines.nodes.tree_breaking import tree_breaking_order
from planar_bench.jit import kernel
from planar_bench.problem.rows import Ints, Rows

BY_DEGREE, BY_INFLUENCE, BY_CORE_DEGREE, UNTIL_COVERED = range(4)


def random_order(rows: Rows, seed: int) -> Ints:
    return np.random.default_rng(seed).permutation(np.flatnonzero(np.isfinite(rows.cost)))


def static_degree_order(rows: Rows, seed: int) -> Ints:
    """By falling degree in the intact graph, for the cost. The seed breaks ties."""
    shuffled = random_order(rows, seed)
    return shuffled[np.argsort(-(np.diff(rows.start) / rows.cost)[shuffled], kind="stable")]


def greedy_order(rule: int, rows: Rows, seed: int) -> Ints:
    """Take the unprotected node of highest score for its cost, and score again. The seed breaks ties."""
    return _greedy_order(rows, random_order(rows, seed), rule)


def greedy_cover(rows: Rows) -> Ints:
    """Take the node with the most links left for its cost, until no link is left."""
    return _greedy_order(rows, np.flatnonzero(np.isfinite(rows.cost) & (np.diff(rows.start) > 0)), UNTIL_COVERED)


def corehd_order(rows: Rows, seed: int) -> Ints:
    """Break every cycle by degree in the 2-core, and then the trees that are left."""
    decycling = greedy_order(BY_CORE_DEGREE, rows, seed)
    return np.r_[decycling, tree_breaking_order(rows, decycling)]


def _attack(order: Callable[[Rows, int], Ints]) -> Attack:
    return Attack(lambda prepared, options: [order(prepared.rows, options.seed)])


RANDOM = _attack(random_order)
DEGREE_STATIC = _attack(static_degree_order)
DEGREE = _attack(partial(greedy_order, BY_DEGREE))
COLLECTIVE_INFLUENCE = _attack(partial(greedy_order, BY_INFLUENCE))
COREHD = _attack(corehd_order)


@kernel
def _influence(rows: Rows, gone: NDArray[np.bool_], degree: Ints, marks: Ints, node: int) -> float:
    """(k − 1) times the sum of (k − 1) over the nodes at a distance of 2. The last of `marks` counts the calls."""
    start, head = rows.start, rows.head
    marks[-1] += 1
    marks[node], frontier = marks[-1], 0
    for near in head[start[node] : start[node + 1]]:
        marks[near] = marks[-1]
    for near in head[start[node] : start[node + 1]]:
        if not gone[near]:
            for far in head[start[near] : start[near + 1]]:
                if not gone[far] and marks[far] != marks[-1]:
                    marks[far] = marks[-1]
                    frontier += int(degree[far]) - 1
    return float((degree[node] - 1) * frontier)


@kernel
def _take(rows: Rows, gone: NDArray[np.bool_], degree: Ints, stack: Ints, node: int, peel: bool) -> None:
    """Take `node` out. With `peel`, so is each node that this leaves outside the 2-core."""
    gone[node], stack[0], size = True, node, 1
    while size:
        size -= 1
        last = stack[size]
        for other in rows.head[rows.start[last] : rows.start[last + 1]]:
            degree[other] -= 1
            if peel and not gone[other] and degree[other] < 2:
                gone[other], stack[size] = True, other
                size += 1


@kernel
def _greedy_order(rows: Rows, shuffled: Ints, rule: int) -> Ints:
    n = len(rows.weight)
    gone, degree, links = np.zeros(n, np.bool_), np.empty(n, np.int64), 0
    stack, marks = np.empty(n, np.int64), np.zeros(n + 1, np.int64)
    for node in range(n):
        degree[node] = rows.start[node + 1] - rows.start[node]
        links += degree[node]
    for node in range(n):
        if rule == BY_CORE_DEGREE and not gone[node] and degree[node] < 2:
            _take(rows, gone, degree, stack, node, True)
    # A node whose score is as the heap has it is the highest. At first the heap has ceilings in place of scores.
    ceiling = links if rule == BY_INFLUENCE else 1
    heap = [(-ceiling * degree[node] / rows.cost[node], -degree[node], rank) for rank, node in enumerate(shuffled)]
    heapq.heapify(heap)
    order, count = np.empty(len(shuffled), np.int64), 0
    while heap:
        entry = heapq.heappop(heap)
        node = shuffled[entry[2]]
        if gone[node] or (rule == UNTIL_COVERED and degree[node] == 0):
            continue
        score = float(degree[node])
        if rule == BY_INFLUENCE:
            score = _influence(rows, gone, degree, marks, node) if degree[node] > 1 else 0.0
        fresh = (-score / rows.cost[node], -degree[node], entry[2])
        if fresh != entry:
            heapq.heappush(heap, fresh)
            continue
        order[count] = node
        count += 1
        _take(rows, gone, degree, stack, node, rule == BY_CORE_DEGREE)
    return order[:count]
