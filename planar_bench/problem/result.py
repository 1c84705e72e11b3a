"""What a method returns, and the one scorer that turns it into a Result."""

from collections.abc import Hashable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planar_bench.errors import OverBudgetError, PlanarBenchError
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.units import from_units

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

RESULT_FORMAT = 1
# The `method` of a removal that was handed to `evaluate`.
GIVEN = "given"


@dataclass(frozen=True, eq=False)
class Removal:
    """A method's answer. A method with nothing to add may return the bare indices instead.

    Attributes
    ----------
    edges : indices into `graph.edges`, or of nodes where `graph.remove` is "nodes"
    details : facts about the run, as plain JSON values
    lower_bound : in weight units, an LCC that no removal within the budget can get below, if one was proved
    """

    edges: ArrayLike
    details: Mapping[str, Any] = field(default_factory=dict)
    lower_bound: int | None = None


def as_removal(answer: Any) -> Removal:
    """Whatever a method returned, as a Removal."""
    if isinstance(answer, Removal):
        return answer
    return Removal(list(answer) if isinstance(answer, Set | Iterator) else answer)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A scored answer. Costs and sizes are in the user's own units.

    Attributes
    ----------
    edges : indices of the removed links in `graph.edges`, ascending; with nodes removed, the links that go with them
    nodes : indices of the removed nodes, ascending; empty where links are removed
    labels : each node's component, in the order of `graph.ids`; component 0 is the largest, and a removed node has -1
    lcc : size of the largest component: a count of nodes, or their weight
    lcc_ratio : `lcc` over the size of the whole graph
    efficiency : the paper's η: the fall in LCC per unit of cost spent, or 0 where nothing is spent
    entropy : Shannon entropy of the components' shares of what remains, in nats
    lower_bound : no removal within the budget leaves a smaller LCC than this
    seconds : the solve alone, without reading and compiling
    """

    graph: Graph
    method: str
    seed: int
    budget: int | float
    edges: Ints
    labels: Ints
    cost: int | float
    lcc: int | float
    lcc_ratio: float
    efficiency: float
    components: int
    mean_component: float
    entropy: float
    lower_bound: int | float | None
    seconds: float
    details: Mapping[str, Any]
    nodes: Ints = field(default_factory=lambda: np.empty(0, np.int64))

    def __repr__(self) -> str:
        return f"Result(method={self.method!r}, budget={self.budget}, cost={self.cost}, lcc={self.lcc})"

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no removal within the budget leaves a smaller LCC."""
        return self.lower_bound == self.lcc

    @property
    def removed(self) -> list[tuple[Hashable, Hashable]]:
        """The removed links, as pairs of the input's own node ids."""
        sources, targets = (map(self.graph.ids.__getitem__, ends) for ends in self.graph.edges[self.edges].T.tolist())
        return list(zip(sources, targets, strict=True))

    @property
    def removed_nodes(self) -> list[Hashable]:
        """The removed nodes, as the input's own ids."""
        return [self.graph.ids[node] for node in self.nodes.tolist()]

    @cached_property
    def lcc_if_spared(self) -> NDArray[np.number]:
        """For each of `edges`, or of `nodes` where nodes are removed: the LCC if it alone were spared."""
        from planar_bench.problem.sparing import lcc_if_spared

        return lcc_if_spared(self)

    def summary(self, verbose: bool = False) -> str:
        """The answer in words, as `solve` prints it. `verbose` adds the statistics."""
        from planar_bench.present.words.summary import describe_result

        return describe_result(self, verbose, "removed_frame()")

    def removed_frame(self) -> "pd.DataFrame":
        """The removed links or nodes with the input's columns and `lcc_if_spared`, those that matter most first."""
        from planar_bench.present.frames import removed_frame

        return removed_frame(self)

    def nodes_frame(self) -> "pd.DataFrame":
        """Every node, with its component and the input's columns."""
        from planar_bench.present.frames import nodes_frame

        return nodes_frame(self)

    def links_frame(self) -> "pd.DataFrame":
        """Every link, with whether it is removed and the input's columns."""
        from planar_bench.present.frames import links_frame

        return links_frame(self)

    def components_frame(self) -> "pd.DataFrame":
        """Each component's size, share of the network and number of nodes, largest first."""
        from planar_bench.present.frames import components_frame

        return components_frame(self)

    def to_networkx(self, keep_removed: bool = False) -> "nx.MultiGraph":
        """What is left of the network, or with `keep_removed` all of it. A link's key is its index in `graph.edges`."""
        from planar_bench.present.frames import to_networkx

        return to_networkx(self, keep_removed)

    def _repr_html_(self) -> str:
        from planar_bench.present.page import notebook_html

        return notebook_html(self)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        graph = self.graph
        removed: list[dict[str, Any]] = [{"source": str(u), "target": str(v)} for u, v in self.removed]
        nodes: list[dict[str, Any]] = [{"id": str(name)} for name in self.removed_nodes]
        paid, indices = (nodes, self.nodes) if graph.remove == "nodes" else (removed, self.edges)
        for item, cost in zip(paid, graph.costs[indices].tolist(), strict=True):
            item["cost"] = from_units(cost, graph.cost_scale)
        if graph.edge_ids is not None:
            for link, index in zip(removed, self.edges.tolist(), strict=True):
                link["id"] = str(graph.edge_ids[index])
        figures = ("budget", "cost", "lcc", "lcc_ratio", "efficiency", "components", "mean_component", "entropy")
        return {
            "format": RESULT_FORMAT,
            "method": self.method,
            "seed": self.seed,
            "graph": dict(graph.counts),
            **{name: getattr(self, name) for name in (*figures, "lower_bound", "optimal", "seconds")},
            "details": dict(self.details),
            **({"removed_nodes": nodes} if graph.remove == "nodes" else {}),
            "removed": removed,
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve that had a best answer so far, which is `result`."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def score(graph: Graph, removal: Removal, budget: int, method: str, seed: int = 0, seconds: float = 0.0) -> Result:
    """Check a removal against `budget` (in cost units) and recount its components on the input graph."""
    removed = _checked(graph, removal.edges, budget, method)
    labels = graph.components(removed)
    sizes = graph.part_weights(labels)
    rank = np.append(np.argsort(np.argsort(-sizes, kind="stable")), -1)  # The last entry keeps a label of -1.
    largest, total, bound = int(sizes.max(initial=0)), graph.total_weight, removal.lower_bound
    if bound is not None and bound > largest:
        raise PlanarBenchError(f"method {method} claims a lower bound of {bound}, above its own LCC of {largest}.")
    cost = from_units(graph.costs[removed].sum(), graph.cost_scale)
    fall = from_units(graph.intact_lcc - largest, graph.weight_scale)
    remaining = int(sizes.sum())
    shares = sizes[sizes > 0] / remaining
    return Result(
        graph=graph,
        method=method,
        seed=seed,
        budget=from_units(budget, graph.cost_scale),
        edges=graph.links_lost(removed),
        nodes=removed if graph.remove == "nodes" else removed[:0],
        labels=rank[labels],
        cost=cost,
        lcc=from_units(largest, graph.weight_scale),
        lcc_ratio=largest / total if total else 0.0,
        efficiency=fall / cost if cost else 0.0,
        components=len(sizes),
        mean_component=remaining / graph.weight_scale / max(len(sizes), 1),
        entropy=abs(float(np.sum(shares * np.log(shares)))),
        lower_bound=None if bound is None else from_units(bound, graph.weight_scale),
        seconds=seconds,
        details=removal.details,
    )


def _checked(graph: Graph, given: ArrayLike, budget: int, method: str) -> Ints:
    removed, size = np.asarray(given), len(graph.costs)
    if removed.size and (
        removed.ndim != 1 or removed.dtype.kind not in "iu" or removed.min() < 0 or removed.max() >= size
    ):
        wanted = "indices of nodes" if graph.remove == "nodes" else "indices into graph.edges"
        raise PlanarBenchError(f"method {method} must return {wanted}, from 0 to {size - 1}.")
    removed = np.unique(removed).astype(np.int64)
    if graph.protected[removed].any():
        raise PlanarBenchError(f"method {method} removed a protected {graph.remove[:-1]}.")
    if (cost := int(graph.costs[removed].sum())) > budget:
        spent, allowed = (from_units(amount, graph.cost_scale) for amount in (cost, budget))
        who = "the removal costs" if method == GIVEN else f"method {method} spent"
        raise OverBudgetError(f"{who} {spent}, over the budget of {allowed}.")
    return removed
