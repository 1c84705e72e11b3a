"""An attack is an order of removal. This turns one into answers: an order, a removal for a cap, or one for a budget.

Links are handled as nodes: each becomes a weightless node between its two ends, and the ends are protected.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.baselines.reinsertion import component_weights, reinserted
from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.result import Removal
from planar_bench.problem.rows import Ints, Rows, node_rows

# A free node's cost where costs divide. Costs are whole units, so it still ranks as the cheapest.
FREE = 1e-9
# The published attacks go on until no component has more than this share of the graph, in percent.
DISMANTLED_PERCENT = 1
_TRIANGLE = ((0, 1), (1, 2), (2, 0))


class Prepared(NamedTuple):
    """A graph as attacks see it. `node_of` gives the node in `rows` for each link or node that has a cost."""

    graph: Graph
    rows: Rows
    node_of: Ints

    @property
    def removable(self) -> Ints:
        return np.flatnonzero(np.isfinite(self.rows.cost))

    @property
    def dismantled(self) -> int:
        """The size at which the published attacks stop."""
        return max(self.graph.total_weight * DISMANTLED_PERCENT // 100, int(self.rows.weight.max()))

    def completed(self, order: Ints) -> Ints:
        """`order`, and then the unprotected nodes that it leaves out."""
        return np.r_[order, np.setdiff1d(self.removable, order)].astype(np.int64)

    def largest_first(self, order: Ints) -> Ints:
        """The same splits as in `order`, rearranged so that each step is in the component that is then largest."""
        whole = self.completed(order)
        return whole[np.argsort(-component_weights(self.rows, whole), kind="stable")]

    def indices(self, nodes: Ints) -> Ints:
        """The graph's own indices of unprotected `nodes`."""
        index = np.empty(self.rows.n, np.int64)
        index[self.node_of] = np.arange(len(self.node_of))
        return index[nodes]


def of_nodes(graph: Graph) -> Prepared:
    rows, node_of = node_rows(graph)
    return Prepared(graph, rows._replace(cost=np.maximum(rows.cost, FREE)), node_of)


def of_links(graph: Graph) -> Prepared:
    m, n = graph.m, graph.n
    subdivided = Graph.from_edges(
        np.column_stack([np.arange(m).repeat(2), m + graph.edges.ravel()]),
        m + n,
        costs=np.r_[graph.costs, np.zeros(n)],
        weights=np.r_[np.zeros(m), graph.weights],
        protected=np.r_[graph.protected, np.ones(n, np.bool_)],
        remove="nodes",
    )
    _, rows, node_of = of_nodes(subdivided)
    return Prepared(graph, rows, node_of[:m])


def both_ways(cap: int, dismantled: int) -> Sequence[int]:
    """Stop at the cap, or go on as the published attacks do."""
    return (cap, dismantled) if dismantled < cap else (cap,)


@dataclass(frozen=True)
class Attack:
    """Its methods are the functions that a `Method` names.

    Attributes
    ----------
    tries : gives one order of the nodes in `Prepared.rows`, or several to choose from
    prepare : `of_nodes` or `of_links`
    stops : from a cap and `Prepared.dismantled`, the sizes down to which the attack goes before reinsertion
    """

    tries: Callable[[Prepared, Options], Iterable[Ints]]
    prepare: Callable[[Graph], Prepared] = of_nodes
    stops: Callable[[int, int], Sequence[int]] = both_ways

    def order(self, graph: Graph, options: Options) -> Ints:
        """The attack as it is."""
        return self._started(graph, options).order(with_reinsertion=False)

    def reinserted_order(self, graph: Graph, options: Options) -> Ints:
        """Attack down to 1%, and put everything back. What went back last is removed first."""
        return self._started(graph, options).order(with_reinsertion=True)

    def reach(self, graph: Graph, cap: int, options: Options) -> Removal:
        """The cheapest removal that meets `cap`, over all tries and stops, after reinsertion."""
        return Removal(self._started(graph, options).at(cap))

    def sweep(self, graph: Graph, budgets: Sequence[int], options: Options) -> list[Removal]:
        """For each budget, `reach` at the smallest cap that it pays for."""
        answers = self._started(graph, options)
        return [Removal(answers.within(budget)) for budget in budgets]

    def solve(self, graph: Graph, budget: int, options: Options) -> Removal:
        return self.sweep(graph, [budget], options)[0]

    def _started(self, graph: Graph, options: Options) -> "_Answers":
        with options.monitor.compiling():
            _Answers(self, Graph.from_edges(_TRIANGLE, remove=graph.remove), options).at(1)
        return _Answers(self, graph, options)


class _Answers:
    """An attack's orders on one graph, and its answer at each cap that has been asked for."""

    def __init__(self, attack: Attack, graph: Graph, options: Options) -> None:
        self.graph, self.monitor, self.stops = graph, options.monitor, attack.stops
        self.prepared = attack.prepare(graph)
        self.orders = [self.prepared.completed(order) for order in attack.tries(self.prepared, options)]
        self.sizes = [self._largest_ahead(order) for order in self.orders]
        self.known: dict[int, Ints] = {}

    def order(self, with_reinsertion: bool) -> Ints:
        orders = self.orders
        if with_reinsertion:
            orders = [self._reordered(order, sizes) for order, sizes in zip(orders, self.sizes, strict=True)]
        cost = self.prepared.rows.cost
        return self.prepared.indices(min(orders, key=lambda order: (cost[order] * self._largest_ahead(order)).sum()))

    def at(self, cap: int) -> Ints:
        if cap not in self.known:
            self.monitor.report(f"reinserting, at a cap of {cap}")
            found = (
                self._left_out(order[sizes > stop], cap)
                for order, sizes in zip(self.orders, self.sizes, strict=True)
                for stop in self.stops(cap, self.prepared.dismantled)
            )
            self.known[cap] = min(found, key=lambda removed: int(self.graph.costs[removed].sum()))
        return self.known[cap]

    def within(self, budget: int) -> Ints:
        graph = self.graph
        best: Ints = np.arange(0)
        low, high = graph.lcc(np.flatnonzero(~graph.protected)), graph.intact_lcc - 1
        while low <= high:
            # The geometric middle, since small caps are the usual ones and the quickest to try.
            cap = max(low, math.isqrt(low * high))
            removed = self.at(cap)
            if graph.costs[removed].sum() <= budget:
                best, high = removed, graph.lcc(removed) - 1
            else:
                low = cap + 1
        return best

    def _largest_ahead(self, order: Ints) -> NDArray[np.int64]:
        """Before each step, the largest component from which the order still removes something."""
        return np.maximum.accumulate(component_weights(self.prepared.rows, order)[::-1])[::-1]

    def _mask(self, nodes: Ints) -> NDArray[np.bool_]:
        return np.bincount(nodes, minlength=self.prepared.rows.n) > 0

    def _left_out(self, attacked: Ints, cap: int) -> Ints:
        removed = self._mask(attacked)
        removed[reinserted(self.prepared.rows, removed, cap)] = False
        return np.flatnonzero(removed[self.prepared.node_of])

    def _reordered(self, order: Ints, sizes: Ints) -> Ints:
        attacked = sizes > self.prepared.dismantled
        returned = reinserted(self.prepared.rows, self._mask(order[attacked]), self.graph.total_weight)
        return np.r_[returned[::-1], order[~attacked]]
