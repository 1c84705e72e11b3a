"""The scored answer, and the one scorer that makes it from a removal."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planar_bench.errors import OverBudgetError, PlanarBenchError
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.kinds import LINKS, NODES
from planar_bench.problem.objectives.lcc import FRAGMENTATION, LCC, fragmentation
from planar_bench.problem.removal import Removal
from planar_bench.problem.removal import as_removal as as_removal
from planar_bench.problem.units import from_units, in_user_units

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

RESULT_FORMAT = 1
# The `method` of a removal that was handed to `evaluate`.
GIVEN = "given"


class Ranking(NamedTuple):
    """The removed links or nodes, those that matter most first, and the objective's value if each alone were spared."""

    rows: Ints
    values: NDArray[np.number]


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
    lower_bound, upper_bound : if proved, no removal within the budget gets the objective below, or above, this.
        The LCC has a lower bound, and unserved demand an upper one.
    seconds : the solve alone, without reading and compiling
    hazard : where `evaluate` was given an area, its outline as a shapely geometry in the graph's coordinates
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
    upper_bound: int | float | None = None
    hazard: Any = None

    def __repr__(self) -> str:
        value = f"{self.graph.objective.name}={self.value}"
        return f"Result(method={self.method!r}, budget={self.budget}, cost={self.cost}, {value})"

    @cached_property
    def value(self) -> int | float:
        """The value of the objective: the LCC, or the unserved demand."""
        return from_units(self.graph.objective.value(self.graph, self.labels), self.graph.weight_scale)

    @cached_property
    def before(self) -> int | float:
        """The value of the objective with nothing removed."""
        return from_units(self.graph.objective.value(self.graph, self.graph.intact_labels), self.graph.weight_scale)

    @property
    def share(self) -> float:
        """`value` as a share of the total weight or demand."""
        return self.value * self.graph.weight_scale / (self.graph.total_weight or 1)

    @property
    def bound(self) -> int | float | None:
        """Whichever of `lower_bound` and `upper_bound` the objective has."""
        return getattr(self, self.graph.objective.bound_name)

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no removal within the budget, sparing what is protected, has a better `value`."""
        return self.bound == self.value

    @property
    def target(self) -> int | float | None:
        """The value that was to be reached as cheaply as possible, where that was asked in place of a budget."""
        return self.details.get("target_lcc")

    @property
    def objective(self) -> str:
        """The objective's name: "lcc" or "unserved"."""
        return self.graph.objective.name

    @property
    def unserved(self) -> int | float | None:
        """The unserved demand, or None for a graph without sources."""
        return self.figures().get("unserved")

    @property
    def unserved_before(self) -> int | float | None:
        """The demand that is unserved with nothing removed, or None for a graph without sources."""
        return self.figures().get("unserved_before")

    @property
    def indices(self) -> Ints:
        """What was chosen and paid for: `nodes` where nodes are removed, and otherwise `edges`."""
        return self.nodes if len(self.nodes) else self.edges

    @property
    def removed(self) -> list[tuple[Hashable, Hashable]]:
        """The removed links, as pairs of the input's own node ids."""
        return LINKS.named(self.graph, self.edges)

    @property
    def input_edges(self) -> list[tuple[Hashable, ...]]:
        """The caller's own edges behind the removed links: both arcs of a two-way link, each with any key it has."""
        return self.graph.input_edges.behind(self.edges).named(self.graph.edges, self.graph.ids)

    @property
    def input_rows(self) -> list[int]:
        """The positions of `input_edges` among the rows of the caller's frame, array or list, from 0."""
        return np.unique(self.graph.input_edges.behind(self.edges).rows).tolist()

    @property
    def removed_nodes(self) -> list[Hashable]:
        """The removed nodes, as the input's own ids."""
        return NODES.named(self.graph, self.nodes)

    @cached_property
    def sizes(self) -> NDArray[np.number]:
        """The size of each component, in the order of their labels, which is largest first."""
        return in_user_units(self.graph.part_weights(self.labels), self.graph.weight_scale)

    @cached_property
    def if_spared(self) -> NDArray[np.number]:
        """For each of `indices`: the value of the objective with it alone put back."""
        graph = self.graph
        return in_user_units(graph.objective.if_spared(graph, self.indices, self.labels), graph.weight_scale)

    @cached_property
    def lcc_if_spared(self) -> NDArray[np.number]:
        """For each of `indices`: the LCC with it alone put back, whatever the objective."""
        return in_user_units(LCC.if_spared(self.graph, self.indices, self.labels), self.graph.weight_scale)

    @cached_property
    def ranking(self) -> Ranking:
        """What was removed, by how much harm sparing it would undo. Of two equals, the cheaper comes first."""
        graph, rows = self.graph, self.indices
        order = np.lexsort((graph.costs[rows], -graph.objective.importance(graph, rows, self.labels)))
        return Ranking(rows[order], self.if_spared[order])

    def summary(self, verbose: bool = False) -> str:
        """The answer in words, as `solve` prints it. `verbose` adds the statistics."""
        from planar_bench.present.words.summary import describe_result

        return describe_result(self, verbose, "removed_frame()")

    def removed_frame(self) -> "pd.DataFrame":
        """The removed links or nodes with the input's columns and the value if spared, those that matter most first."""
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

    def figures(self) -> dict[str, Any]:
        """The answer's numbers, as JSON and a curve's table have them."""
        common = ("method", "seed", "budget", "cost", *FRAGMENTATION, "lower_bound", "optimal", "seconds")
        own = self.graph.objective.figures(self.value, self.before, self.bound)
        return {name: getattr(self, name) for name in common} | own

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        graph = self.graph
        lists = {LINKS.key: LINKS.identities(graph, self.edges) if graph.kind.takes else []}
        return {
            "format": RESULT_FORMAT,
            "objective": self.objective,
            "graph": dict(graph.counts),
            **self.figures(),
            "details": dict(self.details),
            **lists | {graph.kind.key: graph.kind.entries(graph, self.indices)},
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve that had a best answer so far, which is `result`: a Result, an Order or a Hardening."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


def score(graph: Graph, removal: Removal, budget: int, method: str, seed: int = 0, seconds: float = 0.0) -> Result:
    """Check a removal against `budget` (in cost units) and recount its components on the input graph."""
    removed = np.unique(checked_indices(graph, removal.indices, method))
    cost = from_units(spent := int(graph.costs[removed].sum()), graph.cost_scale)
    if spent > budget:
        who = "the removal costs" if method == GIVEN else f"method {method} spent"
        raise OverBudgetError(f"{who} {cost}, over the budget of {from_units(budget, graph.cost_scale)}.")
    labels, objective = graph.components(removed), graph.objective
    bounds: dict[str, Any] = {"lower_bound": None}
    if removal.bound is not None:
        if objective.harm(value := objective.value(graph, labels)) > objective.harm(removal.bound):
            claim = f"{objective.bound_name.replace('_', ' ')} of {removal.bound}"
            raise PlanarBenchError(f"method {method} claims the {claim}, which its own answer of {value} beats.")
        bounds[objective.bound_name] = from_units(removal.bound, graph.weight_scale)
    sizes = graph.part_weights(labels)
    rank = np.append(np.argsort(np.argsort(-sizes, kind="stable")), -1)  # The last entry keeps a label of -1.
    return Result(
        graph=graph,
        method=method,
        seed=seed,
        budget=from_units(budget, graph.cost_scale),
        edges=graph.links_lost(removed),
        nodes=graph.kind.nodes_lost(removed),
        labels=rank[labels],
        cost=cost,
        seconds=seconds,
        details=removal.details,
        **fragmentation(graph, sizes, cost),
        **bounds,
    )


def checked_indices(graph: Graph, given: ArrayLike, method: str) -> Ints:
    """What a method returned, in its order, once it is clear that these are links or nodes that may be removed."""
    rows, size = np.asarray(given), len(graph.costs)
    if rows.size and (rows.ndim != 1 or rows.dtype.kind not in "iu" or rows.min() < 0 or rows.max() >= size):
        raise PlanarBenchError(f"method {method} must return {graph.kind.indices}, from 0 to {size - 1}.")
    rows = rows.astype(np.int64).ravel()
    if graph.protected[rows].any():
        raise PlanarBenchError(f"method {method} removed a protected {graph.kind.noun}.")
    return rows
