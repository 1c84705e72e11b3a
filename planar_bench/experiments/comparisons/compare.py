"""`refined` against the partitioners and every other method, and against itself with an ingredient left out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.experiments.comparisons.ablations import ABLATIONS, BY_RECIPE
from planar_bench.experiments.comparisons.networks import packaged_network
from planar_bench.experiments.comparisons.solving import entrant_of, solved
from planar_bench.experiments.specimens import Specimen, spread
from planar_bench.experiments.tables import tidy
from planar_bench.io import read_graph

PARTITIONERS = ("metis", "kahip", "mtkahypar")
CASE = ["dataset", "graph", "percent"]
TIMES = ["seconds", "cpu_seconds", "threads"]


def compare(
    cases: Sequence[Specimen],
    graphs: Mapping[str, int],
    networks: Sequence[str],
    percents: Sequence[float],
    methods: Sequence[str],
    solver: Mapping[str, Any],
) -> dict[str, pd.DataFrame]:
    """Solve each graph and budget with each method, one solve at a time. "refined-EFFORT" picks an effort.

    Returns the `table` of answers, in which `ratio` is to the best partitioner's LCC, and their `times`.
    """
    rows, entrants = [], [entrant_of(label, solver) for label in methods]
    for case, percent, outcomes in solved(_chosen(cases, graphs, networks), percents, entrants, solver):
        for task, _, _, result, cpu_seconds in outcomes:
            answer = {"method": result.method, "budget": result.budget, "cost": result.cost, "lcc": result.lcc}
            spent = {"seconds": result.seconds, "cpu_seconds": cpu_seconds, "threads": task.entrant.threads}
            rows.append({**case.columns, "percent": percent, **answer, **spent})
    table = tidy(rows)
    peers = table.method.isin(PARTITIONERS)
    reference = table.lcc.where(peers) if peers.any() else table.lcc
    table["ratio"] = table.lcc / reference.groupby([table[name] for name in CASE]).transform("min")
    return {"table": table.drop(columns=TIMES), "times": table[[*CASE, "method", *TIMES]]}


def ablation(
    cases: Sequence[Specimen],
    graphs: Mapping[str, int],
    networks: Sequence[str],
    percents: Sequence[float],
    solver: Mapping[str, Any],
) -> pd.DataFrame:
    """Solve with each of `ABLATIONS` for the same work. `ratio` is to the whole recipe's LCC."""
    rows, whole = [], entrant_of("refined", solver)
    entrants = [
        replace(whole, label=name, function=BY_RECIPE, keywords={"recipe": recipe})
        for name, recipe in ABLATIONS.items()
    ]
    for case, percent, outcomes in solved(_chosen(cases, graphs, networks), percents, entrants, solver):
        sizes = {outcome.result.method: outcome.result.lcc for outcome in outcomes}
        where = {**case.columns, "percent": percent}
        rows += [{**where, "without": name, "lcc": lcc, "ratio": lcc / sizes["nothing"]} for name, lcc in sizes.items()]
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


def _chosen(cases: Sequence[Specimen], graphs: Mapping[str, int], networks: Sequence[str]) -> list[Specimen]:
    """The sample of the datasets, then `networks`, each a file or "PACKAGE:NAME"."""
    real = [
        Specimen("real", Path(name).name, read_graph(name) if Path(name).exists() else packaged_network(name))
        for name in networks
    ]
    return [*spread(cases, graphs), *real]
