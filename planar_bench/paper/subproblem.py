"""The paper's subproblem: k connected parts, by the best of m cut spanning trees."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io import as_graph
from planar_bench.options import Options
from planar_bench.paper.engine import Engine, Surroundings
from planar_bench.paper.placement import choose_backend
from planar_bench.paper.skeleton import build_skeleton
from planar_bench.problem.graph import Graph, Ints


class Trials(NamedTuple):
    """`lcc` and `cut` (the number of edges between parts), with a row for each tree and a column for each of `ks`.

    The first m rows are the trials of a run with `trees=m`.
    """

    ks: Ints
    lcc: Ints
    cut: Ints


class Partition(NamedTuple):
    """`k` connected parts, cut from tree number `trial`: each node's part, and the indices of the edges between."""

    k: int
    trial: int
    lcc: int
    labels: Ints
    edges: Ints


class Subproblem:
    """The m spanning trees of a connected graph, sampled on first use and shared by every k.

    Examples
    --------
    >>> ring = Graph.from_edges([(node, (node + 1) % 6) for node in range(6)])
    >>> Subproblem(ring, Options(trees=2)).trials([2, 3]).cut.tolist()
    [[2, 3], [2, 3]]
    """

    def __init__(self, graph: Graph, options: Options | None = None) -> None:
        self.graph, self.options = graph, options or Options()
        if graph.features:
            raise InputError("the paper's method cannot honour costs, weights or protected links. Leave them out.")
        self.backend = choose_backend(self.options, graph)
        self.options = replace(self.options, backend=self.backend)  # Subgraphs are solved in the same place.
        with self.options.monitor.compiling():
            make_engine = _load_backend(self.backend)
        skeleton = build_skeleton(graph.n, graph.edges)
        if skeleton is None:
            raise InputError("a disconnected graph has no spanning tree. Pass one component, such as the largest.")
        self._rank = skeleton.rank
        self._engine: Engine = make_engine(skeleton, self.options)
        self._scores: dict[int, Ints] = {}

    @property
    def ran_on(self) -> dict[str, Any]:
        """The "device", and whether the "sampling" is "walking" or "popping". JAX adds "kind" and "devices"."""
        return self._engine.placement

    def trials(self, ks: Iterable[int]) -> Trials:
        """Cut every tree into each of `ks` parts. Each k is computed once and remembered."""
        wanted = [self._checked(k, "k", 1, self.graph.n) for k in ks]
        if new := sorted(set(wanted) - set(self._scores)):
            scores = self._engine.score_parts(np.array(new, np.int32))
            self._scores.update(zip(new, scores.T, strict=True))
        table = np.array([self._scores[k] for k in wanted], np.int64).reshape(len(wanted), 2, self.options.trees)
        return Trials(np.array(wanted, np.int64), table[:, 0].T, table[:, 1].T)

    def best(self, ks: Iterable[int], budget: int | None = None) -> Partition | None:
        """The winning trial over `ks` among those that cut at most `budget` edges, or None if there is none."""
        trials = self.trials(ks)
        winner = self._select(trials.lcc, trials.cut, budget)
        if winner is None:
            return None
        k = int(trials.ks[winner[1]])
        labels = self.labels(winner[0], k)
        return Partition(k, winner[0], int(trials.lcc[winner]), labels, self.graph.cut(labels))

    def partition(self, k: int) -> Partition:
        """The winning trial for k parts: smallest LCC, then fewest edges, then lowest seed."""
        best = self.best([k])
        assert best is not None
        return best

    def labels(self, trial: int, k: int) -> Ints:
        """Each node's part, from 0 to k − 1, in one trial."""
        trial = self._checked(trial, "trial", 0, self.options.trees - 1)
        return self._engine.labels(trial, self._checked(k, "k", 1, self.graph.n))[self._rank]

    def tree(self, trial: int = 0) -> Ints:
        """One trial's spanning tree, as ascending indices into `graph.edges`. Of parallel links it has the first."""
        node, up = self._engine.layout(self._checked(trial, "trial", 0, self.options.trees - 1))
        parent = np.empty(self.graph.n, np.int64)
        parent[node] = node[up]
        u, v = self._rank[self.graph.edges].T
        in_tree = np.flatnonzero((parent[u] == v) | (parent[v] == u))
        _, first = np.unique(np.where(parent[u] == v, u, v)[in_tree], return_index=True)
        return np.sort(in_tree[first])

    def _score_halves(self, around: Surroundings) -> tuple[Ints, Ints]:
        """With this graph as a subgraph: the whole graph's LCC and the cut, for each trial and detached half."""
        scores = self._engine.score_halves(around._replace(node=self._rank[around.node]))
        return scores[:, 0], scores[:, 1]

    def _select(self, lcc: Ints, cut: Ints, budget: int | None) -> tuple[int, int] | None:
        allowed = np.arange(cut.size) if budget is None else np.flatnonzero(cut <= budget)
        if not allowed.size:
            return None
        first, second = (lcc, cut) if self.options.priority == "lcc" else (cut, lcc)
        return divmod(int(allowed[np.lexsort((second.flat[allowed], first.flat[allowed]))[0]]), lcc.shape[1])

    @staticmethod
    def _checked(value: int, name: str, least: int, most: int) -> int:
        if not isinstance(value, Integral) or not least <= int(value) <= most:
            raise InputError(f"{name} is {value!r}. Give a whole number from {least} to {most}.")
        return int(value)


def partition(graph: Any, k: int, **settings: Any) -> Partition:
    """Split a connected graph into exactly k connected parts of similar size.

    Parameters
    ----------
    graph : anything that `dismantle` takes
    **settings : fields of `Options`, such as `seed`, `trees` and `backend`

    Examples
    --------
    >>> partition([(0, 1), (1, 2), (2, 3)], 2).labels.tolist()
    [0, 0, 1, 1]
    """
    return Subproblem(as_graph(graph), Options(**settings)).partition(k)


def _load_backend(name: str) -> Any:
    if name == "jax":
        from planar_bench.paper.jax.engine import JaxEngine

        build_skeleton(2, np.array([[0, 1]]))
        return JaxEngine
    from planar_bench.paper.numba.engine import NumbaEngine, warm_up

    warm_up()
    return NumbaEngine
