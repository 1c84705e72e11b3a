"""The priors, on graphs that they were not fitted to."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paper_figures.common import GREY, WIDTH, dataset_title, log_axes, panels, series, shared_legend, three_densities
from planar_bench.experiments.claims.statements import CLAIMED_PERCENTS
from planar_bench.paper.prior import choose_prior

SCALES = ("small", "large")


def prior_fits(slopes: pd.DataFrame, alphas: pd.DataFrame, priors: Mapping[str, Any]) -> Figure:
    """The paper's s(t), and its g_θ for each growth rule, each above its held-out residuals."""
    rules = _by_growth(alphas[alphas.model == "paper"])
    count = 1 + len(rules)
    figure, axes = panels(2 * count, count, 2.4)
    slope, slope_error = axes[0], axes[count]
    for index, dataset in enumerate(slopes.dataset.unique()):
        dots = {"linestyle": "", "markersize": 3, "alpha": 0.6, "markeredgewidth": 0, **series(index)}
        rows = slopes[(slopes.dataset == dataset) & (slopes.model == "paper")]
        slope.plot(rows.t, rows.actual, label=dataset_title(rows), **dots)
        fitted = choose_prior(priors, "paper", rows.nodes.iloc[0]).regressions["slope"]
        t = np.linspace(rows.t.min(), rows.t.max())
        slope.plot(t, fitted["coefficients"][0] * np.log(t) + fitted["intercept"], color=dots["color"], linewidth=1)
        slope_error.plot(rows.t, rows.predicted - rows.actual, **dots)
        for column, table in enumerate(rules.values(), 1):
            rows = table[table.dataset == dataset]
            axes[column].plot(rows.predicted, rows.actual, **dots)
            axes[count + column].plot(rows.predicted, rows.predicted / rows.actual, **dots)
    slope.set(title=r"$s(t) = c_0 \ln t + c_1$", ylabel="Edges for each further part")
    slope_error.set(xlabel="Density t", ylabel="Predicted − measured")
    for column, growth in enumerate(rules, 1):
        ends = [alphas.actual.min(), 1]
        axes[column].plot(ends, ends, color=GREY, linewidth=1)
        axes[column].set(title=rf"$g_\theta$, growth {growth}", ylabel=r"Best $\alpha$")
        axes[count + column].set(xlabel=r"Predicted $\hat\alpha$", ylabel="Predicted ÷ best")
    for column in range(count):
        fit, error = axes[column], axes[count + column]
        error.sharex(fit)
        error.axhline(1 if column else 0, color=GREY, linewidth=1)
        for ax in (fit, error) if column else ():
            log_axes(ax, "xy")
    slope.locator_params(axis="x", nbins=4)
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
            outside = ~(100 * cut / edges).between(*CLAIMED_PERCENTS)
            ax.plot(cut[outside], linestyle="", markersize=3, markerfacecolor="white", markeredgewidth=0.6, **style)
            slope = 1 / (prior.parts(nodes, edges, 1, 2) - 2)  # One edge beyond |F(2)| buys 1 / s(t) parts.
            ax.plot(cut.index, cut[2] + slope * (cut.index - 2), "--", color=style["color"], linewidth=1)
        ax.plot([], [], "--", color=GREY, linewidth=1, label="linear prior")
        ax.plot([], [], "o", color=GREY, markersize=3, markerfacecolor="white", label="not 5% to 20%")
        ax.set(title=dataset_title(runs), xlabel="Parts k", ylabel="Edges cut, |F(k)|", ylim=(0, None))
        ax.legend(fontsize=8)
    return figure


def prior_models(checks: pd.DataFrame, alphas: pd.DataFrame) -> Figure:
    """The models by their errors, and by the LCC that they lead to. α̂ is measured on the training scales alone."""
    titles = {name: dataset_title(rows).replace(", ", "\n") for name, rows in checks.groupby("dataset", sort=False)}
    large, models, rules = checks[checks.path == "large-budget"], list(checks.model.unique()), _by_growth(alphas)
    scales = {name: titles.get(name, name) for name in alphas.dataset.unique()}
    figure = Figure(figsize=(WIDTH, 2 + 0.55 * (len(titles) + len(scales))))
    lower: list[Any] = [*rules, *rules][:2]
    axes = figure.subplot_mosaic([["parts", "lcc"], lower], height_ratios=[len(titles), len(scales)])
    _dots(axes["parts"], large, (large.k_hat / large.best_k - 1).abs(), titles, models)
    axes["parts"].set(title=r"Error of $\hat k$", xlabel="Relative to the best k", xlim=(0, None))
    _dots(axes["lcc"], large, large.lcc / large.best_lcc, titles, models)
    axes["lcc"].set(title="Final LCC", xlabel="÷ LCC at the best k")
    axes["lcc"].axvline(1, color=GREY, linewidth=1)
    for growth, rows in rules.items():
        _dots(axes[growth], rows, (rows.predicted / rows.actual - 1).abs(), scales, models)
        axes[growth].set(title=rf"Error of $\hat\alpha$, growth {growth}", xlabel=r"Relative to the best $\alpha$")
        axes[growth].set_xlim(0, None)
    axes["parts"].set_yticklabels(titles.values(), parse_math=False)
    axes[lower[0]].set_yticklabels(scales.values(), parse_math=False)
    shared_legend(figure, [axes["parts"]])
    return figure


def refit(slopes: pd.DataFrame, alphas: pd.DataFrame) -> Figure:
    """For each scale, a row: what was measured, against the predictions of the refitted and the shipped priors.

    Both tables have the columns `predicted` and `shipped`, for one model.
    """
    scales, rules = slopes.dataset.unique(), _by_growth(alphas)
    count = 1 + len(rules)
    figure, axes = panels(count * len(scales), count, 2.5)
    for row, scale in enumerate(scales):
        slope, *others = axes[count * row : count * row + count]
        own = slopes[slopes.dataset == scale].sort_values("t")
        slope.plot(own.t, own.actual, "_", color="black", markersize=7, label="measured", zorder=3)
        for index, (column, label) in enumerate({"predicted": "refitted, held out", "shipped": "shipped"}.items()):
            dots = {
                "linestyle": "",
                "markersize": 3,
                "markerfacecolor": "none",
                "markeredgewidth": 0.6,
                **series(index),
            }
            slope.plot(own.t, own[column], label=label, **dots)
            for ax, table in zip(others, rules.values(), strict=True):
                ax.plot(table[column][table.dataset == scale], table.actual[table.dataset == scale], **dots)
        slope.set(title=f"s(t), scale {scale}", xlabel="Density t", ylabel="Edges for each further part")
        slope.locator_params(axis="x", nbins=4)
        for ax, growth in zip(others, rules, strict=True):
            ax.plot(*[[alphas.actual.min(), 1]] * 2, color=GREY, linewidth=1)
            ax.set(title=rf"$g_\theta$, growth {growth}", xlabel=r"Predicted $\hat\alpha$", ylabel=r"Best $\alpha$")
            log_axes(ax, "xy")
    shared_legend(figure, axes[:1])
    return figure


def _by_growth(alphas: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rule "remaining", which suits the paper best, comes first. A table without the column is of "degree"."""
    return dict(list(alphas.groupby("growth"))[::-1]) if "growth" in alphas else {"degree": alphas}


def _dots(ax: Axes, rows: pd.DataFrame, values: pd.Series, titles: dict[str, str], models: list[str]) -> None:
    """The mean of `values` over graphs, with its standard error, for each model and dataset."""
    by_graph = values.groupby([rows.model, rows.dataset, rows.graph], sort=False).mean()
    for index, model in enumerate(models):
        summary = (
            by_graph[by_graph.index.get_level_values(0) == model]
            .groupby("dataset")
            .agg(["mean", "sem"])
            .reindex(list(titles))
        )
        heights = np.arange(len(titles)) + 0.6 * ((index + 0.5) / len(models) - 0.5)
        ax.errorbar(summary["mean"], heights, xerr=summary["sem"].fillna(0), linestyle="", label=model, **series(index))
    ax.set_yticks(range(len(titles)), [""] * len(titles))
    ax.set_ylim(len(titles) - 0.5, -0.5)
