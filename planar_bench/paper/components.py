"""The method's entry points. They share the budget among the components of a disconnected graph."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planar_bench.options import Options
from planar_bench.paper.placement import choose_backend
from planar_bench.paper.prior import load_prior
from planar_bench.paper.solver import Solver
from planar_bench.paper.subgraph import induced
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.removal import Removal

# Solvers, with their trees, are kept between budgets for this many of the largest components.
KEPT_SOLVERS = 8


def solve(graph: Graph, budget: int, options: Options) -> Removal:
    """Remove at most `budget` edges by the paper's method. `Solver.solve` lists the details."""
    return sweep(graph, [budget], options)[0]


def sweep(graph: Graph, budgets: Sequence[int], options: Options) -> list[Removal]:
    """Return `solve`'s answer for each budget, from one set of trees."""
    # A bad device or priors file is refused before any work, and also where the budget needs neither.
    options = replace(options, backend=choose_backend(options, graph))
    load_prior(options.priors, options.prior_model, graph.n)
    labels = graph.components()
    solver = _Components(graph, labels, options) if labels.any() else Solver(graph, options)
    return [solver.solve(budget) for budget in budgets]


def largest_component(graph: Graph) -> Graph:
    """The largest connected component, with its coordinates, and its nodes in their order but numbered from 0."""
    labels = graph.components()
    return induced(graph, np.flatnonzero(labels == np.bincount(labels).argmax()))[0]


class _Components:
    """A graph's components, largest first."""

    def __init__(self, graph: Graph, labels: Ints, options: Options) -> None:
        self._graph, self._options = graph, options
        labels = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]
        edge_labels = labels[graph.edges[:, 0]]
        self._sizes = np.bincount(labels)
        self._edge_counts = np.bincount(edge_labels, minlength=len(self._sizes))
        self._nodes, self._node_ends = np.argsort(labels, kind="stable"), np.cumsum(self._sizes)
        self._edges, self._edge_ends = np.argsort(edge_labels, kind="stable"), np.cumsum(self._edge_counts)
        self._solvers: dict[int, Solver] = {}

    def solve(self, budget: int) -> Removal:
        """Give the budget to the largest component, and to more while an untouched one is larger than any part."""
        if budget >= self._graph.m:
            return Removal(np.arange(self._graph.m), {"path": "trivial"})
        count, answers = 1, []
        while True:
            removal, largest_part = self._share(budget, count)
            untouched = int(self._sizes[count : count + 1].sum())
            answers.append((max(largest_part, untouched), np.size(removal.indices), count, removal))
            wanted = min(2 * count, budget, int(np.count_nonzero(self._sizes > largest_part)))
            if wanted <= count:
                return min(answers)[-1]
            count = wanted

    def _share(self, budget: int, count: int) -> tuple[Removal, int]:
        """Split the budget among `count` components by their edges. Also return the largest part left of them."""
        shares = _apportion(budget, self._edge_counts[:count])
        removed, details, largest_part = [], [], 1
        for index, share in enumerate(shares.tolist()):
            solver = self._solver(index)
            answer = solver.solve(share)
            largest_part = max(largest_part, int(np.bincount(solver.graph.components(answer.indices)).max()))
            removed.append(self._edges_of(index)[np.asarray(answer.indices)])
            details.append(answer.details)
        return Removal(np.concatenate(removed), {**details[0], "component_budgets": shares.tolist()}), largest_part

    def _edges_of(self, index: int) -> Ints:
        return self._edges[self._edge_ends[index] - self._edge_counts[index] : self._edge_ends[index]]

    def _solver(self, index: int) -> Solver:
        if index in self._solvers:
            return self._solvers[index]
        nodes = self._nodes[self._node_ends[index] - self._sizes[index] : self._node_ends[index]]
        coords = None if self._graph.coords is None else self._graph.coords[nodes]
        edges = np.searchsorted(nodes, self._graph.edges[self._edges_of(index)])
        solver = Solver(Graph.from_edges(edges, len(nodes), coords=coords), self._options, quiet=index > 0)
        if index < KEPT_SOLVERS:
            self._solvers[index] = solver
        return solver


def _apportion(total: int, weights: Ints) -> Ints:
    """Whole shares of `total` in proportion to `weights`, by largest remainder."""
    shares, remainders = np.divmod(total * weights, weights.sum())
    shares[np.argsort(-remainders, kind="stable")[: total - shares.sum()]] += 1
    return shares
