"""The paper's method against k (its Figures 4 and 6), against the budget, and against m and Δ."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from paper_figures.common import (
    BUDGET,
    GREY,
    LCC_RATIO,
    dataset_title,
    log_axes,
    panels,
    series,
    shared_legend,
    three_densities,
)
from planar_bench.experiments.claims.statements import CLAIMED_PERCENTS


def figure_4(sweep: pd.DataFrame) -> Figure:
    """Cut and LCC against k on the small set, at three densities."""
    groups = three_densities(sweep[sweep.dataset == "small"])
    figure, axes = panels(len(groups), 3, 2.3)
    twins = [_twin_trends(ax, rows) for ax, rows in zip(axes, groups, strict=True)]
    for ax, twin, rows in zip(axes, twins, groups, strict=True):
        ax.set_title(f"{rows.nodes.iloc[0]:,} nodes, {rows.edges.iloc[0]:,} edges")
        ax.set_ylim(top=max(other.get_ylim()[1] for other in axes))
        twin.set_ylim(top=max(other.get_ylim()[1] for other in twins))
    _name_sides(axes[0], twins[-1])
    shared_legend(figure, [*axes, *twins])
    return figure


def figure_6(sweep: pd.DataFrame) -> Figure:
    """Cut and LCC against k on the large set's middle graph."""
    groups = three_densities(sweep[sweep.dataset == "large"])
    rows = groups[(len(groups) - 1) // 2]
    figure, (ax,) = panels(1, 1, 3.2)
    twin = _twin_trends(ax, rows)
    ax.set_title(f"{rows.nodes.iloc[0]:,} nodes, {rows.edges.iloc[0]:,} edges")
    _name_sides(ax, twin)
    shared_legend(figure, [ax, twin])
    return figure


def budgets(sweep: pd.DataFrame) -> Figure:
    """LCC and η against the budget, with the switch between the two paths."""
    datasets = [rows for _, rows in sweep.groupby("dataset", sort=False)]
    figure, axes = panels(2 * len(datasets), len(datasets), 2.6)
    for top, bottom, rows in zip(axes, axes[len(datasets) :], datasets, strict=False):
        for index, group in enumerate(three_densities(rows)):
            _budget_curve(top, group, "lcc_ratio", index)
            _budget_curve(bottom, group, "efficiency", index)
        for ax in (top, bottom):
            band = ax.axvspan(*CLAIMED_PERCENTS, color="#EEEEEE", zorder=0)
        top.set(title=dataset_title(rows), ylabel=LCC_RATIO, ylim=(0, 1.03))
        bottom.set(xlabel=BUDGET, ylabel="η (nodes for each edge removed)")
        log_axes(top, "x")
        log_axes(bottom, "xy")
        top.legend(fontsize=8, frameon=True, framealpha=1, edgecolor="white")
    key = [
        *axes[0].plot([], [], "o", color=GREY, markerfacecolor="white"),
        *axes[0].plot([], [], "o", color=GREY),
        *axes[0].plot([], [], ":", color=GREY),
        band,
    ]
    names = [
        "small-budget path (most graphs)",
        "large-budget path",
        "switch, at the mean |F(2)|",
        "the paper's budgets",
    ]
    figure.legend(key, names, loc="outside lower center", ncols=2)
    return figure


def settings(table: pd.DataFrame) -> Figure:
    """LCC against m and against Δ, relative to the largest value tried."""
    figure, axes = panels(2, 2, 2.6)
    for ax, setting, symbol, noun in zip(axes, ("trees", "window"), "mΔ", ("Trees", "Window"), strict=True):
        varied = table[table.setting == setting]
        for index, (_, rows) in enumerate(varied.groupby("dataset", sort=False)):
            logs = np.log(rows.pivot_table(index=["graph", "percent"], columns="value", values="lcc"))
            by_graph = logs.sub(logs.iloc[:, -1], axis=0).groupby("graph").mean()
            mean, error = by_graph.mean(), by_graph.sem().fillna(0)
            ax.plot(np.exp(mean), label=dataset_title(rows), **series(index))
            band = np.exp([mean - error, mean + error])
            ax.fill_between(mean.index, *band, color=series(index)["color"], alpha=0.2, linewidth=0)
        ax.set(xlabel=f"{noun} {symbol}", ylabel=f"LCC ÷ LCC at {symbol} = {varied.value.max()}")
    log_axes(axes[0], "x")
    axes[1].xaxis.set_major_locator(MaxNLocator(integer=True))
    shared_legend(figure, axes)
    return figure


def _twin_trends(ax: Axes, rows: pd.DataFrame) -> Axes:
    twin = ax.twinx()
    curves = ((ax, rows.cut / rows.edges, "cut (left axis)"), (twin, rows.lcc / rows.nodes, "LCC (right axis)"))
    for index, (side, values, label) in enumerate(curves):
        mean, deviation = values.groupby(rows.k).mean(), values.groupby(rows.k).std().fillna(0)
        colour = series(index)["color"]
        side.plot(mean, label=label, markersize=3, **series(index))
        side.fill_between(mean.index, mean - deviation, mean + deviation, color=colour, alpha=0.2, linewidth=0)
        side.tick_params(axis="y", colors=colour)
        side.set_ylim(bottom=0)
    twin.grid(False)
    twin.spines.right.set_visible(True)
    ax.set_xlabel("Parts k")
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    return twin


def _name_sides(left: Axes, right: Axes) -> None:
    left.set_ylabel(r"$\mathrm{cut}/|E|$", color=series(0)["color"])
    right.set_ylabel(LCC_RATIO, color=series(1)["color"])


def _budget_curve(ax: Axes, rows: pd.DataFrame, column: str, index: int) -> None:
    rows = rows[rows.budget > 0]
    mean = rows.groupby("percent")[column].mean().replace(0, np.nan)
    small = (rows.path == "small-budget").groupby(rows.percent).mean() > 0.5
    style = series(index)
    ax.plot(mean, label=f"{rows.edges.iloc[0]:,} edges", **style)
    ax.plot(mean[small], linestyle="", markerfacecolor="white", **style)
    ax.axvline(100 * (rows.f2 / rows.edges).mean(), color=style["color"], linestyle=":", linewidth=1)
