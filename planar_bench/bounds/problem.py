"""The simple weighted graph on which bounds are proved, and the reductions that keep its optimum."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from planar_bench.graph import Graph, Ints, components_of

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]


class Declined(Exception):
    """An argument does not apply to this graph. The message says why."""


class Verdict(NamedTuple):
    """Either the cap is `refuted`, or `labels` reach it within the budget, or, with neither, the work ran out."""

    refuted: bool = False
    labels: Ints | None = None


class Arcs(NamedTuple):
    """Node u's arcs are `start[u]:start[u + 1]`; each leads to `head` along `edge`."""

    start: NDArray[np.int32]
    head: NDArray[np.int32]
    edge: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Problem:
    """Edge e joins `u[e]` and `v[e]`. There are no parallel edges, and every cost is positive."""

    u: Ints
    v: Ints
    cost: NDArray[np.int64]
    weight: NDArray[np.int64]

    @property
    def n(self) -> int:
        return len(self.weight)

    @property
    def m(self) -> int:
        return len(self.cost)

    @cached_property
    def arcs(self) -> Arcs:
        tail = np.r_[self.u, self.v]
        order = np.argsort(tail, kind="stable")
        start = np.r_[0, np.cumsum(np.bincount(tail, minlength=self.n))]
        head, edge = np.r_[self.v, self.u][order], np.tile(np.arange(self.m), 2)[order]
        return Arcs(start.astype(np.int32), head.astype(np.int32), edge.astype(np.int32))

    def components(self, kept: Flags | None = None) -> Ints:
        """Number each node's component under the edges that are `kept`, by default all."""
        edges = np.column_stack([self.u, self.v])
        return components_of(self.n, edges if kept is None else edges[kept])

    def part_weights(self, labels: Ints) -> NDArray[np.int64]:
        return np.bincount(labels, weights=self.weight).astype(np.int64)

    def cut_cost(self, labels: Ints) -> int:
        return int(self.cost[labels[self.u] != labels[self.v]].sum())

    def contracted(self, joined: Flags) -> tuple["Problem", Ints]:
        """Merge the ends of the `joined` edges and drop free edges. Also returns each node's new number."""
        node_map = self.components(joined)
        weight = self.part_weights(node_map)
        u, v = node_map[self.u], node_map[self.v]
        kept = (u != v) & (self.cost > 0)
        ends = np.minimum(u, v)[kept], np.maximum(u, v)[kept]
        pairs = coo_array((self.cost[kept], ends), shape=(len(weight),) * 2).tocsr().tocoo()
        return Problem(pairs.row, pairs.col, pairs.data, weight), node_map

    def heavier_than(self, cap: int) -> tuple["Problem", Flags]:
        """The components above `cap`, as the others need no cut. Also returns which nodes those are."""
        labels = self.components()
        nodes = (self.part_weights(labels) > cap)[labels]
        number, kept = np.cumsum(nodes) - 1, nodes[self.u]
        return Problem(number[self.u[kept]], number[self.v[kept]], self.cost[kept], self.weight[nodes]), nodes


def reduce(graph: Graph, budget: int) -> tuple[Problem, Ints]:
    """Contract what cannot be cut within `budget`, and drop what is free. Also returns each node's new number."""
    whole = Problem(graph.edges[:, 0], graph.edges[:, 1], graph.costs, graph.weights)
    problem, node_map = whole.contracted(graph.protected)
    if (dear := problem.cost > budget).any():
        problem, second = problem.contracted(dear)
        node_map = second[node_map]
    return problem, node_map
