"""The simple weighted graphs on which bounds are proved, and the reductions that keep their optimum."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from planar_bench.problem.graph import Graph
from planar_bench.problem.rows import Ints, Rows, components_of

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
# What a branch of a search has decided about each link or node.
Choices = NDArray[np.int8]
OPEN, CUT, KEPT = 0, 1, 2


class Declined(Exception):
    """An argument does not apply to this graph. The message says why."""


class Verdict(NamedTuple):
    """Either the cap is `refuted`, or `labels` reach it within the budget, or, with neither, the work ran out."""

    refuted: bool = False
    labels: Ints | None = None


class ItemGraph(NamedTuple):
    """Either kind of problem, by its items: the links or nodes that can be removed, each at a `cost`.

    Removing an arc's `item` blocks that arc of `rows`. `own` is the item that takes a node itself away. A last item,
    of infinite cost, stands for all that cannot be removed.
    """

    rows: Rows
    item: NDArray[np.int32]
    own: NDArray[np.int32]
    cost: Floats


@dataclass(frozen=True, eq=False)
class Simple:
    """Edge e joins `u[e]` and `v[e]`. There are no parallel edges."""

    u: Ints
    v: Ints
    cost: NDArray[np.int64]
    weight: NDArray[np.int64]

    @property
    def n(self) -> int:
        return len(self.weight)

    @property
    def m(self) -> int:
        return len(self.u)

    @property
    def _arc_order(self) -> Ints:
        """Of the edges forwards and then backwards, which one each arc of `rows` is."""
        return np.argsort(np.r_[self.u, self.v], kind="stable")

    @cached_property
    def rows(self) -> Rows:
        """The graph without its costs."""
        start = np.r_[0, np.cumsum(np.bincount(np.r_[self.u, self.v], minlength=self.n))]
        head = np.r_[self.v, self.u][self._arc_order]
        return Rows(start.astype(np.int32), head.astype(np.int32), np.empty(0), self.weight)

    def components(self, kept: Flags | None = None) -> Ints:
        """Number each node's component under the edges that are `kept`, by default all."""
        edges = np.column_stack([self.u, self.v])
        return components_of(self.n, edges if kept is None else edges[kept])

    def part_weights(self, labels: Ints) -> NDArray[np.int64]:
        return np.bincount(labels, weights=self.weight).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Problem(Simple):
    """Edges are removed, each at a positive `cost`."""

    @classmethod
    def of(cls, graph: Graph, budget: int) -> tuple["Problem", Ints]:
        """Contract what cannot be removed within `budget`, and drop what is free. Also returns each node's number."""
        u, v = graph.edges.T
        problem, node_map = cls(u, v, graph.costs, graph.weights).contracted(graph.protected)
        if (dear := problem.cost > budget).any():
            problem, second = problem.contracted(dear)
            node_map = second[node_map]
        return problem, node_map

    @cached_property
    def edge_of_arc(self) -> NDArray[np.int32]:
        return np.tile(np.arange(self.m, dtype=np.int32), 2)[self._arc_order]

    @property
    def network(self) -> ItemGraph:
        return ItemGraph(self.rows, self.edge_of_arc, np.full(self.n, self.m, np.int32), np.r_[self.cost, np.inf])

    @property
    def floor(self) -> int:
        """The LCC once all is removed that can be."""
        return int(self.weight.max())

    def intact(self) -> Ints:
        """The labels that cost nothing."""
        return self.components()

    def cut_cost(self, labels: Ints) -> int:
        return int(self.cost[labels[self.u] != labels[self.v]].sum())

    def contracted(self, joined: Flags) -> tuple["Problem", Ints]:
        """Merge the ends of the `joined` edges and drop free edges. Also returns each node's new number."""
        node_map = self.components(joined)
        weight = self.part_weights(node_map)
        u, v = node_map[self.u], node_map[self.v]
        kept = (u != v) & (self.cost > 0)
        pairs = _pairs(u[kept], v[kept], self.cost[kept], len(weight))
        return Problem(pairs.row, pairs.col, pairs.data, weight), node_map

    def heavier_than(self, cap: int) -> tuple["Problem", Flags]:
        """The components above `cap`, as the others need no cut. Also returns which nodes those are."""
        labels = self.components()
        nodes = (self.part_weights(labels) > cap)[labels]
        return self.among(np.flatnonzero(nodes))[0], nodes

    def among(self, nodes: Ints) -> tuple["Problem", Ints]:
        """The problem on the nodes at these indices alone. Also returns the indices of its edges."""
        number = np.full(self.n, -1)
        number[nodes] = np.arange(len(nodes))
        u, v = number[self.u], number[self.v]
        edges = np.flatnonzero((u >= 0) & (v >= 0))
        return Problem(u[edges], v[edges], self.cost[edges], self.weight[nodes]), edges


@dataclass(frozen=True, eq=False)
class NodeProblem(Simple):
    """Nodes are removed, each at its `cost`, unless `fixed`. Labels are -1 at removed nodes.

    A free node is always removed, so it has no weight and no edge here.
    """

    fixed: Flags

    @classmethod
    def of(cls, graph: Graph, budget: int) -> tuple["NodeProblem", Ints]:
        """Fix what cannot be removed within `budget`, and drop what is free. Every node keeps its number."""
        stays, fixed = graph.protected | (graph.costs > 0), graph.protected | (graph.costs > budget)
        u, v = graph.edges[stays[graph.edges].all(axis=1)].T
        pairs = _pairs(u, v, np.ones(len(u), np.int64), graph.n)
        return cls(pairs.row, pairs.col, graph.costs, graph.weights * stays, fixed), np.arange(graph.n)

    @cached_property
    def items(self) -> Ints:
        """The nodes about which there is a choice."""
        return np.flatnonzero(~self.fixed & (self.cost > 0))

    @property
    def network(self) -> ItemGraph:
        own = np.full(self.n, len(self.items), np.int32)
        own[self.items] = np.arange(len(self.items))
        return ItemGraph(self.rows, own[self.rows.head], own, np.r_[self.cost[self.items], np.inf])

    @property
    def floor(self) -> int:
        """The LCC once all is removed that can be."""
        return self.largest(self.without(self.items))

    def intact(self) -> Ints:
        """The labels that cost nothing."""
        return self.without(self.items[:0])

    def without(self, removed: Ints) -> Ints:
        """The labels once the nodes at these indices, and the free ones, are gone."""
        kept = self.fixed | (self.cost > 0)
        kept[removed] = False
        return np.where(kept, self.components(kept[self.u] & kept[self.v]), -1)

    def largest(self, labels: Ints) -> int:
        return int(self.part_weights(labels + 1)[1:].max(initial=0))

    def cut_cost(self, labels: Ints) -> int:
        return int(self.cost[labels < 0].sum())


def _pairs(u: Ints, v: Ints, cost: Ints, n: int) -> coo_array:
    """Each linked pair once, with the sum of its costs."""
    return coo_array((cost, (np.minimum(u, v), np.maximum(u, v))), shape=(n, n)).tocsr().tocoo()
