"""Graphs that need no search: forests, and rings of equal nodes. Forests with unequal costs are cut in `trees/`.

Idea: under a given cap, a tree of equal costs is cut best from the leaves up, as late as possible. A ring looks the
same from everywhere, so its first removal can be anywhere, and leaves a path.
Invariant: the least cost never rises with the cap, so bisection finds the smallest cap within a budget.
Source: S. Kundu and J. Misra, "A linear tree partitioning algorithm", SIAM J. Computing 6 (1977).
"""

from abc import ABC, abstractmethod
from bisect import bisect_left

import numpy as np

from planar_bench.problem.rows import Rows, components_of
from planar_bench.refined.network import Labels


def exact_shape(graph: Rows) -> str | None:
    """The shape, if the graph is a "forest", or a "ring" whose costs and weights are all equal."""
    if graph.m > graph.n:
        return None
    edges = np.column_stack([graph.tails(), graph.head])
    components = int(components_of(graph.n, edges[edges[:, 0] < edges[:, 1]]).max()) + 1
    if graph.m == graph.n - components:
        return "forest"
    is_ring = components == 1 and (np.diff(graph.start) == 2).all()
    return "ring" if is_ring and np.ptp(graph.weight) == 0 and (graph.cost == graph.cost[0]).all() else None


class Exact(ABC):
    """Stands in for the search on a graph of that `shape`. No cap below `floor` can be kept."""

    floor = 0

    def __init__(self, graph: Rows, shape: str) -> None:
        self.graph, self.shape = graph, shape

    @property
    def proved(self) -> bool:
        """Whether every answer so far is certain to be the best."""
        return True

    @staticmethod
    def serves(graph: Rows) -> bool:
        """Whether the algorithm is right for the one cost that all of `graph` has."""
        return True

    @abstractmethod
    def cut(self, cap: int) -> tuple[Labels, int]:
        """The labels of the cheapest removal that leaves no part above `cap`, and its cost."""

    def within(self, budget: int) -> tuple[Labels, int]:
        """The labels of the removal within `budget` that leaves the smallest LCC, and that LCC."""
        caps = range(self.floor, int(self.graph.weight.sum()) + 1)
        cap = caps[bisect_left(caps, True, key=lambda cap: self.cut(cap)[1] <= budget)]
        return self.cut(cap)[0], cap
