"""What a method returns, and the one scorer that turns it into a Result."""

from collections.abc import Hashable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from planar_bench.errors import OverBudgetError, PlanarBenchError
from planar_bench.graph import Graph, Ints
from planar_bench.units import from_units

RESULT_FORMAT = 1
# The `method` of a removal that was handed to `evaluate`.
GIVEN = "given"


@dataclass(frozen=True, eq=False)
class Removal:
    """A method's answer. A method with nothing to add may return the bare indices instead.

    Attributes
    ----------
    edges : indices into `graph.edges`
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
    edges : indices of the removed links in `graph.edges`, ascending
    labels : each node's component, in the order of `graph.ids`; component 0 is the largest
    lcc : size of the largest component: a count of nodes, or their weight
    lcc_ratio : `lcc` over the size of the whole graph
    efficiency : the paper's η: the fall in LCC per unit of cost spent, or 0 where nothing is spent
    entropy : Shannon entropy of the components' shares of the graph, in nats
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

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        graph = self.graph
        removed: list[dict[str, Any]] = [
            {"source": str(u), "target": str(v), "cost": from_units(cost, graph.cost_scale)}
            for (u, v), cost in zip(self.removed, graph.costs[self.edges].tolist(), strict=True)
        ]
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
            "removed": removed,
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve that had a best answer so far, which is `result`."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def score(graph: Graph, removal: Removal, budget: int, method: str, seed: int = 0, seconds: float = 0.0) -> Result:
    """Check a removal against `budget` (in cost units) and recount its components on the input graph."""
    edges = _checked_edges(graph, removal.edges, budget, method)
    labels = graph.components(edges)
    sizes = graph.part_weights(labels)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    largest, total, bound = int(sizes.max()), graph.total_weight, removal.lower_bound
    if bound is not None and bound > largest:
        raise PlanarBenchError(f"method {method} claims a lower bound of {bound}, above its own LCC of {largest}.")
    cost = from_units(graph.costs[edges].sum(), graph.cost_scale)
    fall = from_units(graph.intact_lcc - largest, graph.weight_scale)
    shares = sizes[sizes > 0] / total
    return Result(
        graph=graph,
        method=method,
        seed=seed,
        budget=from_units(budget, graph.cost_scale),
        edges=edges,
        labels=rank[labels],
        cost=cost,
        lcc=from_units(largest, graph.weight_scale),
        lcc_ratio=largest / total if total else 0.0,
        efficiency=fall / cost if cost else 0.0,
        components=len(sizes),
        mean_component=total / graph.weight_scale / len(sizes),
        entropy=abs(float(np.sum(shares * np.log(shares)))),
        lower_bound=None if bound is None else from_units(bound, graph.weight_scale),
        seconds=seconds,
        details=removal.details,
    )


def _checked_edges(graph: Graph, given: ArrayLike, budget: int, method: str) -> Ints:
    edges = np.asarray(given)
    if edges.size and (edges.ndim != 1 or edges.dtype.kind not in "iu" or edges.min() < 0 or edges.max() >= graph.m):
        raise PlanarBenchError(f"method {method} must return indices into graph.edges, from 0 to {graph.m - 1}.")
    edges = np.unique(edges).astype(np.int64)
    if graph.protected[edges].any():
        raise PlanarBenchError(f"method {method} removed a protected link.")
    if (cost := int(graph.costs[edges].sum())) > budget:
        spent, allowed = (from_units(amount, graph.cost_scale) for amount in (cost, budget))
        who = "the removal costs" if method == GIVEN else f"method {method} spent"
        raise OverBudgetError(f"{who} {spent}, over the budget of {allowed}.")
    return edges
