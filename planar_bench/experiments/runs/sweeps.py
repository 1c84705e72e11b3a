"""The paper's method over k, over budgets, and over its settings m and Δ."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from planar_bench.api import curve
from planar_bench.experiments.cases import Case, logged, spread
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


def solve_percents(case: Case, percents: Sequence[float], **settings: Any) -> list[tuple[float, Result]]:
    """Each budget, as a percentage of the total cost, with its answer."""
    return list(zip(percents, curve(case.graph, [f"{percent}%" for percent in percents], **settings), strict=True))


def k_sweep(cases: Sequence[Case], ks: Sequence[int], seeds: int, solver: Mapping[str, Any]) -> pd.DataFrame:
    """The winning trial for each graph, k and seed. `solver` holds fields of `Options`."""
    options = Options(**solver)
    runs = [(case, seed) for case in cases for seed in range(options.seed, options.seed + seeds)]

    def winners(run: tuple[Case, int]) -> list[dict[str, Any]]:
        case, seed = run
        possible = [k for k in sorted({2, *ks}) if k <= case.graph.n]
        trials = Subproblem(case.graph, replace(options, seed=seed)).trials(possible)
        best = (min(zip(*each, strict=True)) for each in zip(trials.lcc.T.tolist(), trials.cut.T.tolist(), strict=True))
        return [
            {**case.columns, "seed": seed, "k": k, "cut": cut, "lcc": lcc}
            for k, (lcc, cut) in zip(possible, best, strict=True)
        ]

    return _table(winners, runs, [case for case, _ in runs], options)


def budget_sweep(
    cases: Sequence[Case], percents: Sequence[float], priors: Path, solver: Mapping[str, Any]
) -> pd.DataFrame:
    """Algorithm 2 for each graph and budget, with the path that it took."""

    def answers(case: Case) -> list[dict[str, Any]]:
        return [
            {**case.columns, **scores(percent, result), **{name: result.details.get(name) for name in _PATH_DETAILS}}
            for percent, result in solve_percents(case, percents, method="paper", priors=priors, **solver)
        ]

    return _table(answers, cases, cases, Options(**solver))


def _table(
    rows: Callable[[Any], list[dict[str, Any]]], runs: Sequence[Any], cases: Sequence[Case], options: Options
) -> pd.DataFrame:
    """The rows of all `runs`, each of which is on its entry of `cases`."""
    batched = in_batches(rows, runs, [case.graph for case in cases], options)
    return tidy(row for each, _ in zip(batched, logged(cases), strict=True) for row in each)


def settings_sweep(
    cases: Sequence[Case],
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
        {**case.columns, "setting": name, "value": value, "percent": percent, "cost": result.cost, "lcc": result.lcc}
        for case in logged(spread(cases, graphs))
        for name, value in changes
        for percent, result in solve_percents(case, percents, method="paper", priors=priors, **{**solver, name: value})
    )
