"""The LCC after every step of an order, in near-linear time.

The order is run backwards. Putting things back only ever joins pieces, so one union-find pass gives every step
(Newman and Ziff, "Fast Monte Carlo algorithm for site or bond percolation", 2001).
"""

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import kernel
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.kinds import Units
from planar_bench.problem.union_find import find


def largest_along(graph: Graph, indices: Ints) -> Units:
    """The LCC in integer units before the first of `indices` is removed, and after each. Any others stay."""
    never = len(indices)
    steps = np.full(len(graph.costs), never)
    steps[indices] = np.arange(never)
    of_links, of_nodes = graph.kind.lifetimes(graph, steps, never)
    # A node on its own, and each join, makes a piece that exists up to some step. The LCC is the largest that exists.
    largest = np.zeros(never + 1, np.int64)
    np.maximum.at(largest, of_nodes, graph.weights)
    back = np.argsort(-of_links, kind="stable")
    np.maximum.at(largest, of_links[back], _joined_sizes(graph.edges[back], graph.weights.copy()))
    return np.maximum.accumulate(largest[::-1])[::-1]


@kernel
def _joined_sizes(edges: NDArray[np.int32], size: Units) -> Units:
    """Add the links one by one, and give the weight of the piece that holds each just after it is added."""
    parent, joined = np.arange(len(size)), np.empty(len(edges), np.int64)
    for link in range(len(edges)):
        u, v = find(parent, np.int64(edges[link, 0])), find(parent, np.int64(edges[link, 1]))
        if u != v:
            u, v = (u, v) if size[u] >= size[v] else (v, u)
            parent[v] = u
            size[u] += size[v]
        joined[link] = size[u]
    return joined
