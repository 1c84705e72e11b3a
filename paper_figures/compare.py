"""`refined` beside the partitioners and the other methods."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from paper_figures.common import GREY, log_axes, panels, shared_legend
from planar_bench.experiments.comparisons.compare import CASE, PARTITIONERS, geometric_mean
from planar_bench.plot.style import method_style

# The left panels end here, so that differences of a few percent can be seen.
CLOSE = 1.45


def performance_profile(table: pd.DataFrame) -> Figure:
    """For each method, the share of cases in which its LCC is within a factor of the best that any method found."""
    factors = (table.lcc / table.groupby(CASE).lcc.transform("min")).astype(float)
    figure, axes = panels(2, 2, 3.0)
    for method, own in factors.groupby(table.method, sort=False):
        steps = np.r_[1, np.sort(own), 2 * factors.max()]
        shares = np.r_[0, np.arange(1, len(own) + 1), len(own)] / len(own)
        style = {**method_style(method), "markevery": slice(1, -1), "markersize": 3, "linestyle": _line(str(method))}
        for ax in axes:
            ax.step(steps, 100 * shares, where="post", label=method, **style)
    axes[0].set(xlim=(0.995, CLOSE), title="Near the best", ylabel="Cases within that factor (%)")
    axes[1].set(xlim=(0.95, 1.1 * factors.max()), title="The whole range")
    log_axes(axes[1], "x")
    for ax in axes:
        ax.set_xlabel("LCC ÷ the best LCC found")
    shared_legend(figure, axes)
    return figure


def timing_quality(table: pd.DataFrame, times: pd.DataFrame) -> Figure:
    """LCC against time: a faint mark for each case, and a bold one for each method's geometric means."""
    rows = table.merge(times, on=[*CASE, "method"]).astype({"ratio": float, "seconds": float})
    figure, axes = panels(2, 2, 3.0)
    for method, own in rows.groupby("method", sort=False):
        for ax in axes if geometric_mean(own.ratio) < CLOSE else axes[1:]:
            ax.plot(own.seconds, own.ratio, linestyle="none", alpha=0.35, markersize=3, **method_style(method))
            bold = {
                **method_style(method),
                "markersize": 8,
                "markeredgecolor": "black",
                "zorder": 3,
                "linestyle": "none",
            }
            ax.plot(geometric_mean(own.seconds), geometric_mean(own.ratio), label=method, **bold)
    axes[0].set(title="The closest methods", ylabel="LCC ÷ the best partitioner's")
    axes[1].set_title("All methods")
    log_axes(axes[1], "y")
    for ax in axes:
        ax.axhline(1, color=GREY, linewidth=1, linestyle="--")
        ax.set_xlabel("Seconds")
        log_axes(ax, "x")
    shared_legend(figure, axes[::-1])
    return figure


def _line(method: str) -> str:
    return "-" if method.startswith("refined") else "--" if method in PARTITIONERS else ":"
