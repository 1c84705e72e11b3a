"""`refined` against the partitioners and every other method, and against itself with an ingredient left out."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.api import dismantle
from planar_bench.experiments.cases import Case, logged, spread
from planar_bench.experiments.comparisons.networks import packaged_network
from planar_bench.experiments.tables import tidy
from planar_bench.io import read_graph
from planar_bench.options import EFFORTS, Options
from planar_bench.refined.recipe import Recipe
from planar_bench.refined.solver import sweep
from planar_bench.result import score
from planar_bench.units import parse_amount

PARTITIONERS = ("metis", "kahip", "mtkahypar")
CASE = ["dataset", "graph", "percent"]

ABLATIONS: dict[str, Recipe] = {
    "nothing": Recipe(),
    "annealing (moves never go uphill)": Recipe(hot=1e-3, hottest=1e-3, cold=1e-3),
    "the soft cap (excess is always dear)": Recipe(first_price=1e4, last_price=1e4),
    "moves of clusters": Recipe(coarse_moves=False),
    "a price for each part": Recipe(price_step=0.0),
    "narrow windows": Recipe(fewest_parts=10**6, most_parts=10**6),
}


def compare(
    cases: Sequence[Case],
    graphs: Mapping[str, int],
    networks: Sequence[str],
    percents: Sequence[float],
    methods: Sequence[str],
    solver: Mapping[str, Any],
) -> dict[str, pd.DataFrame]:
    """Solve each graph and budget with each method, one solve at a time. "refined-EFFORT" picks an effort.

    Returns the `table` of answers, in which `ratio` is to the best partitioner's LCC, and their `times`.
    """
    rows = []
    for case in logged(_chosen(cases, graphs, networks)):
        for percent in percents:
            for label in methods:
                effort = label.removeprefix("refined-")
                choice: dict[str, Any] = {"effort": effort} if effort in EFFORTS else {"method": label}
                result = dismantle(case.graph, f"{percent}%", **choice, **solver)
                answer = {"budget": result.budget, "cost": result.cost, "lcc": result.lcc, "seconds": result.seconds}
                rows.append({**case.columns, "percent": percent, "method": label, **answer})
    table = tidy(rows)
    peers = table.method.isin(PARTITIONERS)
    reference = table.lcc.where(peers) if peers.any() else table.lcc
    table["ratio"] = table.lcc / reference.groupby([table[name] for name in CASE]).transform("min")
    return {"table": table.drop(columns="seconds"), "times": table[[*CASE, "method", "seconds"]]}


def ablation(
    cases: Sequence[Case],
    graphs: Mapping[str, int],
    networks: Sequence[str],
    percents: Sequence[float],
    solver: Mapping[str, Any],
) -> pd.DataFrame:
    """Solve with each of `ABLATIONS` for the same work. `ratio` is to the whole recipe's LCC."""
    rows = []
    for case in logged(_chosen(cases, graphs, networks)):
        graph = case.graph
        for percent in percents:
            budget = parse_amount(f"{percent}%", graph.total_cost, graph.cost_scale, "budget")
            sizes = {
                name: score(graph, sweep(graph, [budget], Options(**solver), recipe)[0], budget, "refined").lcc
                for name, recipe in ABLATIONS.items()
            }
            where = {**case.columns, "percent": percent}
            rows += [
                {**where, "without": name, "lcc": lcc, "ratio": lcc / sizes["nothing"]} for name, lcc in sizes.items()
            ]
    return tidy(rows)


def standings(table: pd.DataFrame, by: str) -> pd.DataFrame:
    """For each value of the column `by`: the geometric mean and the worst of `ratio`, and its wins, ties and losses."""
    ratios = table.ratio.astype(float).groupby(table[by], sort=False)
    return ratios.agg(
        mean=geometric_mean,
        worst="max",
        ahead=lambda ratio: (ratio < 1).sum(),
        level=lambda ratio: (ratio == 1).sum(),
        behind=lambda ratio: (ratio > 1).sum(),
    )


def geometric_mean(values: pd.Series) -> float:
    return float(np.exp(np.log(values.to_numpy(float)).mean()))


def _chosen(cases: Sequence[Case], graphs: Mapping[str, int], networks: Sequence[str]) -> list[Case]:
    """The sample of the datasets, then `networks`, each a file or "PACKAGE:NAME"."""
    real = [
        Case("real", Path(name).name, read_graph(name) if Path(name).exists() else packaged_network(name))
        for name in networks
    ]
    return [*spread(cases, graphs), *real]
