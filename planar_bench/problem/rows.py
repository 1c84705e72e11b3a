"""A graph in compressed rows, which is what kernels take, and the preparation that all methods share.

Preparing merges what no removal can part, and lists each pair of neighbours once. So a method sees a simple graph
with the same optimum, and `node_map` leads back: `values[node_map]` has a value for each node of the user's graph.
"""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from planar_bench.problem.graph import Graph

Ints = NDArray[np.integer]

# From this many links on, finding components with a kernel saves more than loading Numba costs.
KERNEL_EDGES = 500_000


class Rows(NamedTuple):
    """An undirected graph in compressed rows. Each edge is two arcs, one in the row of each of its ends.

    Attributes
    ----------
    start : node u's arcs are `start[u]:start[u + 1]`
    head : the node to which each arc leads
    cost : of what can be removed. For links, an int64 for each arc. For nodes, a float64 for each node, which is a
        whole number, or infinite if the node is protected.
    weight : what each node adds to the size of its component

    Where a kernel reads no costs or no weights, they may be empty.
    """

    start: NDArray[Any]
    head: NDArray[Any]
    cost: NDArray[Any]
    weight: NDArray[np.int64]

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.start) - 1

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.head) // 2

    def tails(self) -> NDArray[Any]:
        """The node in whose row each arc is."""
        return np.repeat(np.arange(self.n, dtype=self.head.dtype), np.diff(self.start))

    def unsigned(self) -> "Rows":
        """The same arrays with uint32 indices in place of int32, which spares Numba a test at every access."""
        return self._replace(start=self.start.view(np.uint32), head=self.head.view(np.uint32))


def link_rows(graph: "Graph") -> tuple[Rows, Ints]:
    """For removing links: the ends of protected links are merged, and the costs of parallel links summed.

    Also returns `node_map`, so `graph.cut(labels[node_map])` are the links between the parts `labels`.
    """
    node_map = components_of(graph.n, graph.edges[graph.protected])
    return compressed(node_map[graph.edges], graph.costs, graph.part_weights(node_map)), node_map


def node_rows(graph: "Graph") -> tuple[Rows, Ints]:
    """For removing nodes: protected neighbours are merged, and parallel links count once.

    Also returns `node_map`, so `np.flatnonzero(removed[node_map])` are the nodes that the mask `removed` takes.
    """
    node_map = components_of(graph.n, graph.edges[graph.protected[graph.edges].all(axis=1)])
    rows = compressed(node_map[graph.edges], np.ones(graph.m, np.int64), graph.part_weights(node_map))
    cost = np.empty(rows.n)
    cost[node_map] = np.where(graph.protected, np.inf, graph.costs)
    return rows._replace(cost=cost), node_map


def compressed(edges: Ints, cost: Ints, weight: NDArray[np.int64]) -> Rows:
    """The rows of the (m, 2) `edges`, each ascending. Loops are dropped, and the costs of parallel edges summed."""
    between = edges[:, 0] != edges[:, 1]
    (u, v), cost = edges[between].T, cost[between]
    keys = np.r_[u.astype(np.int64) << 32 | v, v.astype(np.int64) << 32 | u]
    order = np.argsort(keys)
    keys = keys[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    summed = np.add.reduceat(cost.take(order, mode="wrap"), firsts) if len(keys) else np.empty(0, np.int64)
    keys = keys[firsts]
    start = np.searchsorted(keys, np.arange(len(weight) + 1) << 32)
    return Rows(start.astype(np.int32), keys.astype(np.int32), summed, weight)


def components_of(n: int, edges: Ints) -> Ints:
    """Number each node's connected component under the (m, 2) `edges`, in the order of their lowest nodes."""
    if len(edges) >= KERNEL_EDGES:
        from planar_bench.problem.union_find import component_labels

        return component_labels(n, np.array(edges, np.int32, order="C"))
    # Importing SciPy for this would be a quarter of a short command. Each root hooks onto its lowest neighbouring root.
    root, (u, v) = np.arange(n), np.asarray(edges, np.intp).T
    while len(u):
        np.minimum.at(root, np.maximum(u, v), np.minimum(u, v))
        while ((higher := root[root]) != root).any():
            root = higher
        u, v = root[u], root[v]
        u, v = u[u != v], v[u != v]
    return (np.cumsum(root == np.arange(n), dtype=np.int32) - 1)[root]
