"""The graph as the node baselines see it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.problem.graph import Graph, Ints, components_of

# A free node's cost where costs divide. Costs are whole units, so it still ranks as the cheapest.
FREE = 1e-9


class Network(NamedTuple):
    """A simple graph in compressed rows, in which no two protected nodes are neighbours."""

    start: NDArray[np.int32]
    head: NDArray[np.int32]
    weight: NDArray[np.int64]
    cost: NDArray[np.float64]
    protected: NDArray[np.bool_]


def network_of(graph: Graph) -> tuple[Network, Ints]:
    """Merge protected neighbours, which no removal can part. Also returns each node's number in the network."""
    inside = graph.protected[graph.edges].all(axis=1)
    node_map = components_of(graph.n, graph.edges[inside])
    weight = graph.part_weights(node_map)
    simple, _ = Graph.from_edges(node_map[graph.edges[~inside]], len(weight)).simplified()
    cost, protected = np.empty(len(weight)), np.zeros(len(weight), np.bool_)
    cost[node_map], protected[node_map] = np.maximum(graph.costs, FREE), graph.protected
    return Network(simple.start, simple.head, weight, cost, protected), node_map
