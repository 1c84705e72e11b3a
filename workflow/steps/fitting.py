"""Training runs for the priors, and their fit."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import priors
from planar_bench.options import GROWTHS, Options
from planar_bench.paper.prior import ALPHA_OF
from planar_bench.storage import write_text
from workflow.steps.datasets import as_dataset


def generated_runs(
    scale: str, recipe: Mapping[str, Any], solver: Mapping[str, Any], growths: Sequence[str] = GROWTHS
) -> pd.DataFrame:
    """The runs of one scale. The suffix on its name gives it other graphs than any evaluation set's."""
    options, dataset = Options(**solver), as_dataset({**recipe, "name": f"{scale}/training"})
    runs = [priors.training_runs(name, graph, options, growths) for name, graph in dataset.graphs(options.seed)]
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


def describe(priors: Path, prior_slopes: pd.DataFrame, prior_alphas: pd.DataFrame, folder: str) -> str:
    """Write the coefficients, the errors and a figure of a fit, beside the shipped priors'. Return the text."""
    from paper_figures.fits import refit
    from planar_bench.experiments.publishing.refit import beside_shipped, refit_text
    from planar_bench.present.plot import save_figure, styled

    slopes, alphas = beside_shipped(prior_slopes, prior_alphas)
    text, summary, picture = refit_text(priors, slopes, alphas), Path(folder, "summary.txt"), Path(folder, "refit.png")
    write_text(summary, text)
    with styled():
        save_figure(refit(slopes, alphas), picture)
    return f"{text}\nThis is in {summary}, with a figure in {picture}. Use the fit with --priors {priors}"
