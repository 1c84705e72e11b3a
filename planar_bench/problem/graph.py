"""The immutable array graph that every method takes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planar_bench.errors import InputError
from planar_bench.options import check_removable
from planar_bench.problem.kinds import KINDS, Kind
from planar_bench.problem.listed import Listed
from planar_bench.problem.objectives import LCC, Objective, Unserved
from planar_bench.problem.rows import Ints, Rows, components_of
from planar_bench.problem.units import as_written, to_units

# Kernels index nodes, and both directions of each link, with 32 bits.
MAX_NODES = 1_000_000_000
MAX_EDGES = 1_000_000_000
# The released name of `Rows`.
Adjacency = Rows


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An undirected multigraph on nodes 0 to n − 1, without self-loops. Build one with `Graph.from_edges`.

    Attributes
    ----------
    n : number of nodes
    edges : (m, 2) end nodes, a row for each link, parallel links one by one
    costs, cost_scale : link or node i costs `costs[i] / cost_scale` to remove. Methods work in the integer units.
    weights, weight_scale : the same for what a node adds to its component's size
    protected : the links or nodes that must stay
    ids : the user's name for each node
    edge_ids : the user's name for each link, where there is one
    coords : (n, 2) positions, where known; NaN for a node without one
    edge_data, node_data : the input's other columns, a value for each link or node
    meta : facts about the whole input, such as its name, format and coordinate system
    remove : "links" or "nodes": what is to be removed, and so what `costs` and `protected` have an entry for
    objective : what a removal is scored by: the LCC, or the demand that it leaves unserved
    listed : the input's own edges, where they are not simply the links
    """

    n: int
    edges: NDArray[np.int32]
    costs: NDArray[np.int64]
    weights: NDArray[np.int64]
    protected: NDArray[np.bool_]
    ids: Sequence[Hashable]
    cost_scale: int = 1
    weight_scale: int = 1
    edge_ids: Sequence[Hashable] | None = None
    coords: NDArray[np.float64] | None = None
    edge_data: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    node_data: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    meta: Mapping[str, Any] = field(default_factory=dict)
    remove: str = "links"
    objective: Objective = LCC
    listed: Listed | None = None

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike,
        n: int | None = None,
        *,
        costs: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        protected: ArrayLike | None = None,
        coords: ArrayLike | None = None,
        ids: Sequence[Hashable] | None = None,
        remove: str = "links",
        supply: ArrayLike | None = None,
        **annotations: Any,
    ) -> "Graph":
        """Check and copy arrays into a graph. `annotations` are `edge_ids`, `edge_data`, `node_data` and `meta`.

        `supply` has each node's capacity, which is `inf` for a source without limit. It makes unserved demand the
        objective, and `weights` are then the demands.

        Examples
        --------
        >>> Graph.from_edges([(0, 1), (1, 2)], costs=[1.5, 2])
        Graph(3 nodes, 2 edges)
        """
        pairs, n = _checked_pairs(edges, n)
        check_removable(remove)
        size = KINDS[remove].count(n, len(pairs))
        cost_units, cost_scale = (np.ones(size), 1) if costs is None else to_units(costs, "cost")
        weight_units, weight_scale = (np.ones(n), 1) if weights is None else to_units(weights, "weight")
        if supply is not None:
            weight_units, weight_scale, annotations["objective"] = _with_supply(weight_units / weight_scale, supply, n)
        if ids is not None and len(ids) != n:
            raise InputError(f"{len(ids)} ids for {n} nodes. Give one for each node.")
        return cls(
            n=n,
            edges=_frozen(pairs, np.int32, (len(pairs), 2), "edges"),
            costs=_frozen(cost_units, np.int64, (size,), "costs"),
            weights=_frozen(weight_units, np.int64, (n,), "weights"),
            protected=_frozen(np.zeros(size) if protected is None else protected, np.bool_, (size,), "protected"),
            ids=range(n) if ids is None else ids,
            cost_scale=cost_scale,
            weight_scale=weight_scale,
            coords=None if coords is None else _frozen(coords, np.float64, (n, 2), "coords"),
            remove=remove,
            **annotations,
        )

    def __repr__(self) -> str:
        suffix = "" if self.remove == Graph.remove else f", remove={self.remove!r}"
        return f"Graph({self.n} nodes, {self.m} edges{suffix})"

    @property
    def kind(self) -> Kind:
        """What is removed, as an object that knows how links and nodes differ."""
        return KINDS[self.remove]

    @property
    def m(self) -> int:
        """The number of links."""
        return len(self.edges)

    @property
    def total_cost(self) -> int:
        return int(self.costs.sum())

    @property
    def total_weight(self) -> int:
        return int(self.weights.sum())

    @cached_property
    def features(self) -> frozenset[str]:
        """Which of "costs", "weights" and "protected" set this graph apart from a plain one."""
        present = {
            "costs": self.cost_scale != 1 or (self.costs != 1).any(),
            "weights": self.weight_scale != 1 or (self.weights != 1).any(),
            "protected": self.protected.any(),
        }
        return frozenset(name for name, found in present.items() if found)

    @cached_property
    def counts(self) -> dict[str, int]:
        """The `graph` key of the JSON output."""
        sizes = np.bincount(self.intact_labels)
        u, v = self.edges.T
        keys = np.sort(np.minimum(u, v).astype(np.int64) * self.n + np.maximum(u, v))
        return {
            "nodes": self.n,
            "edges": self.m,
            "linked_pairs": self.m - int(np.count_nonzero(keys[1:] == keys[:-1])),
            "components": len(sizes),
            "largest_component": int(sizes.max()),
        }

    @cached_property
    def input_edges(self) -> Listed:
        """The input's own edges behind the links."""
        return self.listed or Listed.one_each(self.m, self.edge_ids)

    @cached_property
    def intact_labels(self) -> Ints:
        """Each node's component before any removal."""
        return _frozen(self.components(), np.int32, (self.n,), "labels")

    @cached_property
    def intact_lcc(self) -> int:
        """The weight of the largest component before any removal, in integer units."""
        return LCC.value(self, self.intact_labels)

    def lcc(self, removed: ArrayLike = ()) -> int:
        """The weight of the largest component, in integer units, once the links or nodes `removed` are gone."""
        return LCC.value(self, self.components(removed))

    def value(self, removed: ArrayLike = ()) -> int:
        """The value of the objective, in integer units, once the links or nodes `removed` are gone."""
        return self.objective.value(self, self.components(removed))

    def components(self, removed: ArrayLike = ()) -> Ints:
        """Number each node's component once the links or nodes at the indices `removed` are gone.

        A removed node belongs to no component, and gets -1.
        """
        gone = np.asarray(removed, dtype=np.int64)
        labels = components_of(self.n, np.delete(self.edges, self.links_lost(gone), axis=0))
        if not len(lost := self.kind.nodes_lost(gone)):
            return labels
        stays = np.ones(int(labels.max()) + 1, np.bool_)
        stays[labels[lost]] = False
        return np.where(stays, np.cumsum(stays, dtype=labels.dtype) - 1, -1)[labels]

    def links_lost(self, removed: ArrayLike) -> Ints:
        """The indices of the links that a removal takes: its own, or those at its nodes."""
        return self.kind.links_lost(self, np.asarray(removed, dtype=np.int64))

    def part_weights(self, labels: Ints, amounts: NDArray[Any] | None = None) -> NDArray[np.int64]:
        """The sum of the nodes' weights, or of other `amounts`, under each label from 0 up. -1 counts nowhere."""
        summed = np.bincount(np.asarray(labels) + 1, weights=self.weights if amounts is None else amounts)
        return summed[1:].astype(np.int64)

    def cut(self, labels: Ints) -> Ints:
        """The indices of the links whose ends have different labels."""
        return np.flatnonzero(labels[self.edges[:, 0]] != labels[self.edges[:, 1]])

    def simplified(self) -> tuple[Rows, Ints]:
        """The same problem on a simple graph: protected links contracted, the costs of parallel links summed.

        Also returns each node's number there, so `graph.cut(labels[node_map])` maps a partition back. Where nodes are
        removed, every node keeps its number, and an arc's `cost` is the number of links that it stands for.
        """
        return self.kind.simplified(self)


def _with_supply(demand: NDArray[np.float64], supply: ArrayLike, n: int) -> tuple[NDArray[np.int64], int, Unserved]:
    """The demands in a unit that also holds the capacities, that unit's scale, and the objective."""
    try:
        capacity = _frozen(as_written(supply), np.float64, (n,), "supply")
    except (TypeError, ValueError) as error:
        raise InputError(f"supply must be a number for each node ({error}).") from error
    sources = _frozen(capacity == np.inf, np.bool_, (n,), "supply")
    units, scale = to_units(np.r_[np.where(sources, 0, capacity), demand], "supply amount")
    return units[n:], scale, Unserved(_frozen(units[:n], np.int64, (n,), "supply"), sources)


def _checked_pairs(edges: ArrayLike, n: int | None) -> tuple[Ints, int]:
    pairs = np.asarray(edges)
    if pairs.size == 0:
        pairs = np.empty((0, 2), np.int32)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError(f"edges must be integers of shape (m, 2), not {pairs.dtype} of shape {pairs.shape}.")
    needed = int(pairs.max()) + 1 if len(pairs) else 0
    n = needed if n is None else int(n)
    if n < 1:
        raise InputError("the graph has no nodes. Give at least one.")
    if n > MAX_NODES or len(pairs) > MAX_EDGES:
        raise InputError(f"the limit is {MAX_NODES:,} nodes and {MAX_EDGES:,} edges. Split the network.")
    if needed > n or pairs.min(initial=0) < 0:
        raise InputError(f"edge ends must be node numbers from 0 to {n - 1}.")
    if (pairs[:, 0] == pairs[:, 1]).any():
        raise InputError("a Graph holds no self-loops. Drop them, or pass the edges to `dismantle`, which does.")
    return pairs, n


def _frozen(values: ArrayLike, dtype: type, shape: tuple[int, ...], name: str) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype=dtype, order="C")
    if array.shape != shape:
        raise InputError(f"{name} must have shape {shape}, not {array.shape}.")
    array.flags.writeable = False
    return array
