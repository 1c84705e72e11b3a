"""The exact answer on forests whose nodes all cost the same, and on even rings: folding decides every node."""

from bisect import bisect_left

import numpy as np

from planar_bench.problem.graph import Ints
from planar_bench.refined.nodes.core import folded
from planar_bench.refined.nodes.sites import Sites, components
from planar_bench.refined.refiner import Exact


def exact_shape(graph: Sites) -> str | None:
    """The shape, "forest" or "ring", if `Forest` solves this graph exactly."""
    nodes, edges = len(graph.weight), len(graph.head) // 2
    if edges > nodes or not 0 < graph.cost[0] < np.inf or (graph.cost != graph.cost[0]).any():
        return None
    count = len(components(graph, np.zeros(nodes, np.bool_))[1])
    if edges == nodes - count:
        return "forest"
    return "ring" if count == 1 and (np.diff(graph.start) == 2).all() and np.ptp(graph.weight) == 0 else None


class Forest(Exact):
    """From the leaves up, a node goes if it is too heavy with all that still hangs from it."""

    def __init__(self, graph: Sites, shape: str) -> None:
        self._graph, self.shape = graph, shape

    def removed(self, cap: int) -> Ints:
        weight, removed = self._graph.weight.copy(), np.zeros(len(self._graph.weight), np.bool_)
        if self.shape == "ring" and weight.sum() > cap:
            weight[0] = cap + 1  # It looks the same from each node, so any may be the first to go.
        folded(self._graph._replace(weight=weight), removed, cap)
        return np.flatnonzero(removed)

    def smallest_cap(self, budget: int) -> int:
        caps, most = range(int(self._graph.weight.sum()) + 1), budget // int(self._graph.cost[0])
        return bisect_left(caps, True, key=lambda cap: len(self.removed(cap)) <= most)
