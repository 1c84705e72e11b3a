"""The arguments for links, in the order in which they are tried."""

from collections.abc import Callable
from contextlib import suppress

from planar_bench import refined
from planar_bench.bounds import counting
from planar_bench.bounds.links.assignment import decide_by_assignment
from planar_bench.bounds.links.boundary import by_boundary
from planar_bench.bounds.links.branching import Search
from planar_bench.bounds.links.regional import Regional
from planar_bench.bounds.problem import Declined, Problem, Verdict
from planar_bench.bounds.proof import Proof

# With this many parts or more, the budget pays for one part of almost any weight, so its boundary proves nothing.
FEW_PARTS = 3


class LinkProof(Proof[Problem]):
    """See `Proof`."""

    last_resort = "assignment"
    search: Search

    def _prepare(self) -> None:
        self.problem, self.node_map = Problem.of(self.graph, self.budget)
        self.search = Search(self.problem, self.monitor, self.work.room)
        self._regional = Regional(self.problem, self.options.threads, self.monitor)

    def by_components(self, budget: int, low: int, high: int) -> int:
        return counting.by_components(self.problem, budget, low, high)

    def decide(self, cap: int, budget: int) -> tuple[str, Verdict]:
        with suppress(Declined):
            return super().decide(cap, budget)
        return "assignment", decide_by_assignment(self.problem, cap, budget, self.monitor)

    def try_exact_algorithm(self) -> None:
        graph = self.graph
        if (
            self.open
            and not graph.features & {"costs", "protected"}
            and graph.m == graph.n - graph.components().max() - 1
        ):
            best = refined.solve(graph, self.budget, self.options)
            self.record("forest", best.bound or 0)
            self.offer(graph.components(best.indices))

    def cost_by_regions(self, cap: int, enough: int, work: float) -> int:
        return self._regional.least_cost(cap, enough, work)

    def _argue(self) -> None:
        problem, budget = self.problem, self.budget
        self._attempt("density", lambda: counting.by_density(problem, budget, self.low, self.high))
        self._attempt("connectivity", lambda: counting.by_connectivity(problem, budget, self.low, self.high))
        self._attempt("flow", self._flow)
        # After the flow, which mostly leaves it nothing to add and so spares the planarity check.
        self._attempt("planarity", lambda: counting.by_planarity(problem, budget, self.low, self.high))
        if FEW_PARTS * self.high > self.graph.total_weight:
            self._attempt("boundary", self._boundary)
        self._attempt("partitioning", lambda: self._relax("partitioning", self.search, self._whole))
        if "partitioning" in self.declined:
            self._attempt("regions", lambda: self._relax("regions", self._regional, self._by_regions))
        else:
            self._attempt("branching", self._branch)

    def _boundary(self) -> int:
        least, labels = by_boundary(self.search, self.budget, self.low)
        self.offer(labels[self.node_map])
        return least

    def _whole(self, cap: int, work: float) -> Verdict:
        return self.search.decide(cap, self.budget, work, False)

    def _by_regions(self, cap: int, work: float) -> Verdict:
        return Verdict(refuted=self.cost_by_regions(cap, self.budget, work) > self.budget)

    def _relax(self, name: str, worker: Search | Regional, decide: Callable[[int, float], Verdict]) -> int:
        """Bisect the caps. No one of them may take more than half of the work that is left."""
        top, refusal = self.high, None
        while self.low < top and (work := self._work_left(worker.work)) > 0:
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
