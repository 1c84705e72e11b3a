"""What is removed: links, or nodes. Code that depends on which it is asks `graph.kind`."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from planar_bench.problem.rows import Ints, Rows, compressed, link_rows, node_rows
from planar_bench.problem.units import from_units

if TYPE_CHECKING:
    from planar_bench.problem.graph import Graph

Units: TypeAlias = NDArray[np.int64]


class Kind(ABC):
    """A kind of removable item. Throughout, `rows` are indices of such items, and `labels` number the nodes' pieces.

    Attributes
    ----------
    name, noun : "links" and "link", or "nodes" and "node"
    key : the list of a JSON answer that holds the removed items
    indices : what a method has to return, in words
    takes : what else is lost with a removed item: nothing, or its "links"
    """

    name: str
    noun: str
    key: str
    indices: str
    takes: tuple[str, ...]

    def __reduce__(self) -> str:
        """There is one object of each kind, in every process."""
        return self.name.upper()

    @abstractmethod
    def count(self, nodes: int, links: int) -> int:
        """How many items a graph of this size has. Each has an entry in `graph.costs` and `graph.protected`."""

    @abstractmethod
    def ids(self, graph: "Graph") -> Sequence[Hashable] | None:
        """The user's id for each item, if they have ids."""

    @abstractmethod
    def columns(self, graph: "Graph") -> Mapping[str, Sequence[Any]]:
        """The input's columns that have a value for each item."""

    @abstractmethod
    def named(self, graph: "Graph", rows: Ints) -> list[Any]:
        """Each item in the input's own ids: a pair of them for a link."""

    @abstractmethod
    def identities(self, graph: "Graph", rows: Ints) -> list[dict[str, Any]]:
        """What identifies each item in JSON."""

    @abstractmethod
    def links_lost(self, graph: "Graph", rows: Ints) -> Ints:
        """The links that are gone once these items are."""

    @abstractmethod
    def nodes_lost(self, rows: Ints) -> Ints:
        """The nodes that are gone once these items are."""

    @abstractmethod
    def separating(self, graph: "Graph", labels: Ints) -> Ints:
        """The items that have to go to leave these pieces."""

    @abstractmethod
    def prepared(self, graph: "Graph") -> tuple[Rows, Ints]:
        """The graph as kernels take it, with what no removal can part merged, and each node's number there."""

    def simplified(self, graph: "Graph") -> tuple[Rows, Ints]:
        """See `Graph.simplified`."""
        return self.prepared(graph)

    @abstractmethod
    def rejoined(self, graph: "Graph", rows: Ints, labels: Ints, of_pieces: Units, of_nodes: Units) -> Units:
        """For each removed item, a sum over all that would become one piece if it alone were put back.

        The terms are `of_pieces` for the pieces that it would join, and `of_nodes` for a node that would return.
        A link inside one piece joins nothing, and gets 0. `rows` must ascend.
        """

    @abstractmethod
    def lifetimes(self, graph: "Graph", steps: Ints, never: int) -> tuple[Ints, Ints]:
        """The step at which each link, and each node, is lost, if item i is removed at `steps[i]`."""

    def entries(self, graph: "Graph", rows: Ints) -> list[dict[str, Any]]:
        """The items as JSON lists them: what identifies each, and its cost."""
        costs = (from_units(cost, graph.cost_scale) for cost in graph.costs[rows].tolist())
        return [{**entry, "cost": cost} for entry, cost in zip(self.identities(graph, rows), costs, strict=True)]


class Links(Kind):
    """A removed link takes nothing with it."""

    name, noun, key, indices, takes = "links", "link", "removed", "indices into graph.edges", ()

    def count(self, nodes: int, links: int) -> int:
        return links

    def ids(self, graph: "Graph") -> Sequence[Hashable] | None:
        return graph.edge_ids

    def columns(self, graph: "Graph") -> Mapping[str, Sequence[Any]]:
        return graph.edge_data

    def named(self, graph: "Graph", rows: Ints) -> list[Any]:
        return [(graph.ids[u], graph.ids[v]) for u, v in graph.edges[rows].tolist()]

    def identities(self, graph: "Graph", rows: Ints) -> list[dict[str, Any]]:
        ids, own = graph.ids, graph.edge_ids
        return [
            {"source": str(ids[u]), "target": str(ids[v])} | ({} if own is None else {"id": str(own[row])})
            for row, (u, v) in zip(rows.tolist(), graph.edges[rows].tolist(), strict=True)
        ]

    def links_lost(self, graph: "Graph", rows: Ints) -> Ints:
        return rows

    def nodes_lost(self, rows: Ints) -> Ints:
        return rows[:0]

    def separating(self, graph: "Graph", labels: Ints) -> Ints:
        return graph.cut(labels)

    def prepared(self, graph: "Graph") -> tuple[Rows, Ints]:
        return link_rows(graph)

    def rejoined(self, graph: "Graph", rows: Ints, labels: Ints, of_pieces: Units, of_nodes: Units) -> Units:
        first, second = labels[graph.edges[rows]].T
        return np.where(first != second, of_pieces[first] + of_pieces[second], 0)

    def lifetimes(self, graph: "Graph", steps: Ints, never: int) -> tuple[Ints, Ints]:
        return steps, np.full(graph.n, never)


class Nodes(Kind):
    """A removed node takes its links with it, and belongs to no piece: its label is -1."""

    name, noun, key, indices, takes = "nodes", "node", "removed_nodes", "indices of nodes", ("links",)

    def count(self, nodes: int, links: int) -> int:
        return nodes

    def ids(self, graph: "Graph") -> Sequence[Hashable]:
        return graph.ids

    def columns(self, graph: "Graph") -> Mapping[str, Sequence[Any]]:
        return graph.node_data

    def named(self, graph: "Graph", rows: Ints) -> list[Any]:
        return [graph.ids[row] for row in rows.tolist()]

    def identities(self, graph: "Graph", rows: Ints) -> list[dict[str, Any]]:
        return [{"id": str(name)} for name in self.named(graph, rows)]

    def links_lost(self, graph: "Graph", rows: Ints) -> Ints:
        gone = np.zeros(graph.n, np.bool_)
        gone[rows] = True
        return np.flatnonzero(gone[graph.edges[:, 0]] | gone[graph.edges[:, 1]])

    def nodes_lost(self, rows: Ints) -> Ints:
        return rows

    def separating(self, graph: "Graph", labels: Ints) -> Ints:
        return np.flatnonzero(labels < 0)

    def prepared(self, graph: "Graph") -> tuple[Rows, Ints]:
        return node_rows(graph)

    def simplified(self, graph: "Graph") -> tuple[Rows, Ints]:
        return compressed(graph.edges, np.ones(graph.m, np.int64), graph.weights), np.arange(graph.n)

    def rejoined(self, graph: "Graph", rows: Ints, labels: Ints, of_pieces: Units, of_nodes: Units) -> Units:
        nodes, pieces = parts_at_removed(graph.edges[self.links_lost(graph, rows)], labels)
        sums = of_nodes[rows]
        np.add.at(sums, rows.searchsorted(nodes), of_pieces[pieces])
        return sums

    def lifetimes(self, graph: "Graph", steps: Ints, never: int) -> tuple[Ints, Ints]:
        return np.minimum(steps[graph.edges[:, 0]], steps[graph.edges[:, 1]]), steps


def parts_at_removed(edges: Ints, labels: Ints) -> tuple[Ints, Ints]:
    """Each removed node with each part that `edges` join it to, once and in ascending order."""
    nodes, parts = edges.ravel().astype(np.int64), labels[edges[:, ::-1].ravel()]
    return np.divmod(np.unique((nodes * len(labels) + parts)[(labels[nodes] < 0) & (parts >= 0)]), len(labels))


LINKS, NODES = Links(), Nodes()
KINDS: dict[str, Kind] = {kind.name: kind for kind in (LINKS, NODES)}
