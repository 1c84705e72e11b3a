"""Training runs for the priors, and their fit."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

import priors
from planar_bench.options import GROWTHS, Options
from planar_bench.paper.prior import ALPHA_OF
from workflow.steps.datasets import as_dataset


def generated_runs(scale: str, recipe: Mapping[str, Any], solver: Mapping[str, Any]) -> pd.DataFrame:
    """The runs of one scale. The suffix on its name gives it other graphs than any evaluation set's."""
    options, dataset = Options(**solver), as_dataset({**recipe, "name": f"{scale}/training"})
    runs = [priors.training_runs(name, graph, options, GROWTHS) for name, graph in dataset.graphs(options.seed)]
    return pd.concat(runs).assign(scale=scale)


def folder_runs(folder: str, solver: Mapping[str, Any]) -> pd.DataFrame:
    """The runs of the user's graphs, grouped into scales by size."""
    scales = priors.split_by_scale(priors.folder_runs(folder, Options(**solver), GROWTHS))
    return pd.concat(runs.assign(scale=scale) for scale, runs in scales.items())


def fit(parts: Sequence[pd.DataFrame]) -> dict[str, Any]:
    """The priors file, and the cross-validated predictions of the slope and of α."""
    fitted = priors.fit({str(scale): runs for scale, runs in pd.concat(parts).groupby("scale", sort=False)})
    held_out = fitted.residuals.rename(columns={"scale": "dataset", "observed": "actual"})
    scales = [scale["name"] for scale in fitted.document["scales"]]
    held_out = held_out.sort_values("dataset", key=lambda names: names.map(scales.index), kind="stable")
    columns = ["dataset", "graph", "nodes", "edges", "t", "f2", "budget", "model", "actual", "predicted"]
    on_small_path = held_out.budget < held_out.f2
    held_out["growth"] = held_out.target.map({target: growth for growth, target in ALPHA_OF.items()})
    return {
        "priors": fitted.document,
        "prior_slopes": held_out.loc[held_out.target == "slope", columns].drop(columns="budget"),
        "prior_alphas": held_out.loc[held_out.growth.notna() & on_small_path, [*columns, "growth"]],
    }
