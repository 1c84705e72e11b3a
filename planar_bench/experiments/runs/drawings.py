"""The partitions that the figures draw, as tables of nodes and of edges."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.api import dismantle
from planar_bench.errors import InputError
from planar_bench.experiments.claims.statements import CLAIMED_PERCENTS
from planar_bench.experiments.specimens import Specimen, with_edges
from planar_bench.experiments.tables import stack, tidy
from planar_bench.options import GROWTHS, Options
from planar_bench.paper import Solver
from planar_bench.problem.graph import Graph

# Finer than a printed dot, for points in the unit square.
DECIMALS = 4
PAIR = ("paper", "refined")


def small_graph(
    specimens: Sequence[Specimen],
    edges: int,
    ks: Sequence[int],
    budget_of_f2: float,
    priors: Path,
    solver: Mapping[str, Any],
) -> dict[str, pd.DataFrame]:
    """The bisection and its tree, the stages of the small-budget path, and a partition for each of `ks`."""
    graph = with_edges(specimens, specimens[0].dataset, edges).graph
    problem = Solver(graph, Options(priors=priors, **solver))
    nodes, links = _partitions(problem, [2, *ks])
    budget = int(budget_of_f2 * problem.f2)
    links["tree"] = _marks(graph.m, problem.tree(problem.partition(2).trial))
    for growth, suffix in zip(GROWTHS, ("", "_remaining"), strict=True):
        stages = problem.reading(growth=growth).small_budget(budget)
        if stages is None:
            raise InputError(f"a budget of {budget} detaches nothing. Raise drawings.small.budget_of_f2 in the config.")
        nodes[f"subgraph{suffix}"] = _marks(graph.n, stages.nodes)
        nodes[f"detached{suffix}"] = _marks(graph.n, stages.detached)
        links[f"subgraph_tree{suffix}"] = _marks(graph.m, stages.tree)
    return {"nodes": nodes, "edges": links, "budget": pd.DataFrame({"budget": [budget]})}


def large_graph(
    specimens: Sequence[Specimen], edges: int, ks: Sequence[int], solver: Mapping[str, Any]
) -> dict[str, pd.DataFrame]:
    """A partition for each of `ks`."""
    nodes, links = _partitions(Solver(with_edges(specimens, specimens[0].dataset, edges).graph, Options(**solver)), ks)
    return {"nodes": nodes, "edges": links}


def median_cases(
    specimens: Sequence[Specimen],
    methods: pd.DataFrame,
    chosen: Mapping[str, Any],
    priors: Path,
    solver: Mapping[str, Any],
) -> dict[str, pd.DataFrame]:
    """For each dataset, the answers of `paper` and `refined` in the case whose ratio of LCCs is the median.

    Only the paper's budgets count, and of those the large-budget path, on which our growth rule plays no part. The case
    is solved again alone, where the comparison ran `refined` through all budgets, so its ratio can differ a little.

    `chosen` has the `edges` and `percent` of the drawn graph of each dataset. They are used where `percent` is set,
    and `edges` also where the comparison lacks one of the two methods.
    """
    methods = methods[methods.percent.between(*CLAIMED_PERCENTS)]
    by_method = methods.pivot_table(index=["dataset", "graph", "percent", "budget"], columns="method", values="lcc")
    pairs = by_method.reindex(columns=PAIR).astype(float)
    ratios = (pairs.paper / pairs.refined).dropna().sort_values(kind="stable").reset_index(name="ratio")
    nodes, links, facts = [], [], []
    for dataset, drawn in chosen.items():
        own, members = ratios[ratios.dataset == dataset], {one.name: one for one in specimens if one.dataset == dataset}
        f2 = {name: Solver(members[name].graph, Options(**solver)).f2 for name in own.graph.unique()}
        own = own[own.budget >= own.graph.map(f2)]
        specimen, percent = with_edges(specimens, dataset, drawn["edges"]), drawn.get("percent") or CLAIMED_PERCENTS[0]
        middle = own.iloc[(len(own) - 1) // 2] if len(own) and not drawn.get("percent") else None
        if middle is not None:
            specimen, percent = members[middle.graph], middle.percent
        answers = {
            name: dismantle(specimen.graph, f"{percent}%", method=name, priors=priors, **solver) for name in PAIR
        }
        points, ends = _tables(specimen.graph)
        nodes.append(points.assign(dataset=dataset, **{name: answer.labels for name, answer in answers.items()}))
        links.append(ends.assign(dataset=dataset))
        facts.append(
            {**specimen.columns, "percent": percent, "budget": answers["paper"].budget, "median": middle is not None}
            | {"ratio": None if middle is None else middle.ratio, "cases": len(own)}
            | {"least": own.ratio.min(), "most": own.ratio.max()}
        )
    return {"nodes": stack(nodes), "edges": stack(links), "facts": tidy(facts)}


def _partitions(problem: Solver, ks: Sequence[int]) -> tuple[pd.DataFrame, pd.DataFrame]:
    nodes, links = _tables(problem.graph)
    return nodes.assign(**{f"k{k}": problem.partition(k).labels for k in ks}), links


def _tables(graph: Graph) -> tuple[pd.DataFrame, pd.DataFrame]:
    if graph.coords is None:
        raise InputError("the drawn graphs need coordinates. Give the small and large datasets a planar family.")
    nodes = pd.DataFrame(graph.coords.round(DECIMALS), columns=["x", "y"])
    return nodes, pd.DataFrame(graph.edges, columns=["source", "target"])


def _marks(count: int, indices: Any) -> Any:
    return np.isin(np.arange(count), indices).astype(int)
