"""`refined` against the partitioners and every other method, and against itself with an ingredient left out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.benchmark import Case, Run, own_suite, run_suite
from planar_bench.benchmark.comparing.comparison import compare_runs
from planar_bench.benchmark.comparing.files import write_comparison
from planar_bench.benchmark.running.attempts import OK
from planar_bench.errors import InputError
from planar_bench.experiments.comparisons.ablations import ABLATIONS, BY_RECIPE
from planar_bench.experiments.comparisons.networks import packaged_network
from planar_bench.experiments.comparisons.solving import entrant_of, solved
from planar_bench.experiments.specimens import Specimen, spread
from planar_bench.experiments.tables import tidy
from planar_bench.io import read_graph
from planar_bench.problem.result import Removal, score

PARTITIONERS = ("metis", "kahip", "mtkahypar")
CASE = ["dataset", "graph", "percent"]
TIMES = ["seconds", "cpu_seconds", "threads"]
# In effect no time limit: a week for each case.
LONGEST = 7 * 24 * 3600


def compare(
    cases: Sequence[Specimen],
    graphs: Mapping[str, int],
    networks: Sequence[str],
    percents: Sequence[float],
    methods: Sequence[str],
    solver: Mapping[str, Any],
    folder: str,
) -> dict[str, pd.DataFrame]:
    """Do what `planar-bench bench` and `planar-bench compare` do, in `folder`, with the graphs as a suite.

    Also returns the `table` of answers, in which `ratio` is to the best partitioner's LCC, and their `times`.
    """
    asked = [
        (of, percent, Case.of(of.graph, f"{percent}%", f"{of.dataset}_{of.name}", of.dataset))
        for of in _chosen(cases, graphs, networks)
        for percent in percents
    ]
    suite, seed = own_suite("compare", list({case.name: case for *_, case in asked}.values())), solver.get("seed", 0)
    runs = {
        label: run_suite(entrant_of(label, solver), suite, 1, LONGEST, folder=Path(folder, "runs"), first_seed=seed)
        for label in methods
    }
    write_comparison(compare_runs(runs), Path(folder))
    table = tidy(
        {**of.columns, "percent": percent, **_answer(case, run)} for of, percent, case in asked for run in runs.values()
    )
    peers = table.method.isin(PARTITIONERS)
    reference = table.lcc.where(peers) if peers.any() else table.lcc
    table["ratio"] = table.lcc / reference.groupby([table[name] for name in CASE]).transform("min")
    return {"table": table.drop(columns=TIMES), "times": table[[*CASE, "method", *TIMES]]}


def _answer(case: Case, run: Run) -> dict[str, Any]:
    (row,) = (row for row in run.rows if row.case == case.name)
    if row.status != OK:
        raise InputError(f"method {run.entrant} failed on {case.instance}: {row.reason}")
    result = score(case.graph, Removal(case.question.unpack(row.removed)), case.budget or 0, run.entrant)
    figures = {name: getattr(result, name) for name in ("method", "budget", "cost", "lcc")}
    return {**figures, "seconds": row.seconds, "cpu_seconds": row.cpu_seconds, "threads": run.threads}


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
