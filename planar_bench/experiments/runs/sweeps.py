"""The paper's method over k, over budgets, and over its settings m and Δ."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from planar_bench.api import curve
from planar_bench.experiments.specimens import Specimen, logged, spread
from planar_bench.experiments.tables import tidy
from planar_bench.options import Options
from planar_bench.paper import Subproblem
from planar_bench.paper.placement import in_batches
from planar_bench.problem.result import Result

_PATH_DETAILS = ("path", "f2", "alpha_hat", "alpha", "k_hat", "k", "searched_downwards", "winning_seed")


def scores(percent: float, result: Result) -> dict[str, Any]:
    """The columns of one answer, for a budget of `percent` of the total cost."""
    figures = ("budget", "cost", "lcc", "lcc_ratio", "efficiency", "components", "mean_component", "entropy")
    return {"percent": percent, **{name: getattr(result, name) for name in figures}}


def solve_percents(specimen: Specimen, percents: Sequence[float], **settings: Any) -> list[tuple[float, Result]]:
    """Each budget, as a percentage of the total cost, with its answer."""
    return list(zip(percents, curve(specimen.graph, [f"{percent}%" for percent in percents], **settings), strict=True))


def k_sweep(specimens: Sequence[Specimen], ks: Sequence[int], seeds: int, solver: Mapping[str, Any]) -> pd.DataFrame:
    """The winning trial for each graph, k and seed. `solver` holds fields of `Options`."""
    options = Options(**solver)
    runs = [(specimen, seed) for specimen in specimens for seed in range(options.seed, options.seed + seeds)]

    def winners(run: tuple[Specimen, int]) -> list[dict[str, Any]]:
        specimen, seed = run
        possible = [k for k in sorted({2, *ks}) if k <= specimen.graph.n]
        trials = Subproblem(specimen.graph, replace(options, seed=seed)).trials(possible)
        best = (min(zip(*each, strict=True)) for each in zip(trials.lcc.T.tolist(), trials.cut.T.tolist(), strict=True))
        return [
            {**specimen.columns, "seed": seed, "k": k, "cut": cut, "lcc": lcc}
            for k, (lcc, cut) in zip(possible, best, strict=True)
        ]

    return _table(winners, runs, [specimen for specimen, _ in runs], options)


def budget_sweep(
    specimens: Sequence[Specimen],
    percents: Sequence[float],
    priors: Path,
    solver: Mapping[str, Any],
    graphs: int | None = None,
) -> pd.DataFrame:
    """Algorithm 2 at each budget, with the path that it took, on all graphs or on that many `graphs` of one dataset."""
    specimens = spread(specimens, {specimens[0].dataset: graphs}) if graphs else specimens

    def answers(specimen: Specimen) -> list[dict[str, Any]]:
        return [
            {
                **specimen.columns,
                **scores(percent, result),
                **{name: result.details.get(name) for name in _PATH_DETAILS},
            }
            for percent, result in solve_percents(specimen, percents, method="paper", priors=priors, **solver)
        ]

    return _table(answers, specimens, specimens, Options(**solver))


def _table(
    rows: Callable[[Any], list[dict[str, Any]]], runs: Sequence[Any], specimens: Sequence[Specimen], options: Options
) -> pd.DataFrame:
    """The rows of all `runs`, each of which is on its entry of `specimens`."""
    batched = in_batches(rows, runs, [specimen.graph for specimen in specimens], options)
    return tidy(row for each, _ in zip(batched, logged(specimens), strict=True) for row in each)


def settings_sweep(
    specimens: Sequence[Specimen],
    graphs: Mapping[str, int],
    percents: Sequence[float],
    trees: Sequence[int],
    window: Sequence[int],
    priors: Path,
    solver: Mapping[str, Any],
) -> pd.DataFrame:
    """The LCC as one of `trees` and `window` varies, and the other stays as in `solver`."""
    changes = [("trees", value) for value in trees] + [("window", value) for value in window]
    return tidy(
        {
            **specimen.columns,
            "setting": name,
            "value": value,
            "percent": percent,
            "cost": result.cost,
            "lcc": result.lcc,
        }
        for specimen in logged(spread(specimens, graphs))
        for name, value in changes
        for percent, result in solve_percents(
            specimen, percents, method="paper", priors=priors, **{**solver, name: value}
        )
    )
