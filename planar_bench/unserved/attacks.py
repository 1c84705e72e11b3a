"""From a user's graph to the network of dark and fed vertices, and from a dark set back to what is removed.

For links, a vertex is a node, and its weight is its demand less its supply. For nodes, each node is two vertices. The
first is dark if the node is removed or lacks supply, and weighs its demand. The second is dark only if it lacks supply,
and weighs minus its supply. Cutting the arc from the first to the second removes the node.

Invariant: a dark set's removal costs no more than the set, and leaves at least its gain unserved. The pieces that a
removal leaves short of supply are a dark set that costs no more, and gains exactly what is unserved.
"""

from abc import ABC, abstractmethod

import numpy as np

from planar_bench.errors import InputError
from planar_bench.problem.graph import Graph
from planar_bench.problem.kinds import LINKS, NODES, Kind
from planar_bench.problem.objectives import Unserved
from planar_bench.problem.rows import Ints
from planar_bench.unserved.flows import ROOM
from planar_bench.unserved.network import (
    Darkness,
    Flags,
    Network,
    Units,
    assembled,
    lifted,
    lowered,
    measured,
    places,
    reduced,
)

# The arcs that stand for no removal share this much cost, which leaves flows room to be precise.
HARD_ARCS_COST = 2**50


class Attacks(ABC):
    """The attacks on `graph` within `budget`, as the dark sets of the reduced `network`."""

    def __init__(self, graph: Graph, budget: int) -> None:
        objective = graph.objective
        assert isinstance(objective, Unserved)
        self.graph, self.supply = graph, objective.supply
        self.sources = objective.sources | (objective.supply >= max(graph.total_weight, 1))
        self.fixed = graph.protected | (graph.costs > budget)
        # In units of the costs' common divisor, no bound counts on a remainder that buys nothing.
        unit = max(int(np.gcd.reduce(graph.costs[~self.fixed])), 1)
        self.budget = min(budget, int(graph.costs[~self.fixed].sum())) // unit
        self.costs = np.where(self.fixed, self.budget + 1, graph.costs // unit)
        self.network, self._place = reduced(*self._network(), self.budget)

    def removal(self, dark: Flags) -> Ints:
        """The links or nodes whose removal darkens a set of the network."""
        return self._removal(lifted(dark, self._place))

    def darkened(self, removed: Ints) -> Darkness:
        """The vertices that hold something that the removal harms. Merging may have put that set over the budget."""
        graph, labels = self.graph, self.graph.components(removed)
        short = graph.objective.piece_figures(graph, labels)[Unserved.name] > 0
        dark = self._darkened(np.append(short, False)[labels], labels < 0)
        return measured(self.network, lowered(dark, self._place, self.network.rows.n))

    def _assembled(self, arcs: Ints, cost: Units, weight: Units, place: Ints) -> tuple[Network, Ints]:
        between = place[arcs[:, 0]] != place[arcs[:, 1]]
        arcs, cost = arcs[between], cost[between]
        if cost.sum(dtype=float) > ROOM / 2:
            raise InputError("the costs have too many digits for nodes with so many links. Round the costs.")
        return assembled(arcs, cost, weight, np.zeros_like(weight), place, self.budget), place

    @abstractmethod
    def _network(self) -> tuple[Network, Ints]:
        """The network with what cannot be removed merged, and the place there of each vertex."""

    @abstractmethod
    def _removal(self, dark: Flags) -> Ints: ...

    @abstractmethod
    def _darkened(self, short: Flags, gone: Flags) -> Flags: ...


class LinkAttacks(Attacks):
    def _network(self) -> tuple[Network, Ints]:
        edges, weight = self.graph.edges, self.graph.weights - self.supply
        place = places(edges[self.fixed], self.sources)
        return self._assembled(np.r_[edges, edges[:, ::-1]], np.tile(self.costs, 2), weight, place)

    def _removal(self, dark: Flags) -> Ints:
        return self.graph.cut(dark.view(np.int8))

    def _darkened(self, short: Flags, gone: Flags) -> Flags:
        return short


class NodeAttacks(Attacks):
    """Node v is the vertices v and n + v. Arcs from n + v say that if v is dark, its neighbours are dark or removed.

    Such an arc costs more than the budget. If amounts are too large for that, it costs at least the cheaper of its two
    nodes, and cutting it removes that one.
    """

    def _network(self) -> tuple[Network, Ints]:
        graph, n, edges = self.graph, self.graph.n, self.graph.edges
        own = np.arange(n, dtype=np.int32)[:, None] + np.array([0, n], np.int32)
        onward = np.r_[edges, edges[:, ::-1]] + np.array([n, 0], np.int32)
        hard = min(self.budget + 1, HARD_ARCS_COST // (len(onward) + n))
        cost = np.r_[self.costs, np.full(n, hard), np.tile(np.maximum(self.costs[edges].min(axis=1), hard), 2)]
        joined = np.r_[own[self.fixed], edges[self.fixed[edges].all(axis=1)]]
        place = places(joined, np.r_[np.zeros(n, np.bool_), self.sources])
        return self._assembled(np.r_[own, own[:, ::-1], onward], cost, np.r_[graph.weights, -self.supply], place)

    def _removal(self, dark: Flags) -> Ints:
        (harmed, short), edges = dark.reshape(2, -1), self.graph.edges
        crossed = edges[(short[edges] & ~harmed[edges[:, ::-1]]).any(axis=1)]
        cheaper = crossed[np.arange(len(crossed)), self.costs[crossed].argmin(axis=1)]
        return np.union1d(np.flatnonzero(harmed & ~short), cheaper)

    def _darkened(self, short: Flags, gone: Flags) -> Flags:
        return np.r_[short | gone, short]


ATTACKS: dict[Kind, type[Attacks]] = {LINKS: LinkAttacks, NODES: NodeAttacks}


def attacks_on(graph: Graph, budget: int) -> Attacks:
    return ATTACKS[graph.kind](graph, budget)
