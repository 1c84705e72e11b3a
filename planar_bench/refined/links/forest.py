"""The exact answer on forests whose edges all cost the same, and on even rings.

Reference: S. Kundu and J. Misra, "A linear tree partitioning algorithm", SIAM J. Computing 6 (1977).
"""

from bisect import bisect_left
from collections.abc import Callable
from heapq import heapify, heappop

import numpy as np

from planar_bench.jit import kernel
from planar_bench.problem.graph import Ints
from planar_bench.refined.network import Labels, Network, breadth_first, connected_parts, cut_of
from planar_bench.refined.refiner import Exact


def exact_shape(graph: Network) -> str | None:
    """The shape, "forest" or "ring", if `Forest` solves this graph exactly.

    A ring of equal nodes looks the same from each edge, so the one that a spanning tree omits may be the first cut.
    """
    nodes, edges = len(graph.weight), len(graph.head) // 2
    if edges > nodes or (graph.cost != graph.cost[:1]).any():
        return None
    components = connected_parts(graph, np.zeros(nodes, np.uint32))[1]
    if edges == nodes - components:
        return "forest"
    return "ring" if components == 1 and (np.diff(graph.start) == 2).all() and np.ptp(graph.weight) == 0 else None


class Forest(Exact):
    """A spanning forest, rooted once and then cut under any cap."""

    def __init__(self, graph: Network, shape: str, links: Callable[[Labels], Ints]) -> None:
        self._graph, self.shape, self._links = graph, shape, links
        self._order, self._parent, _ = breadth_first(graph)

    def cut(self, cap: int) -> Labels:
        """The partition with the fewest cut edges whose parts weigh at most `cap`."""
        return _cut(self._graph, self._order, self._parent, cap)

    def removed(self, cap: int) -> Ints:
        return self._links(self.cut(cap))

    def smallest_cap(self, budget: int) -> int:
        caps = range(int(self._graph.weight.max()), int(self._graph.weight.sum()) + 1)
        return caps[bisect_left(caps, True, key=lambda cap: cut_of(self._graph, self.cut(cap)) <= budget)]


@kernel
def _cut(graph: Network, order: Labels, parent: Labels, cap: int) -> Labels:
    """From the leaves up, a node that is too heavy with its children drops the heaviest until it fits."""
    load, detached = graph.weight.copy(), np.zeros(len(order), np.bool_)
    for node in order[::-1]:
        if load[node] > cap:
            neighbours = graph.head[graph.start[node] : graph.start[node + 1]]
            children = [(-load[other], other) for other in neighbours if parent[other] == node]
            heapify(children)
            while children and load[node] > cap:
                child = heappop(children)[1]
                detached[child] = True
                load[node] -= load[child]
        if parent[node] != node:
            load[parent[node]] += load[node]
    labels = np.empty(len(order), np.uint32)
    for node in order:
        labels[node] = node if detached[node] or parent[node] == node else labels[parent[node]]
    return labels
