"""Fit every model at every scale, cross-validated by graph."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planar_bench.errors import InputError
from planar_bench.paper.prior import ALPHA_OF, PRIORS_FORMAT, evaluate, predict_alpha, predict_parts
from planar_bench.storage import write_text
from priors.models import FITTED, inputs, slopes
from priors.training import FEWEST_GRAPHS

FOLDS = 5
# Far beyond what the data fix, and short of the digits in which linear algebra libraries differ.
DECIMALS = 8


class Fit(NamedTuple):
    """Fitted priors and their held-out errors.

    Attributes
    ----------
    document : the content of a priors file
    residuals : held-out predictions, with the columns scale, model, target ("alpha", "alpha_remaining", "k" or
        "slope"), graph, fold, nodes, edges, t, f2, budget, observed, predicted and residual. The residual is
        ln(predicted / observed), but predicted − observed for the slope, which only the paper's form has.
    errors : for each scale, model and target, the residuals' count, rmse and bias
    """

    document: dict[str, Any]
    residuals: pd.DataFrame
    errors: pd.DataFrame


def fit(runs: Mapping[str, pd.DataFrame]) -> Fit:
    """Fit priors. `runs` maps each scale's name to the concatenated `training_runs` of its graphs."""
    if not runs:
        raise InputError("no training runs. Give those of at least one scale.")
    table = pd.concat([_with_folds(name, rows) for name, rows in runs.items()], ignore_index=True)
    residuals = pd.concat(_held_out(table), ignore_index=True)
    residuals = residuals.sort_values(["scale", "model", "target", "graph", "budget", "observed"], ignore_index=True)
    grouped = residuals.groupby(["scale", "model", "target"])["residual"]
    errors = grouped.agg(count="size", rmse=lambda values: np.sqrt(np.mean(values**2)), bias="mean")
    scales = [_scale(name, table, errors) for name in runs]
    return Fit(_rounded({"format": PRIORS_FORMAT, "scales": scales}), residuals, errors.reset_index())


def write_priors(document: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Write the file that `--priors` takes."""
    write_text(path, json.dumps(document, indent=1, allow_nan=False) + "\n")


def _with_folds(scale: str, runs: pd.DataFrame) -> pd.DataFrame:
    """Deal the graphs to the folds in order of density, so that every fold spans the range."""
    graphs = runs.sort_values(["t", "graph"])["graph"].unique()
    if len(graphs) < FEWEST_GRAPHS:
        raise InputError(f"scale {scale} has {len(graphs)} graphs. Give at least {FEWEST_GRAPHS}, to cross-validate.")
    if not (runs["target"] == "alpha").any():
        raise InputError(f"scale {scale} has no runs with the growth rule 'degree'. Add it to `growths`.")
    fold = {name: place % FOLDS for place, name in enumerate(graphs)}
    ordered = runs.sort_values(["target", "t", "graph", "budget", "value"])
    return ordered.assign(scale=scale, fold=ordered["graph"].map(fold))


def _held_out(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for (scale, fold), held in table.groupby(["scale", "fold"]):
        training = table[table["fold"] != fold]
        for name, fit_model in FITTED.items():
            model = fit_model(training[training["scale"] == scale], training)
            alphas = {key: partial(predict_alpha, growth=growth) for growth, key in ALPHA_OF.items() if key in model}
            predictors: dict[str, Callable[..., Any]] = {**alphas, "k": predict_parts}
            for target, predict in predictors.items():
                rows = held[held["target"] == target]
                predicted = predict(model, *inputs(rows))
                predicted = np.maximum(predicted, 2) if target == "k" else predicted
                yield _residuals(name, rows, predicted, np.log(predicted / rows["value"]))
            if "slope" in model:
                rows = slopes(held)
                predicted = evaluate(model["slope"], *inputs(rows))
                yield _residuals(name, rows, predicted, predicted - rows["value"])


def _residuals(model: str, rows: pd.DataFrame, predicted: Any, residual: Any) -> pd.DataFrame:
    columns = ["scale", "model", "target", "graph", "fold", "nodes", "edges", "t", "f2", "budget"]
    return rows.assign(model=model)[columns].assign(observed=rows["value"], predicted=predicted, residual=residual)


def _scale(name: str, table: pd.DataFrame, errors: pd.DataFrame) -> dict[str, Any]:
    rows = table[table["scale"] == name]
    graphs = rows.drop_duplicates("graph")
    return {
        "name": name,
        "nodes": round(float(np.exp(np.log(graphs["nodes"]).mean()))),
        "graphs": len(graphs),
        "range": {column: rows[column].agg(["min", "max"]).tolist() for column in ("nodes", "edges", "t", "budget")},
        "models": {
            model: {**fit_model(rows, table), "held_out_rmse": errors.loc[(name, model), "rmse"].to_dict()}
            for model, fit_model in FITTED.items()
        },
    }


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return round(value, DECIMALS) + 0.0 if isinstance(value, float) else value
