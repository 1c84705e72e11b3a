"""Random removal, recomputed degree, Collective Influence and CoreHD.

References
----------
Morone, Min, Bo, Mari and Makse, "Collective Influence Algorithm to find influencers via optimal percolation in
massively large social media", arXiv:1603.08273 (2016).
Zdeborová, Zhang and Zhou, "Fast and simple decycling and dismantling of networks", arXiv:1607.03276 (2016).
"""

import heapq
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.baselines.nodes import reinsertion
from planar_bench.baselines.nodes.network import Network
from planar_bench.baselines.nodes.tree_breaking import tree_breaking_order
from planar_bench.jit import kernel
from planar_bench.options import Options
from planar_bench.problem.graph import Ints

# Takes the seed, and gives unprotected nodes in the order of their removal.
Order = Callable[[Network, int], Ints]

DEGREE, INFLUENCE, CORE_DEGREE = range(3)


def random_order(network: Network, seed: int) -> Ints:
    return np.random.default_rng(seed).permutation(np.flatnonzero(~network.protected))


def greedy_order(rule: int, network: Network, seed: int) -> Ints:
    """Take the unprotected node of highest score for its cost, and score again. The seed breaks ties."""
    return _greedy_order(network, random_order(network, seed), rule)


def corehd_order(network: Network, seed: int) -> Ints:
    """Break every cycle by degree in the 2-core, and then the trees that are left."""
    decycling = greedy_order(CORE_DEGREE, network, seed)
    return np.r_[decycling, tree_breaking_order(network, decycling)]


def _in_order(order_of: Order, network: Network, options: Options) -> Iterator[NDArray[np.int64]]:
    """The attack that follows an order until no component is above the cap."""
    order = order_of(network, options.seed)
    caps = reinsertion.component_weights(network, order)
    caps[order[::-1]] = np.maximum.accumulate(caps[order[::-1]])
    yield caps


def _functions(order_of: Order) -> list[Callable[..., Any]]:
    attack = partial(_in_order, order_of)
    return [partial(function, attack) for function in (reinsertion.solve, reinsertion.sweep, reinsertion.reach)]


solve_random, sweep_random, reach_random = _functions(random_order)
solve_degree, sweep_degree, reach_degree = _functions(partial(greedy_order, DEGREE))
solve_influence, sweep_influence, reach_influence = _functions(partial(greedy_order, INFLUENCE))
solve_corehd, sweep_corehd, reach_corehd = _functions(corehd_order)


@kernel
def _influence(network: Network, gone: NDArray[np.bool_], degree: Ints, marks: Ints, node: int) -> float:
    """(k − 1) times the sum of (k − 1) over the nodes at a distance of 2. The last of `marks` counts the calls."""
    start, head = network.start, network.head
    marks[-1] += 1
    marks[node], frontier = marks[-1], 0
    for near in head[start[node] : start[node + 1]]:
        marks[near] = marks[-1]
    for near in head[start[node] : start[node + 1]]:
        if not gone[near]:
            for far in head[start[near] : start[near + 1]]:
                if not gone[far] and marks[far] != marks[-1]:
                    marks[far] = marks[-1]
                    frontier += degree[far] - 1
    return float((degree[node] - 1) * frontier)


@kernel
def _take(network: Network, gone: NDArray[np.bool_], degree: Ints, stack: Ints, node: int, peel: bool) -> None:
    """Take `node` out. With `peel`, so is each node that this leaves outside the 2-core."""
    gone[node], stack[0], size = True, node, 1
    while size:
        size -= 1
        last = stack[size]
        for other in network.head[network.start[last] : network.start[last + 1]]:
            degree[other] -= 1
            if peel and not gone[other] and degree[other] < 2:
                gone[other], stack[size] = True, other
                size += 1


@kernel
def _greedy_order(network: Network, shuffled: Ints, rule: int) -> Ints:
    n = len(network.weight)
    gone, degree, links = np.zeros(n, np.bool_), np.empty(n, np.int64), 0
    stack, marks = np.empty(n, np.int64), np.zeros(n + 1, np.int64)
    for node in range(n):
        degree[node] = network.start[node + 1] - network.start[node]
        links += degree[node]
    for node in range(n):
        if rule == CORE_DEGREE and not gone[node] and degree[node] < 2:
            _take(network, gone, degree, stack, node, True)
    # No score ever rises, so a node whose score is as the heap has it is the highest. At first the heap has ceilings.
    ceiling = links if rule == INFLUENCE else 1
    heap = [(-ceiling * degree[node] / network.cost[node], -degree[node], rank) for rank, node in enumerate(shuffled)]
    heapq.heapify(heap)
    order, count = np.empty(len(shuffled), np.int64), 0
    while heap:
        entry = heapq.heappop(heap)
        node = shuffled[entry[2]]
        if gone[node]:
            continue
        score = float(degree[node])
        if rule == INFLUENCE:
            score = _influence(network, gone, degree, marks, node) if degree[node] > 1 else 0.0
        fresh = (-score / network.cost[node], -degree[node], entry[2])
        if fresh != entry:
            heapq.heappush(heap, fresh)
            continue
        order[count] = node
        count += 1
        _take(network, gone, degree, stack, node, rule == CORE_DEGREE)
    return order[:count]
