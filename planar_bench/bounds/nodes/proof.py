"""The arguments for nodes, in the order in which they are tried."""

from planar_bench.bounds import counting
from planar_bench.bounds.nodes.branching import NodeSearch
from planar_bench.bounds.problem import NodeProblem
from planar_bench.bounds.proof import Proof


class NodeProof(Proof[NodeProblem]):
    """See `Proof`."""

    def _prepare(self) -> None:
        self.problem, self.node_map = NodeProblem.of(self.graph, self.budget)
        self.search = NodeSearch(self.problem, self.monitor)

    def by_components(self, budget: int, low: int, high: int) -> int:
        return counting.by_node_components(self.problem, budget, low, high)

    def _argue(self) -> None:
        self._attempt("flow", self._flow)
        self._attempt("branching", self._branch)
