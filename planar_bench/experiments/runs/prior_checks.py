"""Each prior model's answer, beside the answer of a search over every k."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.experiments.cases import Case, logged, spread
from planar_bench.experiments.tables import tidy
from planar_bench.options import Options
from planar_bench.paper import Solver, Subproblem
from planar_bench.paper.prior import load_prior
from planar_bench.result import score
from planar_bench.units import parse_amount

# The cheapest cut rises with k, but for noise of a few steps. The search ends after this many in a row cost too much.
K_BATCH = 16


def check_priors(
    cases: Sequence[Case], graphs: Mapping[str, int], percents: Sequence[float], priors: Path, solver: Mapping[str, Any]
) -> pd.DataFrame:
    """A row for each graph, budget and model. All use the same trees, so only the choice of k differs."""
    models, rows = json.loads(priors.read_bytes())["scales"][0]["models"], []
    for case in logged(spread(cases, graphs)):
        problem = Solver(case.graph, Options(**solver), quiet=True)
        fitted = {model: load_prior(priors, model, case.graph.n) for model in models}
        for percent in percents:
            budget = parse_amount(f"{percent}%", case.graph.m, 1, "budget")
            best = problem.best(affordable_ks(problem, budget), budget)
            ideal = {"best_k": best and best.k, "best_lcc": best and best.lcc}
            for model, prior in fitted.items():
                result = score(case.graph, problem.solve(budget, prior), budget, "paper")
                facts = {name: result.details.get(name) for name in ("path", "k_hat", "k", "searched_downwards")}
                answer = {"percent": percent, "budget": budget, "model": model, "cost": result.cost, "lcc": result.lcc}
                rows.append({**case.columns, **answer, **facts, **ideal})
    return tidy(rows)


def affordable_ks(problem: Subproblem, budget: int) -> range:
    """Every k from 2, until a whole batch of them has no trial within `budget`."""
    end = 2
    while end <= problem.graph.n:
        batch = range(end, min(end + K_BATCH, problem.graph.n + 1))
        end = batch.stop
        if np.min(problem.trials(batch).cut) > budget:
            break
    return range(2, end)
