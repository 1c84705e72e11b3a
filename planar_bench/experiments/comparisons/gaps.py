"""How far each method's answer is from a proved lower bound."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.bounds import lower_bound
from planar_bench.errors import InputError
from planar_bench.experiments.comparisons.solving import entrant_of, solved
from planar_bench.experiments.specimens import Specimen
from planar_bench.experiments.tables import tidy
from planar_bench.options import Options
from planar_bench.problem.units import from_units


def gaps(
    cases: Sequence[Specimen], percents: Sequence[float], methods: Sequence[str], solver: Mapping[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Run `methods` on each graph and budget, and prove one bound for all of them, from the best of their answers.

    Parameters
    ----------
    percents : budgets, as percentages of the total cost
    solver : fields of `Options`, for the methods and the bound

    Returns
    -------
    table : a row for each graph, budget and method. `ratio` is `lcc` ÷ `bound`, `optimal` says that they are equal,
        and `attained` that the bound is known to be the optimum, whether or not a method found it.
    timing : a row for each graph and budget, with the bound's `seconds`
    """
    if not methods:
        raise InputError("no methods to compare with the bound. Name at least one.")
    rows, times, entrants = [], [], [entrant_of(method, solver) for method in methods]
    for case, percent, outcomes in solved(cases, percents, entrants, solver):
        results = [outcome.result for outcome in outcomes]
        options, best = Options(**solver), min(results, key=lambda result: result.lcc)
        budget = outcomes[0].task.case.budget
        assert budget is not None
        proof = lower_bound(case.graph, budget, best.labels, options)
        if options.monitor.interrupted:
            raise KeyboardInterrupt
        where = {**case.columns, "percent": percent, "budget": best.budget}
        times.append({**where, "seconds": options.monitor.seconds})
        bound = from_units(proof.value, case.graph.weight_scale)
        facts = {"bound": bound, "argument": proof.details["argument"], "attained": proof.details["attained"]}
        for result in results:
            ratio = result.lcc / bound if bound else 1.0
            answer = {"method": result.method, "cost": result.cost, "lcc": result.lcc}
            rows.append({**where, **answer, **facts, "ratio": ratio, "optimal": result.lcc == bound})
    return tidy(rows), tidy(times)


def gap_summary(table: pd.DataFrame) -> pd.DataFrame:
    """For each dataset and method in a table from `gaps`: the geometric mean and worst ratio, and the share optimal."""
    return tidy(
        {
            "dataset": dataset,
            "method": method,
            "cases": len(rows),
            "mean_ratio": float(np.exp(np.log(rows.ratio.to_numpy(float)).mean())),
            "worst_ratio": float(rows.ratio.max()),
            "share_optimal": float(rows.optimal.mean()),
        }
        for (dataset, method), rows in table.groupby(["dataset", "method"], sort=False)
    )
