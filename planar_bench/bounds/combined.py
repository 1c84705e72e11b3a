"""Runs the arguments from the cheapest to the dearest, each from the bound that the last one left."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from planar_bench.bounds import counting
from planar_bench.bounds.boundary import by_boundary
from planar_bench.bounds.branching import Search
from planar_bench.bounds.flow import by_flow
from planar_bench.bounds.problem import Declined, Problem, Verdict, reduce
from planar_bench.errors import InputError
from planar_bench.graph import Graph, Ints
from planar_bench.methods import METHODS, load_function
from planar_bench.monitor import Monitor
from planar_bench.options import Options


class Work(NamedTuple):
    """What the flow bound may spend, in arc scans and rounds, and set partitioning, in its own unit.

    `room` multiplies the size that the tables of the exact search may have.
    """

    scans: int
    rounds: int
    partitioning: float
    room: int = 1


# Work is counted, not timed, so that a bound does not depend on the machine's load.
WORK = {
    "fast": Work(80_000_000, 150, 1.5e9),
    "default": Work(600_000_000, 600, 1.2e10),
    "thorough": Work(4_000_000_000, 3000, 8e10, room=5),
}
# Lengths settle sooner on a small graph.
ROUNDS_PER_NODE = 2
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
    labels : each node's part under any removal within the budget. Work ends when the bound reaches its LCC.
    options : `effort` sets the work, and `time_limit` ends it early

    Examples
    --------
    >>> ring = Graph.from_edges([(node, (node + 1) % 6) for node in range(6)])
    >>> lower_bound(ring, 2, ring.components(), Options()).value
    3
    """
    proof = Proof(graph, budget, labels, options)
    if proof.open and not graph.features & {"costs", "protected"} and _is_forest(graph):
        best = load_function(METHODS["refined"].solve)(graph, budget, options)
        proof.record("forest", best.lower_bound or 0)
        proof.offer(graph.components(best.edges))
    if proof.open:
        with stoppable(options):
            proof.tighten()
    return Bound(proof.low, proof.details())


@contextmanager
def stoppable(options: Options) -> Iterator[None]:
    """Compile off the clock, and then let Ctrl-C and the time limit set the monitor's stop flag."""
    monitor = options.monitor
    try:
        if not monitor.interrupted:
            with monitor.compiling():
                _compile()
    except KeyboardInterrupt:
        monitor.interrupted, monitor.stop[0] = True, 1
    with monitor.stopping_early(options.time_limit):
        yield


class Proof:
    """The proved bound `low`, and the best known `labels` with their LCC `high`, for one budget."""

    def __init__(self, graph: Graph, budget: int, labels: Ints, options: Options) -> None:
        cut = graph.cut(labels)
        if graph.protected[cut].any() or graph.costs[cut].sum() > budget:
            raise InputError("the labels cut a protected link or exceed the budget. Give those of a feasible removal.")
        self.graph, self.budget, self.monitor, self.work = graph, budget, options.monitor, WORK[options.effort]
        self.problem, self.node_map = reduce(graph, budget)
        self.search = Search(self.problem, self.monitor, self.work.room)
        self.labels, self.low, self.high = labels, 0, graph.total_weight + 1
        self.argument, self.stopped = "heaviest node", False
        self.proved: dict[str, int | float] = {}
        self.declined: dict[str, str] = {}
        # Every LCC is a multiple of this.
        self.step = max(1, int(np.gcd.reduce(self.problem.weight)))
        self.offer(labels)
        self.offer(self.problem.components()[self.node_map])
        self.record("heaviest node", int(self.problem.weight.max()))
        self._attempt("components", self._counted(counting.by_components))

    @property
    def open(self) -> bool:
        return self.low < self.high

    def offer(self, labels: Ints) -> None:
        """Keep `labels`, which are within the budget, if they are the best so far."""
        labels = self.graph.components(self.graph.cut(labels))
        if (largest := int(self.graph.part_weights(labels).max())) < self.high:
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
        self._attempt("density", self._counted(counting.by_density))
        self._attempt("connectivity", self._counted(counting.by_connectivity))
        self._attempt("flow", self._flow)
        # After the flow, which mostly leaves it nothing to add and so spares the planarity check.
        self._attempt("planarity", self._counted(counting.by_planarity))
        if FEW_PARTS * self.high > self.graph.total_weight:
            self._attempt("boundary", self._boundary)
        self._attempt("partitioning", self._relax)
        if "partitioning" not in self.declined:
            self._attempt("branching", self._branch)
        self.stopped = self.open and self.monitor.stopped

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

    def _counted(self, bound: Callable[[Problem, int, int, int], int]) -> Callable[[], int]:
        return lambda: bound(self.problem, self.budget, self.low, self.high)

    def _flow(self) -> int:
        rounds = min(self.work.rounds, ROUNDS_PER_NODE * self.problem.n)
        return by_flow(self.problem, self.budget, self.low, self.high, self.work.scans, rounds, self.monitor)

    def _boundary(self) -> int:
        least, labels = by_boundary(self.search, self.budget, self.low)
        self.offer(labels[self.node_map])
        return least

    def _relax(self) -> int:
        """Bisect the caps. No one of them may take more than half of the work that is left."""
        top, refusal = self.high, None
        while self.low < top and self._work_left() > 0:
            cap = (self.low + top - 1) // 2
            try:
                self.settle("partitioning", cap, self.search.decide(cap, self.budget, self._work_left() / 2, False))
            except Declined as reason:
                refusal = reason
            if self.low <= cap:
                top = min(cap, self.high)
        if refusal is not None and "partitioning" not in self.proved:
            raise refusal
        return self.low

    def _branch(self) -> int:
        """Bisect what is left, in the lower part, as the work grows steeply with the cap."""
        while self.open and self._work_left() > 0:
            cap = self.low + (self.high - self.low) // 4
            if not self.settle("branching", cap, self.search.decide(cap, self.budget, self._work_left())):
                break
        return self.low

    def _work_left(self) -> float:
        self.monitor.report("bound: pricing parts", min(1.0, self.search.work / self.work.partitioning))
        return 0.0 if self.monitor.stopped else self.work.partitioning - self.search.work


def _is_forest(graph: Graph) -> bool:
    return graph.m == graph.n - int(graph.components().max()) - 1


@cache
def _compile() -> None:
    """Run every kernel once, on a triangle."""
    triangle = Problem(np.array([0, 1, 0]), np.array([1, 2, 2]), np.ones(3, np.int64), np.ones(3, np.int64))
    by_flow(triangle, 1, 1, 3, 1, 1, Monitor())
    Search(triangle, Monitor()).decide(2, 1)
