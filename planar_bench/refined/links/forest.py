"""The exact answer for links on the graphs that `shapes.py` describes."""

from heapq import heapify, heappop

import numpy as np

from planar_bench.jit import kernel
from planar_bench.problem.rows import Rows
from planar_bench.refined.network import Labels, breadth_first, cut_of
from planar_bench.refined.shapes import Exact


class LinkForest(Exact):
    """A spanning forest, rooted once and then cut under any cap. The edge of a ring that it omits is the first cut."""

    def __init__(self, graph: Rows, shape: str) -> None:
        super().__init__(graph, shape)
        self.floor, (self._order, self._parent, _) = int(graph.weight.max()), breadth_first(graph)

    def cut(self, cap: int) -> tuple[Labels, int]:
        labels = _cut(self.graph, self._order, self._parent, cap)
        return labels, cut_of(self.graph, labels)


@kernel
def _cut(graph: Rows, order: Labels, parent: Labels, cap: int) -> Labels:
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
