"""A proof in progress for one budget. `links/proof.py` and `nodes/proof.py` have the arguments for each kind.

Idea: an argument *refutes* a cap by showing that every removal which keeps to it costs more than the budget. The
arguments run from the cheapest to the most costly, each from the bound that the last one left.
Invariant: the optimum is at least `low` and at most `high`, and `labels` reach `high` within the budget.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from planar_bench.bounds.flow import FlowLimits, by_flow
from planar_bench.bounds.problem import Declined, NodeProblem, Problem, Verdict
from planar_bench.errors import InputError
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.units import from_units

Reduced = TypeVar("Reduced", Problem, NodeProblem)


class Work(NamedTuple):
    """What the flow bound may spend, and what set partitioning and branching may, in their own unit.

    `room` multiplies the size that the tables of the exact search may have.
    """

    flow: FlowLimits
    partitioning: float
    room: int = 1


# Work is counted, not timed, so that a bound does not depend on the machine's load.
WORK = {
    "fast": Work(FlowLimits(250, 120_000_000, 250), 1.5e9),
    "default": Work(FlowLimits(1000, 600_000_000, 800), 1.2e10),
    "thorough": Work(FlowLimits(5000, 4_000_000_000, 4000), 8e10, room=5),
}


class Decider(Protocol):
    """An exact search that counts its `work`."""

    work: float

    def decide(self, cap: int, budget: int, work: float = np.inf, branch: bool = True) -> Verdict:
        """Decide within about `work` more work. Without `branch`, only the relaxation is tried."""


class Proof(ABC, Generic[Reduced]):
    """The proved bound `low`, and the best known `labels` with their LCC `high`."""

    # The argument that has declined when `decide` does.
    last_resort = "branching"
    problem: Reduced
    node_map: Ints
    search: Decider

    def __init__(self, graph: Graph, budget: int, labels: Ints, options: Options) -> None:
        cut = graph.kind.separating(graph, labels)
        if graph.protected[cut].any() or graph.costs[cut].sum() > budget:
            raise InputError(
                "the labels remove what is protected or exceed the budget. Give those of a feasible removal."
            )
        self.graph, self.budget, self.options = graph, budget, options
        self.monitor, self.work = options.monitor, WORK[options.effort]
        self.labels, self.low, self.high = labels, 0, graph.total_weight + 1
        self.argument, self.stopped = "heaviest node", False
        self.proved: dict[str, int | float] = {}
        self.declined: dict[str, str] = {}
        self._prepare()
        # Every LCC is a multiple of this.
        self.step = max(1, int(np.gcd.reduce(self.problem.weight)))
        self.offer(labels)
        self.offer(self.problem.intact()[self.node_map])
        self.record("heaviest node", self.problem.floor)
        self._attempt("components", lambda: self.by_components(budget, self.low, self.high))

    @abstractmethod
    def _prepare(self) -> None:
        """Set `problem`, `node_map` and `search`."""

    @abstractmethod
    def by_components(self, budget: int, low: int, high: int) -> int:
        """The least cap from `low` to `high` that a count of components does not refute."""

    def decide(self, cap: int, budget: int) -> tuple[str, Verdict]:
        """Decide a cap with no limit on the work, and name the argument that did."""
        return "branching", self.search.decide(cap, budget)

    def try_exact_algorithm(self) -> None:
        """Close the proof at once, if an algorithm for the graph's shape can."""

    def cost_by_regions(self, cap: int, enough: int, work: float) -> int:
        """For a graph that `search` declines: a cost below which no removal reaches `cap`, up to above `enough`."""
        return 0

    @property
    def open(self) -> bool:
        return self.low < self.high

    @property
    def removed(self) -> Ints:
        """The indices of the links or nodes that the best known answer removes."""
        return self.graph.kind.separating(self.graph, self.labels)

    def offer(self, labels: Ints) -> None:
        """Keep `labels`, which are within the budget, if they are the best so far."""
        labels = self.graph.components(self.graph.kind.separating(self.graph, labels))
        if (largest := int(self.graph.part_weights(labels).max(initial=0))) < self.high:
            self.labels, self.high = labels, largest

    def record(self, argument: str, value: int) -> None:
        if value > self.low:
            self.low, self.argument = -(-value // self.step) * self.step, argument
        self.proved[argument] = from_units(self.low, self.graph.weight_scale)

    def settle(self, argument: str, cap: int, verdict: Verdict) -> bool:
        """Take in a verdict on `cap`, and say whether it decided anything."""
        self.record(argument, cap + 1 if verdict.refuted else 0)
        if verdict.labels is not None:
            self.offer(verdict.labels[self.node_map])
        return verdict.refuted or verdict.labels is not None

    def tighten(self) -> None:
        """Try every argument within the work allowed, until the bound meets the best answer."""
        self._argue()
        self.stopped = self.open and self.monitor.stopped

    def details(self) -> dict[str, Any]:
        return {
            "argument": self.argument,
            "proved": self.proved,
            "declined": self.declined,
            "attained": not self.open,
            "stopped": self.stopped,
        }

    @abstractmethod
    def _argue(self) -> None:
        """Attempt this kind's arguments in turn."""

    def _attempt(self, name: str, prove: Callable[[], int]) -> None:
        if self.open and not self.monitor.stopped:
            try:
                self.record(name, prove())
            except Declined as reason:
                self.declined[name] = str(reason)

    def _flow(self) -> int:
        network, threads = self.problem.network, self.options.threads
        return by_flow(network, self.budget, self.low, self.high, self.work.flow, threads, self.monitor)

    def _branch(self) -> int:
        """Bisect what is left, in the lower part, as the work grows steeply with the cap."""
        while self.open and (work := self._work_left(self.search.work)) > 0:
            cap = self.low + (self.high - self.low) // 4
            if not self.settle("branching", cap, self.search.decide(cap, self.budget, work)):
                break
        return self.low

    def _work_left(self, spent: float) -> float:
        self.monitor.report("bound: searching parts", min(1.0, spent / self.work.partitioning))
        return 0.0 if self.monitor.stopped else self.work.partitioning - spent
