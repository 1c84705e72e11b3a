"""One problem for links and for nodes: a hypergraph whose nets are removed one by one.

A net is something that can be removed. While it is present it ties some leaves together, which are its pins. A link
is a net on its two end nodes. A node is a net on its edges, and carries a weight of its own. So nothing else in this
package, but for the call to `refined`, knows which of the two is being ordered.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from planar_bench.problem.graph import Graph
from planar_bench.problem.rows import Ints, link_rows, node_rows

Indices = NDArray[np.uint32]
# One of them in a kernel, which mixes unsigned numbers with Python's own.
Index: TypeAlias = Any
# Costs and weights are whole numbers below 2**53, so their sums are exact. Their products would overflow integers.
Floats = NDArray[np.float64]


class Nets(NamedTuple):
    """A hypergraph. Net e ties the leaves `pins[start[e]:start[e + 1]]`, of which it has at least one.

    Attributes
    ----------
    cost, weight : what it costs to remove each net, and what the net adds to the size of its piece
    leaf_weight : what each leaf adds to the size of its piece
    floor : the size of the largest piece that cannot be split. The LCC never falls below it.
    """

    start: Indices
    pins: Indices
    cost: Floats
    weight: Floats
    leaf_weight: Floats
    floor: float

    @property
    def n(self) -> int:
        """The number of nets."""
        return len(self.cost)

    @property
    def size(self) -> float:
        return float(self.weight.sum() + self.leaf_weight.sum())

    def owners(self) -> Indices:
        """The net to which each pin belongs."""
        return np.repeat(np.arange(self.n, dtype=np.uint32), np.diff(self.start))

    def only(self, chosen: Ints) -> "Nets":
        """The nets `chosen`, numbered in that order, with the leaves that they touch."""
        first = self.start[chosen].astype(np.int64)
        lengths = self.start[chosen + 1] - first
        start = np.r_[0, np.cumsum(lengths)]
        places = np.repeat(first - start[:-1], lengths) + np.arange(start[-1])
        leaves, pins = np.unique(self.pins[places], return_inverse=True)
        amounts = self.cost[chosen], self.weight[chosen], self.leaf_weight[leaves]
        return Nets(start.astype(np.uint32), pins.astype(np.uint32), *amounts, self.floor)


class Encoding(NamedTuple):
    """How one kind of removal becomes nets, and how nets become a graph again.

    Attributes
    ----------
    nets : returns the nets, and the net of each link or node. That is -1 where removing it parts nothing.
    graph : returns a graph whose first links or nodes are the nets
    """

    nets: Callable[[Graph], tuple[Nets, Ints]]
    graph: Callable[[Nets], Graph]


def _link_nets(graph: Graph) -> tuple[Nets, Ints]:
    """A leaf for each group of nodes that protected links hold together, and a net for each pair of neighbours."""
    rows, node_map = link_rows(graph)
    tails = rows.tails()
    forward = tails < rows.head
    ends = np.c_[tails[forward], rows.head[forward]].astype(np.int64)
    u, v = np.sort(node_map[graph.edges], axis=1).astype(np.int64).T
    net_of = np.where(u == v, -1, np.searchsorted(ends[:, 0] << 32 | ends[:, 1], u << 32 | v))
    owners = np.repeat(np.arange(len(ends)), 2)
    return _gathered(owners, ends.ravel(), rows.cost[forward], np.zeros(len(ends)), rows.weight), net_of


def _link_graph(nets: Nets) -> Graph:
    leaves = len(nets.leaf_weight)
    return Graph.from_edges(nets.pins.reshape(-1, 2), leaves, costs=nets.cost, weights=nets.leaf_weight)


def _node_nets(graph: Graph) -> tuple[Nets, Ints]:
    """A leaf for each group of protected nodes and each edge between other nodes, and a net for each other node."""
    rows, node_map = node_rows(graph)
    free, tails = np.isfinite(rows.cost), rows.tails()
    net, group = np.cumsum(free) - 1, np.cumsum(~free) - 1
    cost, weight = rows.cost[free], rows.weight[free]
    to_group = free[tails] & ~free[rows.head]
    forward = free[tails] & free[rows.head] & (tails < rows.head)
    # Where nodes differ, a cheap and heavy one may be worth removing early although that parts nothing. A leaf of its
    # own lets the tree say so.
    differ = len(cost) > 0 and bool(np.ptp(cost) or np.ptp(weight))
    lone = np.flatnonzero((np.diff(rows.start)[free] == 0) | differ)
    groups, edges = np.count_nonzero(~free), np.count_nonzero(forward)
    edge_leaves, lone_leaves = groups + np.arange(edges), groups + edges + np.arange(len(lone))
    owners = np.r_[net[tails[to_group]], net[tails[forward]], net[rows.head[forward]], lone]
    pins = np.r_[group[rows.head[to_group]], edge_leaves, edge_leaves, lone_leaves]
    leaf_weight = np.r_[rows.weight[~free], np.zeros(edges + len(lone))]
    return _gathered(owners, pins, cost, weight, leaf_weight), np.where(free, net, -1)[node_map]


def _node_graph(nets: Nets) -> Graph:
    """A weightless leaf of two nets is an edge again. Any other that ties or weighs something is a protected node."""
    by_leaf = np.argsort(nets.pins, kind="stable")
    owners, pins, degree = nets.owners()[by_leaf], nets.pins[by_leaf], np.bincount(nets.pins)
    is_node = (nets.leaf_weight > 0) | (degree > 2)
    number, kept = nets.n + np.cumsum(is_node) - 1, int(np.count_nonzero(is_node))
    edges = np.r_[owners[(~is_node & (degree == 2))[pins]].reshape(-1, 2), np.c_[owners, number[pins]][is_node[pins]]]
    return Graph.from_edges(
        edges,
        nets.n + kept,
        costs=np.r_[nets.cost, np.zeros(kept)],
        weights=np.r_[nets.weight, nets.leaf_weight[is_node]],
        protected=np.arange(nets.n + kept) >= nets.n,
        remove="nodes",
    )


def _gathered(owners: Ints, pins: Ints, cost: Floats, weight: Floats | Ints, leaf_weight: Floats | Ints) -> Nets:
    start = np.r_[0, np.cumsum(np.bincount(owners, minlength=len(cost)))].astype(np.uint32)
    pins = pins[np.argsort(owners, kind="stable")].astype(np.uint32)
    floor = float(leaf_weight.max(initial=0))
    return Nets(start, pins, cost.astype(float), weight.astype(float), leaf_weight.astype(float), floor)


ENCODINGS = {"links": Encoding(_link_nets, _link_graph), "nodes": Encoding(_node_nets, _node_graph)}
