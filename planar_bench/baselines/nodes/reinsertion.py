"""From orders of attack to answers: remove nodes until no component is above a cap, then put back all that fit."""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from planar_bench.baselines.nodes.network import Network, network_of
from planar_bench.jit import kernel
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Removal
from planar_bench.problem.union_find import find

# Gives, for each of its tries, the cap below which each node is removed.
Attack = Callable[[Network, Options], Iterable[NDArray[np.int64]]]

# A node goes back if its key has grown by less than this share for each time that it was ranked. Without the slack,
# each node put back into a large component would have all of that component's neighbours ranked again.
SLACK = 0.01
_TINY = Graph.from_edges([(0, 1), (1, 2), (2, 0)], remove="nodes")


def reach(attack: Attack, graph: Graph, cap: int, options: Options) -> Removal:
    """The cheapest of the attack's tries, after reinsertion."""
    return Removal(_Answers(attack, graph, options).at(cap))


def sweep(attack: Attack, graph: Graph, budgets: Sequence[int], options: Options) -> list[Removal]:
    """For each budget, bisect for the smallest cap that it pays for."""
    answers, everything = _Answers(attack, graph, options), np.flatnonzero(~graph.protected)
    floor = graph.lcc(everything)

    def within(budget: int) -> Removal:
        best: Ints = everything[:0]
        low, high = floor, graph.intact_lcc - 1
        while low <= high:
            # The geometric middle, since small caps are the usual ones and the quickest to try.
            cap = max(low, math.isqrt(low * high))
            nodes = answers.at(cap)
            if graph.costs[nodes].sum() <= budget:
                best, high = nodes, graph.lcc(nodes) - 1
            else:
                low = cap + 1
        return Removal(best)

    return [within(budget) for budget in budgets]


def solve(attack: Attack, graph: Graph, budget: int, options: Options) -> Removal:
    return sweep(attack, graph, [budget], options)[0]


class _Answers:
    """An attack's answer at each cap that is asked for."""

    def __init__(self, attack: Attack, graph: Graph, options: Options) -> None:
        with options.monitor.compiling():
            tiny = network_of(_TINY)[0]
            _reinserted(tiny, next(iter(attack(tiny, options))) > 1, 1)
        self.graph, self.monitor = graph, options.monitor
        self.network, self.node_map = network_of(graph)
        self.tries = list(attack(self.network, options))
        self.known: dict[int, Ints] = {}

    def at(self, cap: int) -> Ints:
        if cap not in self.known:
            self.monitor.report(f"reinserting, at a cap of {cap}")
            found = (np.flatnonzero(_reinserted(self.network, caps > cap, cap)[self.node_map]) for caps in self.tries)
            self.known[cap] = min(found, key=lambda nodes: int(self.graph.costs[nodes].sum()))
        return self.known[cap]


@kernel
def _joined_weight(network: Network, gone: NDArray[np.bool_], parts: tuple[Ints, Ints, Ints], node: int) -> int:
    """The weight of the component that putting `node` back would make."""
    parent, weight, seen = parts
    total = network.weight[node]
    for other in network.head[network.start[node] : network.start[node + 1]]:
        root = find(parent, np.int64(other))
        if not gone[other] and not seen[root]:
            seen[root] = 1
            total += weight[root]
    for other in network.head[network.start[node] : network.start[node + 1]]:
        seen[find(parent, np.int64(other))] = 0
    return total


@kernel
def _put_back(network: Network, gone: NDArray[np.bool_], parent: Ints, weight: Ints, node: int) -> int:
    """Join `node` to its neighbours' components, and return the weight of the whole."""
    gone[node], root = False, node
    for other in network.head[network.start[node] : network.start[node + 1]]:
        theirs = find(parent, np.int64(other))
        if not gone[other] and theirs != root:
            if weight[theirs] > weight[root]:
                root, theirs = theirs, root
            parent[theirs] = root
            weight[root] += weight[theirs]
    return weight[root]


@kernel
def component_weights(network: Network, order: Ints) -> NDArray[np.int64]:
    """The weight of each node's component when its turn in `order` comes; 0 for a node that is not in `order`."""
    n = len(network.weight)
    gone, parent, weight = np.ones(n, np.bool_), np.arange(n), network.weight.copy()
    found, listed = np.zeros(n, np.int64), np.zeros(n, np.bool_)
    for node in order:
        listed[node] = True
    for node in range(n):
        if not listed[node]:
            _put_back(network, gone, parent, weight, node)
    for node in order[::-1]:
        found[node] = _put_back(network, gone, parent, weight, node)
    return found


@kernel
def _reinserted(network: Network, removed: NDArray[np.bool_], cap: int) -> NDArray[np.bool_]:
    """Put back the node that makes the smallest component for its cost, again and again, while that is within `cap`."""
    n = len(network.weight)
    gone, parent, weight, seen = np.ones(n, np.bool_), np.arange(n), network.weight.copy(), np.zeros(n, np.int64)
    for node in range(n):
        if not removed[node]:
            _put_back(network, gone, parent, weight, node)
    # Components only grow, so a key in the heap is never too high.
    heap = [(0.0, node, 0) for node in range(n) if removed[node]]
    while heap:
        ranked, node, times = heapq.heappop(heap)
        size = _joined_weight(network, gone, (parent, weight, seen), node)
        if size > cap:
            continue
        key = size / network.cost[node]
        if key <= (1 + SLACK * times) * ranked:
            _put_back(network, gone, parent, weight, node)
        else:
            heapq.heappush(heap, (key, node, times + 1))
    return gone
