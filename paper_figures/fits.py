"""The priors, on graphs that they were not fitted to."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paper_figures.common import GREY, dataset_title, log_axes, panels, series, shared_legend, three_densities
from planar_bench.paper.prior import choose_prior

SCALES = ("small", "large")


def prior_fits(slopes: pd.DataFrame, alphas: pd.DataFrame) -> Figure:
    """The paper's s(t) and g_θ, each above its residuals."""
    figure, (slope, alpha, slope_error, alpha_error) = panels(4, 2, 2.5)
    for index, dataset in enumerate(slopes.dataset.unique()):
        dots = {"linestyle": "", "markersize": 3, "alpha": 0.6, "markeredgewidth": 0, **series(index)}
        rows = slopes[(slopes.dataset == dataset) & (slopes.model == "paper")].sort_values("t")
        slope.plot(rows.t, rows.actual, label=dataset_title(rows), **dots)
        slope.plot(rows.groupby("t").predicted.mean(), color=dots["color"], linewidth=1)
        slope_error.plot(rows.t, rows.predicted - rows.actual, **dots)
        rows = alphas[(alphas.dataset == dataset) & (alphas.model == "paper")]
        alpha.plot(rows.predicted, rows.actual, **dots)
        alpha_error.plot(rows.predicted, rows.predicted / rows.actual, **dots)
    ends = [alphas.actual.min(), 1]
    alpha.plot(ends, ends, color=GREY, linewidth=1)
    slope.set(title=r"$s(t) = c_0 \ln t + c_1$", ylabel="Edges for each further part")
    alpha.set(title=r"$\hat\alpha = g_\theta(\mathrm{cut}, t, |F^{(2)}|)$", ylabel=r"Best $\alpha$")
    slope_error.set(xlabel="Density t", ylabel="Predicted − measured")
    alpha_error.set(xlabel=r"Predicted $\hat\alpha$", ylabel="Predicted ÷ measured")
    for fit, error, exact in ((slope, slope_error, 0), (alpha, alpha_error, 1)):
        error.sharex(fit)
        error.axhline(exact, color=GREY, linewidth=1)
    slope.locator_params(axis="x", nbins=5)
    for ax in (alpha, alpha_error):
        log_axes(ax, "xy")
    shared_legend(figure, [slope])
    return figure


def cut_growth(sweep: pd.DataFrame, priors: Mapping[str, Any]) -> Figure:
    """|F(k)| beside the line that the paper's prior draws through |F(2)|."""
    figure, axes = panels(len(SCALES), 2, 2.9)
    for ax, dataset in zip(axes, SCALES, strict=True):
        runs = sweep[sweep.dataset == dataset]
        nodes = runs.nodes.iloc[0]
        prior = choose_prior(priors, "paper", nodes)
        for index, rows in enumerate(three_densities(runs)):
            cut, edges, style = rows.groupby("k").cut.mean(), rows.edges.iloc[0], series(index)
            ax.plot(cut, label=f"{edges:,} edges", markersize=3, **style)
            slope = 1 / (prior.parts(nodes, edges, 1, 2) - 2)  # One edge beyond |F(2)| buys 1 / s(t) parts.
            ax.plot(cut.index, cut[2] + slope * (cut.index - 2), "--", color=style["color"], linewidth=1)
        ax.plot([], [], "--", color=GREY, linewidth=1, label="linear prior")
        ax.set(title=dataset_title(runs), xlabel="Parts k", ylabel="Edges cut, |F(k)|", ylim=(0, None))
        ax.legend(fontsize=8)
    return figure


def prior_models(checks: pd.DataFrame, alphas: pd.DataFrame) -> Figure:
    """The models by their errors, and by the LCC that they lead to."""
    figure, (parts, alpha, lcc) = panels(3, 3, 3.2)
    titles = {name: dataset_title(rows).replace(", ", "\n") for name, rows in checks.groupby("dataset", sort=False)}
    large = checks[checks.path == "large-budget"]
    _dots(parts, large, (large.k_hat / large.best_k - 1).abs(), titles)
    _dots(alpha, alphas, (alphas.predicted / alphas.actual - 1).abs(), titles)
    _dots(lcc, large, large.lcc / large.best_lcc, titles)
    parts.set(title=r"Error of $\hat k$", xlabel="Relative to the best k", xlim=(0, None))
    alpha.set(title=r"Error of $\hat\alpha$", xlabel=r"Relative to the best $\alpha$", xlim=(0, None))
    lcc.set(title="Final LCC", xlabel="÷ LCC at the best k")
    lcc.axvline(1, color=GREY, linewidth=1)
    parts.set_yticklabels(titles.values(), parse_math=False)
    shared_legend(figure, [parts])
    return figure


def _dots(ax: Axes, rows: pd.DataFrame, values: pd.Series, titles: dict[str, str]) -> None:
    """The mean of `values` over graphs, with its standard error, for each model and dataset."""
    by_graph = values.groupby([rows.model, rows.dataset, rows.graph], sort=False).mean()
    models = rows.model.unique()
    for index, model in enumerate(models):
        summary = by_graph[model].groupby("dataset").agg(["mean", "sem"]).reindex(list(titles))
        heights = np.arange(len(titles)) + 0.6 * ((index + 0.5) / len(models) - 0.5)
        ax.errorbar(summary["mean"], heights, xerr=summary["sem"].fillna(0), linestyle="", label=model, **series(index))
    ax.set_yticks(range(len(titles)), [""] * len(titles))
    ax.set_ylim(len(titles) - 0.5, -0.5)
