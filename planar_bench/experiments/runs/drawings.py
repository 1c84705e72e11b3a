"""The partitions that the figures draw, as tables of nodes and of edges."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.api import dismantle
from planar_bench.errors import InputError
from planar_bench.experiments.cases import Case, with_edges
from planar_bench.graph import Graph
from planar_bench.options import Options
from planar_bench.paper import Solver

# Finer than a printed dot, for points in the unit square.
DECIMALS = 4


def small_graph(
    cases: Sequence[Case], edges: int, ks: Sequence[int], budget_of_f2: float, priors: Path, solver: Mapping[str, Any]
) -> dict[str, pd.DataFrame]:
    """The bisection and its tree, the stages of the small-budget path, and a partition for each of `ks`."""
    graph = with_edges(cases, cases[0].dataset, edges).graph
    problem = Solver(graph, Options(priors=priors, **solver))
    nodes, links = _partitions(problem, [2, *ks])
    budget = int(budget_of_f2 * problem.f2)
    stages = problem.small_budget(budget)
    if stages is None:
        raise InputError(f"a budget of {budget} detaches nothing. Raise drawings.small.budget_of_f2 in the config.")
    nodes = nodes.assign(subgraph=_marks(graph.n, stages.nodes), detached=_marks(graph.n, stages.detached))
    tree = problem.tree(problem.partition(2).trial)
    links = links.assign(tree=_marks(graph.m, tree), subgraph_tree=_marks(graph.m, stages.tree))
    return {"nodes": nodes, "edges": links, "budget": pd.DataFrame({"budget": [budget]})}


def large_graph(
    cases: Sequence[Case], edges: int, ks: Sequence[int], percent: float, priors: Path, solver: Mapping[str, Any]
) -> dict[str, pd.DataFrame]:
    """A partition for each of `ks`, and the answers of `paper` and `refined` for one budget."""
    graph = with_edges(cases, cases[0].dataset, edges).graph
    nodes, links = _partitions(Solver(graph, Options(priors=priors, **solver)), ks)
    for method in ("paper", "refined"):
        result = dismantle(graph, f"{percent}%", method=method, priors=priors, **solver)
        nodes[method] = result.labels
    return {"nodes": nodes, "edges": links, "budget": pd.DataFrame({"budget": [result.budget]})}


def _partitions(problem: Solver, ks: Sequence[int]) -> tuple[pd.DataFrame, pd.DataFrame]:
    graph: Graph = problem.graph
    if graph.coords is None:
        raise InputError("the drawn graphs need coordinates. Give the small and large datasets a planar family.")
    nodes = pd.DataFrame(graph.coords.round(DECIMALS), columns=["x", "y"])
    nodes = nodes.assign(**{f"k{k}": problem.partition(k).labels for k in ks})
    return nodes, pd.DataFrame(graph.edges, columns=["source", "target"])


def _marks(count: int, indices: Any) -> Any:
    return np.isin(np.arange(count), indices).astype(int)
