"""Runs the arguments from the cheapest to the dearest, each from the bound that the last one left."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from planar_bench.bounds import counting
from planar_bench.bounds.boundary import by_boundary
from planar_bench.bounds.branching import Search
from planar_bench.bounds.flow import Allowance, by_flow
from planar_bench.bounds.nodes.branching import NodeSearch
from planar_bench.bounds.problem import Declined, NodeProblem, Problem, Verdict, reduce
from planar_bench.bounds.regional import Regional
from planar_bench.errors import InputError
from planar_bench.methods import METHODS, load_function
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints

Kind = TypeVar("Kind")


class Work(NamedTuple):
    """What the flow bound may spend, and what set partitioning and branching may, in their own unit.

    `room` multiplies the size that the tables of the exact search may have.
    """

    flow: Allowance
    partitioning: float
    room: int = 1


# Work is counted, not timed, so that a bound does not depend on the machine's load.
WORK = {
    "fast": Work(Allowance(250, 120_000_000, 250), 1.5e9),
    "default": Work(Allowance(1000, 600_000_000, 800), 1.2e10),
    "thorough": Work(Allowance(5000, 4_000_000_000, 4000), 8e10, room=5),
}
# With this many parts or more, the budget pays for one part of almost any weight, so its boundary proves nothing.
FEW_PARTS = 3


@dataclass(frozen=True)
class Bound:
    """A proved lower bound on the LCC.

    Attributes
    ----------
    value : in weight units; no removal within the budget leaves a smaller LCC
    details : plain JSON values. `argument` names what proved `value`; `proved` has the bound after each argument
        that ran; `declined` has the reason of each that did not apply; `attained` is true if a removal is known
        that reaches `value`; `stopped` is true if the time limit or Ctrl-C cut the work short.
    """

    value: int
    details: Mapping[str, Any]


def lower_bound(graph: Graph, budget: int, labels: Ints, options: Options) -> Bound:
    """Prove that no removal within `budget` leaves an LCC below some value.

    Parameters
    ----------
    budget : in the graph's integer cost units
    labels : each node's part under any removal within the budget, and -1 at a removed node. Work ends when the bound
        reaches its LCC.
    options : `effort` sets the work, and `time_limit` ends it early

    Examples
    --------
    >>> ring = Graph.from_edges([(node, (node + 1) % 6) for node in range(6)])
    >>> lower_bound(ring, 2, ring.components(), Options()).value
    3
    """
    proof = Proof(graph, budget, labels, options)
    if proof.open and graph.remove == "links" and not graph.features & {"costs", "protected"} and _is_forest(graph):
        best = load_function(METHODS["refined"].solve)(graph, budget, options)
        proof.record("forest", best.lower_bound or 0)
        proof.offer(graph.components(best.edges))
    if proof.open:
        with stoppable(options, graph.remove):
            proof.tighten()
    return Bound(proof.low, proof.details())


@contextmanager
def stoppable(options: Options, remove: str = "links") -> Iterator[None]:
    """Compile off the clock, and then let Ctrl-C and the time limit set the monitor's stop flag."""
    monitor = options.monitor
    try:
        if not monitor.interrupted:
            with monitor.compiling():
                _compile(remove)
    except KeyboardInterrupt:
        monitor.interrupted, monitor.stop[0] = True, 1
    with monitor.stopping_early(options.time_limit):
        yield


class Proof:
    """The proved bound `low`, and the best known `labels` with their LCC `high`, for one budget."""

    def __init__(self, graph: Graph, budget: int, labels: Ints, options: Options) -> None:
        cut = removal(graph, labels)
        if graph.protected[cut].any() or graph.costs[cut].sum() > budget:
            raise InputError(
                "the labels remove what is protected or exceed the budget. Give those of a feasible removal."
            )
        self.graph, self.budget, self.monitor, self.work = graph, budget, options.monitor, WORK[options.effort]
        self.problem, self.node_map = reduce(graph, budget)
        self.search, self.threads = search_for(self.problem, options), options.threads
        self.labels, self.low, self.high = labels, 0, graph.total_weight + 1
        self.argument, self.stopped = "heaviest node", False
        self.proved: dict[str, int | float] = {}
        self.declined: dict[str, str] = {}
        # Every LCC is a multiple of this.
        self.step = max(1, int(np.gcd.reduce(self.problem.weight)))
        self.offer(labels)
        self.offer(self.problem.intact()[self.node_map])
        self.record("heaviest node", self.problem.floor)
        self._attempt("components", self._counted(counting.by_components, self.problem))

    @property
    def open(self) -> bool:
        return self.low < self.high

    def offer(self, labels: Ints) -> None:
        """Keep `labels`, which are within the budget, if they are the best so far."""
        labels = self.graph.components(removal(self.graph, labels))
        if (largest := int(self.graph.part_weights(labels).max(initial=0))) < self.high:
            self.labels, self.high = labels, largest

    def record(self, argument: str, value: int) -> None:
        if value > self.low:
            self.low, self.argument = -(-value // self.step) * self.step, argument
        scale = self.graph.weight_scale
        self.proved[argument] = self.low if scale == 1 else self.low / scale

    def settle(self, argument: str, cap: int, verdict: Verdict) -> bool:
        """Take in a verdict on `cap`, and say whether it decided anything."""
        self.record(argument, cap + 1 if verdict.refuted else 0)
        if verdict.labels is not None:
            self.offer(verdict.labels[self.node_map])
        return verdict.refuted or verdict.labels is not None

    def tighten(self) -> None:
        """Try every argument within the work allowed, until the bound meets the best answer."""
        if isinstance(self.search, Search):
            self._tighten_links(self.search)
        else:
            self._attempt("flow", self._flow)
        if "partitioning" not in self.declined:
            self._attempt("branching", self._branch)
        self.stopped = self.open and self.monitor.stopped

    def _tighten_links(self, search: Search) -> None:
        self._attempt("density", self._counted(counting.by_density, search.problem))
        self._attempt("connectivity", self._counted(counting.by_connectivity, search.problem))
        self._attempt("flow", self._flow)
        # After the flow, which mostly leaves it nothing to add and so spares the planarity check.
        self._attempt("planarity", self._counted(counting.by_planarity, search.problem))
        if FEW_PARTS * self.high > self.graph.total_weight:
            self._attempt("boundary", lambda: self._boundary(search))
        self._attempt("partitioning", lambda: self._relax("partitioning", search, self._whole))
        if "partitioning" in self.declined:
            regional = Regional(search.problem, self.threads, self.monitor)
            self._attempt("regions", lambda: self._relax("regions", regional, partial(self._by_regions, regional)))

    def details(self) -> dict[str, Any]:
        return {
            "argument": self.argument,
            "proved": self.proved,
            "declined": self.declined,
            "attained": not self.open,
            "stopped": self.stopped,
        }

    def _attempt(self, name: str, prove: Callable[[], int]) -> None:
        if self.open and not self.monitor.stopped:
            try:
                self.record(name, prove())
            except Declined as reason:
                self.declined[name] = str(reason)

    def _counted(self, bound: Callable[[Kind, int, int, int], int], problem: Kind) -> Callable[[], int]:
        return lambda: bound(problem, self.budget, self.low, self.high)

    def _flow(self) -> int:
        network = self.problem.network
        return by_flow(network, self.budget, self.low, self.high, self.work.flow, self.threads, self.monitor)

    def _boundary(self, search: Search) -> int:
        least, labels = by_boundary(search, self.budget, self.low)
        self.offer(labels[self.node_map])
        return least

    def _whole(self, cap: int, work: float) -> Verdict:
        return self.search.decide(cap, self.budget, work, False)

    def _by_regions(self, regional: Regional, cap: int, work: float) -> Verdict:
        return Verdict(refuted=regional.least_cost(cap, self.budget, work) > self.budget)

    def _relax(self, name: str, worker: Search | Regional, decide: Callable[[int, float], Verdict]) -> int:
        """Bisect the caps. No one of them may take more than half of the work that is left."""
        top, refusal = self.high, None
        while self.low < top and (work := self._work_left(worker)) > 0:
            cap = (self.low + top - 1) // 2
            try:
                self.settle(name, cap, decide(cap, work / 2))
            except Declined as reason:
                refusal = reason
            if self.low <= cap:
                top = min(cap, self.high)
        if refusal is not None and name not in self.proved:
            raise refusal
        return self.low

    def _branch(self) -> int:
        """Bisect what is left, in the lower part, as the work grows steeply with the cap."""
        while self.open and (work := self._work_left(self.search)) > 0:
            cap = self.low + (self.high - self.low) // 4
            if not self.settle("branching", cap, self.search.decide(cap, self.budget, work)):
                break
        return self.low

    def _work_left(self, worker: Search | NodeSearch | Regional) -> float:
        self.monitor.report("bound: searching parts", min(1.0, worker.work / self.work.partitioning))
        return 0.0 if self.monitor.stopped else self.work.partitioning - worker.work


def removal(graph: Graph, labels: Ints) -> Ints:
    """The indices of the links or nodes that `labels` remove."""
    return np.flatnonzero(labels < 0) if graph.remove == "nodes" else graph.cut(labels)


def search_for(problem: Problem | NodeProblem, options: Options) -> Search | NodeSearch:
    if isinstance(problem, NodeProblem):
        return NodeSearch(problem, options.monitor)
    return Search(problem, options.monitor, WORK[options.effort].room)


def _is_forest(graph: Graph) -> bool:
    return graph.m == graph.n - int(graph.components().max()) - 1


@cache
def _compile(remove: str) -> None:
    """Run every kernel once, on a triangle."""
    problem, _ = reduce(Graph.from_edges([(0, 1), (1, 2), (0, 2)], remove=remove), 1)
    by_flow(problem.network, 1, 1, 3, Allowance(1, 1, 1), 1, Monitor())
    search_for(problem, Options(threads=1)).decide(2, 1)
    if isinstance(problem, Problem):
        Regional(problem, 1, Monitor()).least_cost(2, 0, np.inf)
